/** `warpstat`: the engine, the containers and the general kernels. */
export type { Curve, CurveInput, CurveStream } from "../data/curves.js";
export { BackendError, InputError } from "../data/errors.js";
export type { Table, TableInput } from "../data/table.js";
export { type Devices, listDevices } from "../runtime/devices.js";
export {
  createEngine,
  type Engine,
  type EngineOptions,
} from "../runtime/engine.js";
export type {
  Progress,
  Result,
  RunOptions,
  RunRecord,
} from "../runtime/run.js";
export type { PosteriorFit } from "../methods/mcmc/posterior.js";
export {
  sample,
  sampleEach,
  type SampleOptions,
  type SampleResult,
  type SampleResults,
} from "../methods/mcmc/sample.js";
export {
  type Draws,
  drawsTable,
  type ParameterSummary,
  summariseDraws,
} from "../methods/mcmc/summary.js";
export type { DensityModel } from "../trace/density/density.js";
export { distribution } from "../trace/density/distributions.js";
export { parameter } from "../trace/density/parameters.js";
export { vector } from "../trace/density/vector.js";
export type { RowsInput } from "../data/subject-rows.js";
export { constant, type Operand, type Term } from "../trace/term.js";
export { fitLeastSquares } from "../methods/lsq/fit.js";
export {
  fitLinearModels,
  type LinearFits,
  type LinearOptions,
  type LinearSubject,
} from "../methods/lsq/linear-models.js";
export {
  type ModelSimulationOptions,
  simulateModel,
} from "../methods/lsq/simulate.js";
export type {
  LeastSquaresFits,
  LeastSquaresOptions,
  ModelFunction,
} from "../methods/lsq/types.js";
export { bootstrap } from "../methods/bootstrap/bootstrap.js";
export type {
  BootstrapOptions,
  BootstrapResult,
} from "../methods/bootstrap/types.js";
export {
  bootstrapMeanCurve,
  type MeanCurve,
  type MeanCurveOptions,
} from "../methods/bootstrap/mean-curve.js";
export type { StatisticFunction } from "../methods/bootstrap/statistic.js";

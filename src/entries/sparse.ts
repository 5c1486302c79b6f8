/** `warpstat/sparse`: curves and surfaces from a few points a subject. */
export { fitSparseCurves } from "../methods/sparse/curves/fit.js";
export { predictSparseCurves } from "../methods/sparse/curves/predict.js";
export {
  type SimulatedSparseCurve,
  simulateSparseCurves,
  sparseCurveErrors,
  type SparseCurveSimulationOptions,
  trueSparseCurve,
} from "../methods/sparse/curves/simulate.js";
export type {
  SparseCurveFit,
  SparseCurveModel,
  SparseCurveOptions,
  SparseCurvePrediction,
  SparseCurvePredictionOptions,
} from "../methods/sparse/curves/types.js";
export {
  bestSeparableCovariance,
  presmoothSurfaces,
  type SurfaceBaselineOptions,
} from "../methods/sparse/surfaces/baselines.js";
export {
  blackScholesPrice,
  type CallOption,
  impliedVolatility,
} from "../methods/sparse/surfaces/black-scholes.js";
export {
  evaluateSurfaces,
  type SurfaceEvaluation,
  type SurfaceEvaluationOptions,
} from "../methods/sparse/surfaces/evaluate.js";
export { fitSparseSurfaces } from "../methods/sparse/surfaces/fit.js";
export {
  conditionalSurfaceCovariance,
  predictSurfaces,
  type SurfacePredictionOptions,
  type SurfacePredictions,
} from "../methods/sparse/surfaces/predict.js";
export {
  simulateSurfaces,
  type SurfaceSimulationOptions,
} from "../methods/sparse/surfaces/simulate.js";
export { smoothFullCovariance } from "../methods/sparse/surfaces/smoother-4d.js";
export type {
  SavedSurfaceFit,
  SurfaceFit,
  SurfaceFitOptions,
} from "../methods/sparse/surfaces/types.js";

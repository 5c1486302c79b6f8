/** `warpstat/rhythm`: rest-activity rhythms. */
export {
  type CleanRecordings,
  type CleanRecordingsOptions,
  cleanRecordings,
} from "../methods/rhythm/clean/clean.js";
export type { CleanOptions } from "../methods/rhythm/clean/settings.js";
export { predictRhythm, rhythmResiduals } from "../methods/rhythm/curve.js";
export type {
  MeasureOptions,
  RhythmMeasures,
} from "../methods/rhythm/measures-types.js";
export { measureRhythms } from "../methods/rhythm/measures.js";
export {
  fitPopulationRhythm,
  type PopulationOptions,
  type PopulationRhythm,
} from "../methods/rhythm/population.js";
export {
  type PeriodScan,
  type ScanOptions,
  scanPeriods,
} from "../methods/rhythm/scan.js";
export { fitRhythms } from "../methods/rhythm/fit.js";
export {
  type RhythmSimulationOptions,
  simulateRhythms,
} from "../methods/rhythm/simulate.js";
export type {
  RhythmFits,
  RhythmOptions,
  SubjectRhythm,
} from "../methods/rhythm/types.js";
export {
  type ElicitationOptions,
  type ElicitedPrior,
  elicitRhythmPrior,
} from "../methods/rhythm/regress/elicit.js";
export { predictRhythmBands } from "../methods/rhythm/regress/predict.js";
export { regressRhythms } from "../methods/rhythm/regress/regress.js";
export { scoreRhythmEffects } from "../methods/rhythm/regress/scores.js";
export { simulateCircadian } from "../methods/rhythm/regress/simulate.js";
export {
  type RhythmSamplingOptions,
  type SampledRhythms,
  sampleRhythms,
} from "../methods/rhythm/regress/single.js";
export type {
  RhythmEffect,
  RhythmRegression,
  RhythmRegressionOptions,
} from "../methods/rhythm/regress/types.js";

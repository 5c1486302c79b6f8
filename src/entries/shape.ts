/** `warpstat/shape`: landmark configurations and closed outlines. */
export type {
  Configuration,
  Landmarks,
  LandmarksInput,
} from "../data/landmarks.js";
export {
  centroidSize,
  helmertMatrix,
} from "../methods/shape/configurations.js";
export {
  type OffsetNormalDensity,
  offsetNormalDensity,
  type OffsetNormalOptions,
} from "../methods/shape/dynamics/density.js";
export { fitShapeDynamics } from "../methods/shape/dynamics/fit.js";
export { booksteinCoordinates } from "../methods/shape/dynamics/series.js";
export type {
  ShapeDynamics,
  ShapeDynamicsOptions,
} from "../methods/shape/dynamics/types.js";
export {
  parameterOfPoint,
  perimeter,
  pointAtParameter,
} from "../methods/shape/outlines/arc-length.js";
export { fitOutlines } from "../methods/shape/outlines/fit.js";
export { squaredWasserstein } from "../methods/shape/outlines/scores.js";
export type {
  OutlineFit,
  OutlineOptions,
} from "../methods/shape/outlines/types.js";
export {
  fitProcrustes,
  type ProcrustesFit,
  type ShapeDistanceOptions,
  type ShapeDistances,
  shapeDistances,
} from "../methods/shape/pairs.js";
export {
  procrustes,
  type ProcrustesAnalysis,
  type ProcrustesOptions,
} from "../methods/shape/procrustes.js";
export { regressShapes } from "../methods/shape/regression/regress.js";
export type {
  ShapeRegression,
  ShapeRegressionOptions,
} from "../methods/shape/regression/types.js";
export {
  type OutlineSimulationOptions,
  type ShapeSeriesOptions,
  type ShapeSimulationOptions,
  simulateOutlines,
  simulateShapes,
  simulateShapeSeries,
} from "../methods/shape/simulate.js";
export { thinPlateGrid } from "../methods/shape/thin-plate.js";

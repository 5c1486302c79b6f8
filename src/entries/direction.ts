/** `warpstat/direction`: directions on a circle or a sphere of any dimension. */
export { fromDecInc, toDecInc } from "../methods/direction/notation.js";
export { fitKent, type KentFit } from "../methods/direction/kent.js";
export {
  type Kent,
  kentLogDensity,
  sampleKent,
} from "../methods/direction/kent-distribution.js";
export {
  type ProjectedNormal,
  projectedNormalLogDensity,
  sampleProjectedNormal,
} from "../methods/direction/projected/distribution.js";
export {
  fitProjectedNormal,
  type ProjectedFit,
} from "../methods/direction/projected/fit.js";
export type { ProjectedOptions } from "../methods/direction/projected/model.js";
export {
  sampleScaledVmf,
  sampleVmf,
  type ScaledVmf,
  scaledVmfLogDensity,
  type Vmf,
  vmfLogDensity,
} from "../methods/direction/svmf/distribution.js";
export {
  fitScaledVmf,
  type ScaledVmfFit,
  type ScaledVmfOptions,
} from "../methods/direction/svmf/fit.js";
export {
  type DirectionRegression,
  type DirectionRegressionOptions,
  regressDirections,
} from "../methods/direction/svmf/regress.js";
export type { SphereOptions } from "../methods/direction/svmf/shared.js";
export { fitVmf, type VmfFit } from "../methods/direction/vmf.js";

/** warpstat/stiefel: statistics of orthonormal frames. */
export {
  eigenvectorFrames,
  vectorFrames,
  windowFrames,
} from "../methods/stiefel/builders.js";
export { logStiefelVolume } from "../methods/stiefel/bingham-constants.js";
export {
  type BinghamDraws,
  type BinghamLaw,
  sampleBingham,
} from "../methods/stiefel/bingham-draws.js";
export {
  sampleLangevin,
  sampleUniformFrames,
} from "../methods/stiefel/draws.js";
export { type FlipOptions, sampleWithFlips } from "../methods/stiefel/flips.js";
export {
  frameDistance,
  polarFactor,
  projectorDistance,
} from "../methods/stiefel/geometry.js";
export {
  anglesFromFrame,
  frameFromAngles,
  givensGradients,
  givensLogMeasure,
  givensQr,
} from "../methods/stiefel/givens.js";
export {
  fitLangevin,
  type LangevinFit,
  type LangevinOptions,
} from "../methods/stiefel/langevin/fit.js";
export {
  binghamConstant,
  generalisedBinghamConstant,
  langevinConcentrations,
  langevinConstant,
  langevinLogDensity,
} from "../methods/stiefel/laws.js";
export {
  type DensityMaximum,
  maximiseDensity,
  type MaximiseOptions,
} from "../methods/stiefel/maximise.js";
export {
  type BinghamFit,
  type BinghamOptions,
  fitBingham,
} from "../methods/stiefel/models/bingham.js";
export {
  type DynamicCovarianceFit,
  type DynamicCovarianceOptions,
  fitDynamicCovariance,
} from "../methods/stiefel/models/dynamic.js";
export {
  fitNetwork,
  type NetworkFit,
  type NetworkOptions,
} from "../methods/stiefel/models/network.js";
export {
  type BayesianPcaFit,
  type BayesianPcaOptions,
  fitBayesianPca,
} from "../methods/stiefel/models/pca.js";
export {
  anglesParameter,
  frameParameter,
  tracedFrame,
} from "../methods/stiefel/parameter.js";
export {
  reconstructFrames,
  reduceFrames,
} from "../methods/stiefel/reduce/fit.js";
export {
  type FrameReduction,
  type FrameReductionOptions,
} from "../methods/stiefel/reduce/types.js";
export { simulateFrames } from "../methods/stiefel/simulate-frames.js";
export { simulateNetwork } from "../methods/stiefel/simulate-network.js";
export { simulateSpiked } from "../methods/stiefel/simulate-rows.js";
export {
  type FilteredFrames,
  filterFrames,
  type FrameFilterOptions,
} from "../methods/stiefel/state-space/filter.js";
export {
  completeLogLikelihood,
  type FrameSeries,
  type StateSpaceModel,
} from "../methods/stiefel/state-space/model.js";
export { simulateFrameSeries } from "../methods/stiefel/state-space/simulate.js";
export { classifyRows } from "../methods/stiefel/subspace/classify.js";
export { fitSharedSubspace } from "../methods/stiefel/subspace/fit.js";
export {
  accuracyBenchmark,
  steinLoss,
  subspaceAccuracy,
} from "../methods/stiefel/subspace/measures.js";
export {
  type SharedSubspaceFit,
  type SharedSubspaceOptions,
} from "../methods/stiefel/subspace/types.js";

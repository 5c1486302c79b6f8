/** `warpstat/torus`: several angles at once. */
export {
  sampleWrappedNormal,
  type WrappedNormal,
  wrappedNormalLogDensity,
} from "../methods/torus/distribution.js";
export {
  fitWrappedNormal,
  type WrappedNormalFit,
  type WrappedNormalOptions,
} from "../methods/torus/fit.js";
export {
  fitTorusPca,
  type TorusPca,
  type TorusPcaOptions,
} from "../methods/torus/pca.js";
export { scoreTorusPca, type TorusScores } from "../methods/torus/scores.js";
export {
  simulateTorusPca,
  simulateWrappedNormal,
  torusPcaErrors,
  wrappedNormalErrors,
} from "../methods/torus/simulate.js";

/** `warpstat/elastic`: curves compared regardless of how fast each was traced. */
export type {
  AlignmentScores,
  Registration,
  Warp,
} from "../data/registration.js";
export {
  alignElastic,
  type ElasticAlignment,
  type ElasticAlignOptions,
} from "../methods/elastic/align.js";
export {
  type AlignedPair,
  alignElasticPairs,
  type ElasticPairs,
} from "../methods/elastic/align-pairs.js";
export {
  type ElasticDistanceOptions,
  type ElasticDistances,
  elasticDistances,
} from "../methods/elastic/distance.js";
export type { ElasticOptions } from "../methods/elastic/settings.js";
export {
  classifyElastic,
  type ElasticClassifier,
  type ElasticClassifyOptions,
} from "../methods/elastic/classify.js";
export {
  clusterElastic,
  type ElasticClusterOptions,
  type ElasticClusters,
} from "../methods/elastic/cluster.js";
export {
  type ElasticMean,
  elasticMean,
  type ElasticMeanOptions,
  evaluateElasticMean,
} from "../methods/elastic/mean.js";
export { predictElastic } from "../methods/elastic/regression/effects.js";
export { regressElastic } from "../methods/elastic/regression/regress.js";
export type {
  ElasticRegression,
  ElasticRegressionOptions,
} from "../methods/elastic/regression/types.js";
export {
  type ElasticSimulationOptions,
  simulateElastic,
} from "../methods/elastic/simulate.js";
export { alignToElasticMean } from "../methods/elastic/template.js";
export {
  type ElasticNeighbours,
  elasticNeighbours,
  type NeighbourOptions,
} from "../methods/elastic/neighbours.js";

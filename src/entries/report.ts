/** `warpstat/report`: results as offline HTML and as SVG figures. */
export { renderFigures, renderReport, type SvgFigure } from "../report/html.js";
export type { Report } from "../report/report.js";

// A line for each method, in order of path.
export {
  bootstrapReport,
  meanCurveReport,
} from "../report/bootstrap/intervals.js";
export { projectedNormalReport } from "../report/direction/projected.js";
export {
  directionRegressionReport,
  directionReport,
} from "../report/direction/sphere.js";
export { leastSquaresReport } from "../report/lsq/fit.js";
export { landmarkReport, smoothReport } from "../report/register/landmarks.js";
export {
  functionalPcaReport,
  likelihoodReport,
} from "../report/register/likelihood.js";
export { selfModelReport } from "../report/register/self-model.js";
export {
  forecastReport,
  variationalReport,
} from "../report/register/variational.js";
export { activityReport } from "../report/rhythm/activity.js";
export { sleepReport } from "../report/rhythm/sleep.js";
export { cleaningReport } from "../report/rhythm/cleaning.js";
export { rhythmEffectsReport } from "../report/rhythm/effects.js";
export { rhythmFitReport } from "../report/rhythm/fit.js";
export { rhythmMeasuresReport } from "../report/rhythm/measures.js";
export { populationRhythmReport } from "../report/rhythm/population.js";
export { periodScanReport } from "../report/rhythm/scan.js";
export { rhythmStudyReport } from "../report/rhythm/study.js";
export { registrationReport } from "../report/any-registration.js";
export {
  distanceReport as elasticDistanceReport,
  pairsReport as elasticPairsReport,
} from "../report/elastic/distance.js";
export {
  classifierReport as elasticClassifierReport,
  clusterReport as elasticClusterReport,
} from "../report/elastic/groups.js";
export {
  alignReport as elasticAlignmentReport,
  meanReport as elasticMeanReport,
} from "../report/elastic/means.js";
export { regressionReport as elasticRegressionReport } from "../report/elastic/regression.js";
export { rhythmRegressionReport } from "../report/rhythm/regress.js";
export { rhythmSubjectReport } from "../report/rhythm/subject.js";
export { shapeDynamicsReport } from "../report/shape/dynamics.js";
export { outlineReport } from "../report/shape/outlines.js";
export {
  procrustesReport,
  shapeRegressionReport,
} from "../report/shape/size-and-shape.js";
export { sparseCurvesReport } from "../report/sparse/curves.js";
export { torusPcaReport, wrappedNormalReport } from "../report/torus/fits.js";
export { dynamicCovarianceReport } from "../report/stiefel/dynamic.js";
export { filteredFramesReport } from "../report/stiefel/filter.js";
export { binghamReport, langevinReport } from "../report/stiefel/laws.js";
export { bayesianPcaReport, networkReport } from "../report/stiefel/models.js";
export { reducedFramesReport } from "../report/stiefel/reduce.js";
export { sharedSubspaceReport } from "../report/stiefel/subspace.js";
export { sparseSurfacesReport } from "../report/sparse/surfaces.js";

/** `warpstat/register`: when things happen, apart from how large they are. */
export type {
  AlignmentScores,
  Registration,
  Warp,
} from "../data/registration.js";
export { rase, warpMise } from "../methods/register/errors.js";
export {
  type Coverage,
  type CoverageOptions,
  landmarkCoverage,
} from "../methods/register/landmarks/coverage.js";
export { registerLandmarks } from "../methods/register/landmarks/register.js";
export {
  type SmoothCurves,
  smoothCurves,
  type SmootherOptions,
} from "../methods/register/landmarks/smooth.js";
export type {
  LandmarkOptions,
  LandmarkRegistration,
} from "../methods/register/landmarks/types.js";
export { functionalPca } from "../methods/register/likelihood/components.js";
export { registerLikelihood } from "../methods/register/likelihood/register.js";
export type {
  FunctionalPca,
  FunctionalPcaOptions,
  LikelihoodOptions,
  LikelihoodRegistration,
} from "../methods/register/likelihood/types.js";
export { registerSelfModel } from "../methods/register/self-model/register.js";
export type {
  SelfModelOptions,
  SelfModelRegistration,
} from "../methods/register/self-model/types.js";
export {
  type RegistrationSimulation,
  type RegistrationSimulationOptions,
  simulateRegistration,
} from "../methods/register/simulate.js";
export { forecastCurves } from "../methods/register/variational/forecast.js";
export { registerVariational } from "../methods/register/variational/register.js";
export type {
  CurveForecasts,
  ForecastOptions,
  VariationalOptions,
  VariationalRegistration,
} from "../methods/register/variational/types.js";

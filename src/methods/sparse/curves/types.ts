/** Options and results of sparse orthonormal approximation (SOAP). */
import type { Result, RunOptions } from "../../../runtime/run.js";

export interface SparseCurvePredictionOptions extends RunOptions {
  /** The times of the curves. Default: 51 over the domain. */
  at?: number[];
  /** Default 0.95. */
  level?: number;
  /** "full" (default) allows for what the fit leaves out. "plug-in" takes it as true. */
  band?: "full" | "plug-in";
  /** What gives `fitted`: the "components" (default), or the Gaussian "law", which copes with heavy noise. */
  predictor?: "components" | "law";
  /** For each subject under a gamma or kernel prior. Default 4000. */
  draws?: number;
  /** Replicates of the parametric bootstrap. Default 0. */
  bootstrap?: number;
}

export interface SparseCurveOptions extends SparseCurvePredictionOptions {
  /** Default "auto": by `criterion`. */
  components?: number | "auto";
  /** The most that are tried. Default 5. */
  maxComponents?: number;
  /**
   * What chooses penalties and the number of components: the "deviance" of left-out
   * curves, or as in the "paper" their least-squares error and then AIC. Default
   * "deviance", but "paper" with given penalties, since no curve is then left out.
   */
  criterion?: "deviance" | "paper";
  /** The number of basis functions. Default 10, or 7 for Fourier. */
  basis?: number;
  basisKind?: "spline" | "fourier";
  /** Default: from the first time to the last. */
  domain?: [number, number];
  /** gamma for each component; the last repeats. Default "auto": by cross-validation. */
  penalty?: number | number[] | "auto";
  /** The gammas to cross-validate. Default: six, scaled to each component. */
  penaltyGrid?: number[];
  /** Default: one for each subject up to 300 subjects, and 10 beyond. */
  folds?: number;
  /** Legendre polynomials to start each component from; the least loss wins. Default 3. */
  starts?: number;
  /** Default 500. */
  maxIterations?: number;
  /** Default "auto": normal, or robust for a component with wild scores. */
  prior?: "auto" | "normal" | "robust" | "gamma" | "kernel";
  /** After each component, fits all scores so far again together. */
  joint?: boolean;
  /** Whether the bootstrap estimates components, priors and noise again. */
  refit?: boolean;
  /** Also fits without the last visits, and predicts them. */
  holdout?: boolean;
}

export interface CurveSpace {
  kind: "spline" | "fourier";
  size: number;
  domain: [number, number];
}

export interface ScorePrior {
  kind: "normal" | "robust" | "gamma" | "kernel";
  centre: number;
  scale: number;
  /** Of a gamma prior. */
  skewness?: number;
  /** Of a kernel prior. */
  bandwidth?: number;
  points?: number[];
}

/** Of a whole curve's coefficients in the basis, with its own noise variance. */
export interface CurveLaw {
  mean: number[];
  covariance: number[][];
  noiseVariance: number;
}

/** All that a prediction needs. It is plain data, and can be stored as JSON. */
export interface SparseCurveModel {
  kind: "sparse curves";
  formatVersion: number;
  basis: CurveSpace;
  /** A row for each component. */
  coefficients: number[][];
  priors: ScorePrior[];
  noiseVariance: number;
  /** For the full band. Without it, bands are plug-in. */
  law?: CurveLaw;
}

export interface PredictedCurve {
  id: string;
  /** The points that were used. */
  t: number[];
  value: number[];
  /** Posterior means and standard deviations. */
  scores: number[];
  scoreSd: number[];
  /** The least effective sample size of a score; null for the closed form. */
  ess: number | null;
  /** At the times `at`, with the pointwise band. */
  fitted: number[];
  low: number[];
  high: number[];
  bootstrapSd?: number[];
  bootstrapLow?: number[];
  bootstrapHigh?: number[];
}

export interface SparseCurvePrediction extends Result {
  model: SparseCurveModel;
  noiseVariance: number;
  at: number[];
  level: number;
  band: "full" | "plug-in";
  predictor: "components" | "law";
  /** The average of the fitted curves. */
  mean: number[];
  subjects: PredictedCurve[];
  bootstrap: { replicates: number; refit: boolean } | null;
}

export interface PenaltyTrial {
  component: number;
  penalty: number;
  /** Of the left-out curves, with their scores integrated out. */
  deviance: number;
  /** The paper's criterion, with a least-squares score for each left-out curve. */
  error: number;
  /** Its scores are wild, so the paper's criterion takes it only if all are. */
  wild: boolean;
  chosen: boolean;
}

export interface SparseComponent {
  /** At the times `at`. */
  values: number[];
  penalty: number;
  /** The least-squares scores, fitted to what earlier components left. */
  scores: number[];
  /** The penalised loss at each round. */
  losses: number[];
  iterations: number;
  converged: boolean;
}

export interface LastVisitError {
  subjects: number;
  /** Mean squared errors. */
  error: number;
  carriedForward: number;
  byComponents: { components: number; error: number; chosen: boolean }[];
}

export interface SparseCurveFit extends SparseCurvePrediction {
  components: SparseComponent[];
  selection: {
    components: number;
    penalty: number;
    noiseVariance: number;
    aic: number;
    deviance: number;
    chosen: boolean;
  }[];
  /** Empty, and `folds` null, if the penalties were given. */
  crossValidation: PenaltyTrial[];
  folds: number | null;
  lastVisit: LastVisitError | null;
}

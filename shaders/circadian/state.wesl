// The Gibbs sampler's memory; src/kernels/circadian/gibbs.ts mirrors it.
// A vec4 holds (log amplitude, log acrophase, log minimum, log beta): axes 0 to 3.
import constants::{COVARIATES, RANDOM, ROBUST};
import package::circadian::curve::fitOf;
import package::mcmc::chain::{Chain, data, setState4, setWork4, state, state4, work4};

// The data: four counts, two slab scales and the bound on log acrophase; for each
// target the prior log odds of one more effect; for each column the scale of its
// prior if it is forced in, or else 0; then rows of covariates and contrasts.
const SLAB = 4u;
const LATEST = 6u;
const LOG_ODDS = 8u;
const FORCED = LOG_ODDS + 2u * COVARIATES;
const ROWS = FORCED + COVARIATES;

fn subjectCount(chain: Chain) -> u32 { return u32(data[chain.data]); }
fn daysAt(chain: Chain) -> u32 { return chain.data + u32(data[chain.data + 1u]); }
fn contrastCount(chain: Chain) -> u32 { return u32(data[chain.data + 2u]); }

fn covariate(chain: Chain, subject: u32, column: u32) -> f32 {
  return data[chain.data + ROWS + subject * COVARIATES + column];
}

// The state: by axis, the population's means and sds, the mean share of a subject's
// precision that is the prior's, and three log step sizes. Then the same for the widths,
// with the share of outliers among them; then effects and subjects.
const MEANS = 0u;
const SDS = 4u;
const SHRINKAGE = 8u;
const LOG_STEPS = 12u;
const WIDTH_MEAN = 20u;
const WIDTH_SD = 21u;
const OUTLIER_SHARE = 22u;
const WIDTH_SHRINKAGE = 23u;
const WIDTH_LOG_STEPS = 24u;
const EFFECTS = 26u;
const SUBJECTS = EFFECTS + 2u * COVARIATES;
// A subject is a point, three log step sizes, its usual minimum, an information matrix,
// and 1 if it is an outlier in timing.
const LOG_STEP = 16u;
const USUAL_MINIMUM = 19u;
const INFORMATION = 20u;
const OUTLIER = 45u;
const SUBJECT = 46u;

// The work: two Q x Q matrices, a direction and its columns. Then for each
// subject a trial point, two ridges and the subject's place along the direction.
const DIRECTION = 2u * COVARIATES * COVARIATES;
const COLUMNS = DIRECTION + COVARIATES;
const TRIALS = COLUMNS + COVARIATES + 1u;
const RIDGE = 16u;
const MINIMUM_RIDGE = 22u;
const LEVER = 28u;
const TRIAL = 29u;

// `centre` is the prior mean of theta. The scores and rss follow from theta and alpha.
// `outlier` is only read: outliers.wesl sets it.
struct Point {
  theta: vec4f, centre: vec4f, alpha: f32, sigma: f32, score: vec4f, alphaScore: f32, rss: f32,
  outlier: f32,
}

fn subjectAt(chain: Chain, subject: u32) -> u32 {
  return chain.state + SUBJECTS + SUBJECT * subject;
}

fn trialAt(chain: Chain, subject: u32) -> u32 {
  return chain.work + TRIALS + TRIAL * subject;
}

fn outlierOf(chain: Chain, subject: u32) -> f32 {
  return ROBUST * state[subjectAt(chain, subject) + OUTLIER];
}

fn pointOf(chain: Chain, subject: u32) -> Point {
  let at = subjectAt(chain, subject);
  let rest = state4(at + 8u);
  let score = state4(at + 12u);
  let outlier = outlierOf(chain, subject);
  return Point(state4(at), state4(at + 4u), rest.x, rest.y, score, rest.z, rest.w, outlier);
}

fn setPoint(chain: Chain, subject: u32, p: Point) {
  let at = subjectAt(chain, subject);
  setState4(at, p.theta);
  setState4(at + 4u, p.centre);
  setState4(at + 8u, vec4f(p.alpha, p.sigma, p.alphaScore, p.rss));
  setState4(at + 12u, p.score);
}

fn setTrial(chain: Chain, subject: u32, p: Point) {
  let at = trialAt(chain, subject);
  setWork4(at, p.theta);
  setWork4(at + 4u, p.centre);
  setWork4(at + 8u, vec4f(p.alpha, p.sigma, p.alphaScore, p.rss));
  setWork4(at + 12u, p.score);
}

fn acceptTrial(chain: Chain, subject: u32) {
  for (var k = 0u; k < 16u; k += 4u) {
    setState4(subjectAt(chain, subject) + k, work4(trialAt(chain, subject) + k));
  }
}

fn unit(axis: u32) -> vec4f {
  return select(vec4f(), vec4f(1.0), vec4u(0u, 1u, 2u, 3u) == vec4u(axis));
}

// 1 on the axes on which subjects vary about their prior mean.
const FREE = vec4f(RANDOM, RANDOM, 1.0, 1.0);

fn refitted(chain: Chain, subject: u32, p: Point) -> Point {
  let fit = fitOf(daysAt(chain), subject, p.theta, p.alpha);
  return Point(p.theta, p.centre, p.alpha, p.sigma, fit.score, fit.alphaScore, fit.rss, p.outlier);
}

// The Gibbs sampler's memory; src/kernels/circadian/gibbs.ts mirrors it.
// A vec4 holds (log amplitude, log acrophase, log minimum, log beta): axes 0 to 3.
import constants::{COVARIATES, RANDOM};
import package::circadian::curve::fitOf;
import package::lib::dense::{Matrix, cholesky};
import package::lib::elementary::exp;
import package::lib::limits::isFinite;
import package::mcmc::chain::{Chain, data, setState4, setWork4, state, state4, work4};

// The data: four counts, two slab scales and the bound on log acrophase; for each
// target the prior log odds of one more effect; then rows of covariates and contrasts.
const SLAB = 4u;
const LATEST = 6u;
const LOG_ODDS = 8u;
const ROWS = LOG_ODDS + 2u * COVARIATES;

fn subjectCount(chain: Chain) -> u32 { return u32(data[chain.data]); }
fn daysAt(chain: Chain) -> u32 { return chain.data + u32(data[chain.data + 1u]); }
fn contrastCount(chain: Chain) -> u32 { return u32(data[chain.data + 2u]); }

fn covariate(chain: Chain, subject: u32, column: u32) -> f32 {
  return data[chain.data + ROWS + subject * COVARIATES + column];
}

// The state: by axis, the population's means and sds, the mean share of a subject's
// precision that is the prior's, and three log step sizes. Then effects and subjects.
const MEANS = 0u;
const SDS = 4u;
const SHRINKAGE = 8u;
const LOG_STEPS = 12u;
const EFFECTS = 20u;
const SUBJECTS = EFFECTS + 2u * COVARIATES;
// A subject is a point, three log step sizes, its usual minimum and an information matrix.
const LOG_STEP = 16u;
const USUAL_MINIMUM = 19u;
const INFORMATION = 20u;
const SUBJECT = 45u;

// The work: two Q x Q matrices, a direction and its columns. Then for each
// subject a trial point, two ridges and the subject's place along the direction.
const DIRECTION = 2u * COVARIATES * COVARIATES;
const COLUMNS = DIRECTION + COVARIATES;
const TRIALS = COLUMNS + COVARIATES + 1u;
const RIDGE = 16u;
const MINIMUM_RIDGE = 22u;
const LEVER = 28u;
const TRIAL = 29u;

// `centre` is the prior mean of theta. The last three fields follow from the others.
struct Point {
  theta: vec4f, centre: vec4f, alpha: f32, sigma: f32, score: vec4f, alphaScore: f32, rss: f32,
}

fn subjectAt(chain: Chain, subject: u32) -> u32 {
  return chain.state + SUBJECTS + SUBJECT * subject;
}

fn trialAt(chain: Chain, subject: u32) -> u32 {
  return chain.work + TRIALS + TRIAL * subject;
}

fn pointOf(chain: Chain, subject: u32) -> Point {
  let at = subjectAt(chain, subject);
  let rest = state4(at + 8u);
  return Point(state4(at), state4(at + 4u), rest.x, rest.y, state4(at + 12u), rest.z, rest.w);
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

fn precisionOf(sds: vec4f) -> vec4f {
  return FREE / (sds * sds);
}

fn refitted(chain: Chain, subject: u32, p: Point) -> Point {
  let fit = fitOf(daysAt(chain), subject, p.theta, p.alpha);
  return Point(p.theta, p.centre, p.alpha, p.sigma, fit.score, fit.alphaScore, fit.rss);
}

// A subject's share of a log acceptance ratio. Totals are never subtracted:
// in f32 that would lose the difference.
const IMPOSSIBLE = -1e20;

fn gain(chain: Chain, old: Point, oldPrecision: vec4f, now: Point, nowPrecision: vec4f) -> f32 {
  let before = old.theta - old.centre;
  let after = now.theta - now.centre;
  let prior = dot(oldPrecision * before, before) - dot(nowPrecision * after, after);
  let change = 0.5 * (prior + (old.rss - now.rss) / (old.sigma * old.sigma));
  let isInside = abs(now.alpha) < 1.0 && now.theta.y <= data[chain.data + LATEST];
  return select(IMPOSSIBLE, change, isInside && isFinite(change));
}

fn chanceOf(logRatio: f32) -> f32 {
  return select(0.0, exp(min(logRatio, 0.0)), isFinite(logRatio));
}

// The gradient in theta of the subject's log posterior.
fn pullOn(p: Point, precisions: vec4f) -> vec4f {
  return p.score / (p.sigma * p.sigma) - precisions * (p.theta - p.centre);
}

// The Cholesky factor of the subject's information plus the prior's precision.
// An axis that is not `moving` is cut loose from the others.
fn factorFor(chain: Chain, subject: u32, precisions: vec4f, moving: vec4f) -> Matrix {
  // A uniform alpha has variance 1/3.
  var prior = array<f32, 5>(precisions.x, precisions.y, precisions.z, precisions.w, 3.0);
  let usual = state[subjectAt(chain, subject) + USUAL_MINIMUM];
  var scale = array<f32, 5>(moving.x, moving.y, moving.z * usual, moving.w, 1.0);
  let at = subjectAt(chain, subject) + INFORMATION;
  var matrix = Matrix();
  for (var j = 0u; j < 5u; j++) {
    for (var k = 0u; k < j; k++) {
      matrix[5u * j + k] = scale[j] * scale[k] * state[at + 5u * j + k];
    }
    // The small excess keeps the matrix positive definite in f32.
    matrix[6u * j] = 1.00002 * scale[j] * scale[j] * state[at + 6u * j] + prior[j] + 1e-6;
  }
  cholesky(&matrix, 5u);
  return matrix;
}

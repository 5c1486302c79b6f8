// A subject's prior and its share of the posterior, given the population.
import constants::POOLED;
import package::circadian::state::{
  FREE, INFORMATION, LATEST, Point, USUAL_MINIMUM, WIDTH_MEAN, WIDTH_SD, outlierOf, subjectAt, unit
};
import package::lib::dense::{Matrix, cholesky};
import package::lib::elementary::{exp, log, tanh4};
import package::lib::limits::isFinite;
import package::mcmc::chain::{Chain, data, state};

// log 24. An outlier's acrophase is uniform on (0, 24), so its log has density
// exp(theta.y - LOG_DAY) up to LOG_DAY.
const LOG_DAY = 3.1780538303479458;

fn precisionOf(sds: vec4f) -> vec4f {
  return FREE / (sds * sds);
}

// 1 on the axes on which the subject is normal about its centre.
fn heldAxes(outlier: f32) -> vec4f {
  return vec4f(1.0, 1.0 - outlier, 1.0, 1.0);
}

fn heldOn(chain: Chain, subject: u32, axis: u32) -> f32 {
  return dot(heldAxes(outlierOf(chain, subject)), unit(axis));
}

// 1 - alpha^2, which is also d alpha / d width.
fn roomOf(alpha: f32) -> f32 {
  return max((1.0 - alpha) * (1.0 + alpha), 1e-12);
}

// With POOLED, the width atanh(alpha) is normal in the population.
fn widthOf(alpha: f32) -> f32 {
  return 0.5 * log(max(1.0 + alpha, 1e-12) / max(1.0 - alpha, 1e-12));
}

fn alphaOf(width: f32) -> f32 {
  return tanh4(vec4f(width)).x;
}

// The change in the log prior density of alpha, N(width) / (1 - alpha^2).
fn alphaGain(chain: Chain, old: f32, now: f32) -> f32 {
  let mean = state[chain.state + WIDTH_MEAN];
  let sd = state[chain.state + WIDTH_SD];
  let before = (widthOf(old) - mean) / sd;
  let after = (widthOf(now) - mean) / sd;
  return 0.5 * (before - after) * (before + after) + log(roomOf(old) / roomOf(now));
}

// A subject's share of a log acceptance ratio. Totals are never subtracted:
// in f32 that would lose the difference.
const IMPOSSIBLE = -1e20;

fn gain(chain: Chain, old: Point, oldPrecision: vec4f, now: Point, nowPrecision: vec4f) -> f32 {
  let before = heldAxes(old.outlier) * (old.theta - old.centre);
  let after = heldAxes(old.outlier) * (now.theta - now.centre);
  let prior = dot(oldPrecision * before, before) - dot(nowPrecision * after, after);
  var change = 0.5 * (prior + (old.rss - now.rss) / (old.sigma * old.sigma));
  change += old.outlier * (now.theta.y - old.theta.y);
  if (POOLED > 0.0 && now.alpha != old.alpha) {
    change += alphaGain(chain, old.alpha, now.alpha);
  }
  let latest = select(data[chain.data + LATEST], LOG_DAY, old.outlier > 0.0);
  let isInside = abs(now.alpha) < 1.0 && now.theta.y <= latest;
  return select(IMPOSSIBLE, change, isInside && isFinite(change));
}

fn chanceOf(logRatio: f32) -> f32 {
  return select(0.0, exp(min(logRatio, 0.0)), isFinite(logRatio));
}

// The gradient in theta of the subject's log posterior.
fn pullOn(p: Point, precisions: vec4f) -> vec4f {
  let held = heldAxes(p.outlier);
  return p.score / (p.sigma * p.sigma) - held * precisions * (p.theta - p.centre) + (1.0 - held);
}

// Its derivative in alpha.
fn alphaPullOn(chain: Chain, p: Point) -> f32 {
  var pull = p.alphaScore / (p.sigma * p.sigma);
  if (POOLED > 0.0) {
    let sd = state[chain.state + WIDTH_SD];
    let offset = widthOf(p.alpha) - state[chain.state + WIDTH_MEAN];
    pull += (2.0 * p.alpha - offset / (sd * sd)) / roomOf(p.alpha);
  }
  return pull;
}

// A uniform alpha has variance 1/3.
fn alphaPrecision(chain: Chain) -> f32 {
  if (POOLED == 0.0) {
    return 3.0;
  }
  let sd = state[chain.state + WIDTH_SD] * roomOf(alphaOf(state[chain.state + WIDTH_MEAN]));
  return max(1.0 / (sd * sd), 3.0);
}

// The Cholesky factor of the subject's information plus the prior's precision.
// An axis that is not `moving` is cut loose from the others.
fn factorFor(chain: Chain, subject: u32, precisions: vec4f, ofAlpha: f32, moving: vec4f) -> Matrix {
  var prior = array<f32, 5>(precisions.x, precisions.y, precisions.z, precisions.w, ofAlpha);
  // The log of a uniform acrophase has variance 1.
  if (outlierOf(chain, subject) > 0.0) {
    prior[1] = 1.0;
  }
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

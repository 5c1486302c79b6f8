// The parametric bootstrap of a fit without covariates: von Mises-Fisher vectors, scaled and turned.
import constants::{LANES, P, TERMS};
import package::bootstrap::draw::keyOf;
import package::bootstrap::resample::replicateOf;
import package::lib::elementary::{exp, expm1, log, log1p4};
import package::lib::group::{groupSum, sumOf};
import package::lib::limits::TINY;
import package::lib::random::{Stream, nextGamma, nextNormal4, nextUniform4, openStream};
import package::lsq::problem::{Problem, data, resampled, scratch, settings};
import package::svmf::layout::{
  Direction, FIT, M, Parameters, Quads, drawnAt, normalise, put, reflectBy, slantAt,
};

// Wood's (1994) sampler. A try succeeds more often than not.
fn nextDrop(stream: ptr<function, Stream>, kappa: f32) -> f32 {
  let m = f32(M);
  let b = m / (2.0 * kappa + sqrt(4.0 * kappa * kappa + m * m));
  let peak = 2.0 * b / (1.0 + b);
  for (var attempt = 0u; attempt < 64u; attempt++) {
    let first = b * nextGamma(stream, 0.5 * m);
    let drop = 2.0 * first / (nextGamma(stream, 0.5 * m) + first);
    let ratio = (peak + drop - peak * drop) / (peak * (2.0 - peak));
    if (log(nextUniform4(stream).x) < kappa * (peak - drop) + m * log(ratio)) {
      return drop;
    }
  }
  return peak;
}

// Four cosines, as their distances from 1.
fn nextDrops(stream: ptr<function, Stream>, kappa: f32) -> vec4f {
  @if(SPHERE) return -log1p4(nextUniform4(stream) * expm1(max(-2.0 * kappa, -60.0))) / kappa;
  @else {
    var drops = vec4f();
    for (var k = 0u; k < 4u; k++) {
      drops = vec4f(drops.y, drops.z, drops.w, nextDrop(stream, kappa));
    }
    return drops;
  }
}

fn simulate(problem: Problem, item: u32, lane: u32) {
  let at = problem.start + FIT;
  var mu = Direction();
  var logKappa = 0.0;
  mu[0] = 1.0;
  for (var j = 0u; j < M; j++) {
    mu[0] -= settings[at + j] * settings[at + j];
    mu[j + 1u] = 2.0 * settings[at + j];
    logKappa += 2.0 * settings[at + TERMS + j] / f32(M);
  }
  normalise(&mu);
  var y = Quads();
  for (var quad = lane; quad < problem.quads; quad += LANES) {
    var stream = openStream(keyOf(problem.resampling), replicateOf(item), quad, 1u);
    let drop = nextDrops(&stream, exp(logKappa));
    var squares = vec4f(TINY);
    for (var j = 1u; j < P; j++) {
      y[j] = nextNormal4(&stream);
      squares += y[j] * y[j];
    }
    let radius = sqrt(max(drop * (2.0 - drop), vec4f()) / squares);
    y[0] = settings[problem.start] * (1.0 - drop);
    squares = y[0] * y[0];
    // sqrt(kappa) L^-1 is a root of V.
    for (var j = 0u; j < M; j++) {
      y[j + 1u] *= radius * exp(0.5 * logKappa - settings[at + TERMS + j]);
      for (var k = 0u; k < j; k++) {
        y[j + 1u] -= settings[at + slantAt(j, k)] * y[k + 1u];
      }
      squares += y[j + 1u] * y[j + 1u];
    }
    for (var j = 0u; j < P; j++) {
      y[j] /= sqrt(squares);
    }
    reflectBy(&mu, &y);
    put(item, quad, &y);
    scratch[resampled(item) + quad] = data[problem.weights + quad];
  }
}

// Puts the stereographic coordinates of the replicate's mean direction into theta.
fn startAtMean(problem: Problem, item: u32, lane: u32, theta: ptr<function, Parameters>) {
  var mu = Direction();
  for (var j = 0u; j < P; j++) {
    var total = vec4f();
    for (var quad = lane; quad < problem.quads; quad += LANES) {
      total += scratch[resampled(item) + quad] * drawnAt(item, quad, j);
    }
    mu[j] = groupSum(lane, sumOf(total));
  }
  normalise(&mu);
  for (var j = 0u; j < M; j++) {
    (*theta)[j] = mu[j + 1u] / (1.0 + mu[0]);
  }
}

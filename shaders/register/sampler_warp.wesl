// One curve's warp by Hamiltonian Monte Carlo on exp(-J_i), in coordinates z
// that the Gauss-Newton matrix of the variational fit makes roughly standard.
import constants::POINTS;
import package::lib::elementary::{exp, exp4, log};
import package::lib::limits::isFinite;
import package::lib::random::{nextNormal4, nextUniform4};
import package::mcmc::chain::{
  Chain, data, data4, isWarmup, masked, setState4, state, state4, streamOf,
};
import package::register::sampler_state::{
  CENTRE, CURVE, FROM_V, GRADIENT, LOG_STEP, MOMENTUM, POSITION, PULL, REGISTERED, ROW, SAVED,
  SCALE, SHIFT, SPARE, STEPS, STIFFNESS, TARGET, TO_V, WARP, combine, dataOf, splineAt, stateOf,
};

// J_i at the position. It leaves the warp, the registered curve and the gradient.
fn potential(chain: Chain, curve: u32) -> f32 {
  let own = stateOf(chain, curve);
  let given = dataOf(chain, curve);
  let paces = own + SPARE;
  let slopes = paces + ROW;
  let residuals = slopes + ROW;
  let pulls = residuals + ROW;
  combine(given + TO_V, own + POSITION, paces);
  for (var k = 0u; k < ROW; k += 4u) {
    let v = state4(paces + k) + data4(given + CENTRE + k);
    setState4(paces + k, masked(exp4(clamp(v, vec4f(-20.0), vec4f(20.0))), k, STEPS));
  }
  var meanPace = 0.0;
  for (var k = 0u; k < STEPS; k++) {
    meanPace += state[paces + k] * (1.0 / f32(STEPS));
  }
  let middle = 0.5 * f32(STEPS);
  var h = 0.0;
  var level = 0.0;
  var line = 0.0;
  for (var j = 0u; j < POINTS; j++) {
    let x = splineAt(own + CURVE, h);
    let residual = x.x - state[own + SHIFT] - state[own + SCALE] * state[chain.state + TARGET + j];
    state[own + WARP + j] = h;
    state[own + REGISTERED + j] = x.x;
    state[slopes + j] = x.y;
    state[residuals + j] = residual;
    level += residual;
    line += residual * (f32(j) - middle);
    state[paces + j] /= meanPace;
    h += state[paces + j];
  }
  // A (R - m): first the projections, then the second differences.
  let p = f32(POINTS);
  let levelPull = data[chain.data + 2u] * level / p;
  let linePull = data[chain.data + 2u] * line * 12.0 / (p * (p * p - 1.0));
  let logPace = log(meanPace);
  var twice = level * levelPull + line * linePull + data[given] * logPace * logPace;
  var old = 0.0;
  var older = 0.0;
  for (var j = 0u; j < POINTS; j++) {
    var bend = 0.0;
    if (j + 2u < POINTS) {
      bend = state[residuals + j] - 2.0 * state[residuals + j + 1u] + state[residuals + j + 2u];
    }
    twice += data[chain.data + 1u] * bend * bend;
    let push = data[chain.data + 1u] * (bend - 2.0 * old + older);
    state[slopes + j] *= push + levelPull + linePull * (f32(j) - middle);
    older = old;
    old = bend;
  }
  // Back through h = cumsum(exp(w)) and w = v - log(mean exp(v)).
  var later = 0.0;
  var total = 0.0;
  for (var j = STEPS; j > 0u; j--) {
    later += state[slopes + j];
    state[pulls + j - 1u] = later * state[paces + j - 1u];
    total += state[pulls + j - 1u];
  }
  let throughMean = (data[given] * logPace - total) / f32(STEPS);
  for (var k = 0u; k < STEPS; k++) {
    state[pulls + k] += throughMean * state[paces + k];
  }
  combine(given + FROM_V, pulls, own + GRADIENT);
  for (var m = 0u; m + 2u < POINTS; m++) {
    let z = state[own + POSITION + m];
    let pull = data[given + PULL + m] + data[given + STIFFNESS + m] * z;
    state[own + GRADIENT + m] += pull;
    twice += z * (pull + data[given + PULL + m]);
  }
  return 0.5 * twice;
}

// Moves the momentum, then the position, and gives the kinetic energy.
fn leap(own: u32, kick: f32, drift: f32) -> f32 {
  var energy = 0.0;
  for (var k = 0u; k < ROW; k += 4u) {
    let momentum = state4(own + MOMENTUM + k) - kick * state4(own + GRADIENT + k);
    setState4(own + MOMENTUM + k, momentum);
    setState4(own + POSITION + k, state4(own + POSITION + k) + drift * momentum);
    energy += 0.5 * dot(momentum, momentum);
  }
  return energy;
}

fn drawWarp(chain: Chain, curve: u32) {
  let own = stateOf(chain, curve);
  var stream = streamOf(chain, 1u, curve);
  for (var k = 0u; k < ROW; k += 4u) {
    setState4(own + SAVED + k, state4(own + POSITION + k));
    setState4(own + MOMENTUM + k, masked(nextNormal4(&stream), k, POINTS - 2u));
  }
  let u = nextUniform4(&stream);
  let usual = exp(state[own + LOG_STEP]);
  let step = usual * (0.7 + 0.6 * u.x);
  // About a quarter of a standard normal's period.
  let leaps = u32(i32(clamp(1.5 / usual + 0.5, 1.0, 12.0)));
  var energy = potential(chain, curve);
  let before = energy + leap(own, 0.0, 0.0);
  var kinetic = 0.0;
  for (var n = 0u; n < leaps; n++) {
    kinetic = leap(own, select(step, 0.5 * step, n == 0u), step);
    energy = potential(chain, curve);
  }
  kinetic = leap(own, 0.5 * step, 0.0);
  let gain = before - energy - kinetic;
  let acceptance = select(0.0, exp(min(gain, 0.0)), isFinite(gain));
  if (u.y >= acceptance) {
    for (var k = 0u; k < ROW; k += 4u) {
      setState4(own + POSITION + k, state4(own + SAVED + k));
    }
    energy = potential(chain, curve);
  }
  if (isWarmup(chain)) {
    state[own + LOG_STEP] += (acceptance - 0.75) * inverseSqrt(f32(chain.iteration + 10u));
  }
}

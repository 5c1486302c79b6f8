// The sampler of Earls and Hooker (2017), A.2 and C, as a family of the Gibbs frame.
// The lanes share the curves; lane 0 draws what they have in common.
import constants::{CURVES, LANES, POINTS};
import package::lib::group::synchronise;
import package::lib::random::{Stream, nextGamma, nextNormal4};
import package::mcmc::chain::{Chain, data, keep, state, streamOf};
import package::register::sampler_state::{
  CURVE, EIGENVALUES, ETA, ETA_X, FROM_HAT, MISFIT, OBSERVED_HAT, REGISTERED, REGISTERED_HAT, ROW,
  SCALE, SHIFT, SPARE, STEPS, TARGET, TARGET_HAT, TAU0, TAU1, TAU_Y, TO_CURVATURE, TO_HAT, WARP,
  combine, dataOf, splineAt, stateOf,
};
import package::register::sampler_warp::{drawWarp, potential};

const VAGUE = 0.001;
const N = f32(CURVES);
const P = f32(POINTS);

// 0 for constants and lines, the range of K1; 1 for the range of K2.
fn partOf(j: u32) -> u32 {
  return u32(j > 1u);
}

// Eigenvalue j of A.
fn weightOf(chain: Chain, j: u32) -> f32 {
  var variance = 1.0 / data[chain.data];
  @if(NOISY) variance += 1.0 / state[chain.state + ETA_X + partOf(j)];
  return data[chain.data + EIGENVALUES + j] / variance;
}

fn drawPrecision(stream: ptr<function, Stream>, count: f32, squares: f32) -> f32 {
  return nextGamma(stream, VAGUE + 0.5 * count) / (VAGUE + 0.5 * squares);
}

// The smooth curve X_i, given its data and M_i = z0 + z1 f(h^-1): eq. (24).
fn drawCurve(chain: Chain, curve: u32) {
  let own = stateOf(chain, curve);
  let hat = own + SPARE + ROW;
  var stream = streamOf(chain, 2u, curve);
  var k = 0u;
  for (var j = 0u; j < POINTS; j++) {
    while (k + 1u < STEPS && state[own + WARP + k + 1u] < f32(j)) {
      k++;
    }
    let low = state[own + WARP + k];
    let share = clamp((f32(j) - low) / max(state[own + WARP + k + 1u] - low, 1e-9), 0.0, 1.0);
    let f = splineAt(chain.state + TARGET, f32(k) + share).x;
    state[own + SPARE + j] = state[own + SHIFT] + state[own + SCALE] * f;
  }
  combine(chain.data + TO_HAT, own + SPARE, hat);
  let tau = state[chain.state + TAU_Y];
  var misfits: array<f32, 3>;
  for (var j = 0u; j < POINTS; j++) {
    let eigenvalue = data[chain.data + EIGENVALUES + j];
    let prior = eigenvalue * state[chain.state + ETA_X + partOf(j)];
    let gap = data[dataOf(chain, curve) + OBSERVED_HAT + j] - state[hat + j];
    let away = tau * gap / (tau + prior) + nextNormal4(&stream).x * inverseSqrt(tau + prior);
    state[hat + j] += away;
    misfits[partOf(j)] += eigenvalue * away * away;
    misfits[2] += (gap - away) * (gap - away);
  }
  for (var part = 0u; part < 3u; part++) {
    state[own + MISFIT + part] = misfits[part];
  }
  combine(chain.data + FROM_HAT, hat, own + CURVE);
  combine(chain.data + TO_CURVATURE, own + CURVE, own + CURVE + ROW);
}

// Coordinate j of R_i - z0_i. The first eigenvector is the constant 1 / sqrt(p).
fn unshifted(own: u32, j: u32) -> f32 {
  return state[own + REGISTERED_HAT + j] - select(0.0, sqrt(P) * state[own + SHIFT], j == 0u);
}

fn drawTarget(chain: Chain) {
  var stream = streamOf(chain, 3u, 0u);
  var roughness: array<f32, 2>;
  for (var j = 0u; j < POINTS; j++) {
    var squares = 0.0;
    var pull = 0.0;
    for (var i = 0u; i < CURVES; i++) {
      let scale = state[stateOf(chain, i) + SCALE];
      squares += scale * scale;
      pull += scale * unshifted(stateOf(chain, i), j);
    }
    let eigenvalue = data[chain.data + EIGENVALUES + j];
    let weight = weightOf(chain, j);
    let sharpness = squares * weight + state[chain.state + ETA + partOf(j)] * eigenvalue;
    let f = weight * pull / sharpness + nextNormal4(&stream).x * inverseSqrt(sharpness);
    state[chain.state + TARGET_HAT + j] = f;
    roughness[partOf(j)] += eigenvalue * f * f;
  }
  state[chain.state + ETA] = drawPrecision(&stream, 2.0, roughness[0]);
  state[chain.state + ETA + 1u] = drawPrecision(&stream, P - 2.0, roughness[1]);
  combine(chain.data + FROM_HAT, chain.state + TARGET_HAT, chain.state + TARGET);
  @if(NOISY) combine(chain.data + TO_CURVATURE, chain.state + TARGET, chain.state + TARGET + ROW);
}

fn levelOf(chain: Chain, curve: u32) -> f32 {
  let own = stateOf(chain, curve);
  return state[own + REGISTERED_HAT] - state[own + SCALE] * state[chain.state + TARGET_HAT];
}

// The first N - 1 shifts have precision (tau0 + c) I + c 11'; all N sum to zero.
fn drawShifts(chain: Chain) {
  var stream = streamOf(chain, 4u, 0u);
  let c = P * weightOf(chain, 0u);
  let diagonal = state[chain.state + TAU0] + c;
  var means = vec2f();
  for (var i = 0u; i + 1u < CURVES; i++) {
    let pull = c * inverseSqrt(P) * (levelOf(chain, i) - levelOf(chain, CURVES - 1u));
    let parts = vec2f(pull / diagonal, nextNormal4(&stream).x * inverseSqrt(diagonal));
    state[stateOf(chain, i) + SHIFT] = parts.x + parts.y;
    means += parts / (N - 1.0);
  }
  let kept = diagonal / (diagonal + c * (N - 1.0));
  var total = 0.0;
  var squares = 0.0;
  for (var i = 0u; i + 1u < CURVES; i++) {
    let at = stateOf(chain, i) + SHIFT;
    state[at] -= (1.0 - kept) * means.x + (1.0 - sqrt(kept)) * means.y;
    total += state[at];
    squares += state[at] * state[at];
  }
  state[stateOf(chain, CURVES - 1u) + SHIFT] = -total;
  state[chain.state + TAU0] = drawPrecision(&stream, N - 1.0, squares);
}

fn drawScales(chain: Chain) {
  var stream = streamOf(chain, 5u, 0u);
  var squares = 0.0;
  for (var i = 0u; i < CURVES; i++) {
    var sharpness = state[chain.state + TAU1];
    var pull = sharpness;
    for (var j = 0u; j < POINTS; j++) {
      let f = state[chain.state + TARGET_HAT + j];
      let weighted = weightOf(chain, j) * f;
      sharpness += weighted * f;
      pull += weighted * unshifted(stateOf(chain, i), j);
    }
    let scale = pull / sharpness + nextNormal4(&stream).x * inverseSqrt(sharpness);
    state[stateOf(chain, i) + SCALE] = scale;
    squares += (scale - 1.0) * (scale - 1.0);
  }
  state[chain.state + TAU1] = drawPrecision(&stream, N, squares);
}

// eta_X, lambda_X and tau_Y.
fn drawNoise(chain: Chain) {
  var stream = streamOf(chain, 6u, 0u);
  for (var part = 0u; part < 3u; part++) {
    var squares = 0.0;
    for (var i = 0u; i < CURVES; i++) {
      squares += state[stateOf(chain, i) + MISFIT + part];
    }
    let rank = select(select(P, P - 2.0, part == 1u), 2.0, part == 0u);
    state[chain.state + ETA_X + part] = drawPrecision(&stream, N * rank, squares);
  }
}

fn sweep(chain: Chain, lane: u32) {
  for (var i = lane; i < CURVES; i += LANES) {
    let own = stateOf(chain, i);
    @if(NOISY) drawCurve(chain, i);
    @if(WARPS) drawWarp(chain, i);
    @elif(NOISY) { let energy = potential(chain, i); }
    @if(WARPS || NOISY) combine(chain.data + TO_HAT, own + REGISTERED, own + REGISTERED_HAT);
  }
  synchronise();
  @if(!WARPS_ONLY) if (lane == 0u) {
    @if(NOISY) drawNoise(chain);
    drawTarget(chain);
    drawShifts(chain);
    drawScales(chain);
  }
}

// Seven precisions, f, z0 and z1; then each curve's warp and registered values.
fn record(chain: Chain, lane: u32) {
  for (var j = lane; j < 7u + POINTS; j += LANES) {
    keep(chain, j, state[chain.state + select(j, TARGET + j - 7u, j >= 7u)]);
  }
  for (var i = lane; i < CURVES; i += LANES) {
    let own = stateOf(chain, i);
    keep(chain, 7u + POINTS + i, state[own + SHIFT]);
    keep(chain, 7u + POINTS + CURVES + i, state[own + SCALE]);
    @if(WARPS || NOISY) for (var j = 0u; j < POINTS; j++) {
      let column = 7u + POINTS + 2u * CURVES + 2u * POINTS * i + j;
      keep(chain, column, state[own + WARP + j]);
      keep(chain, column + POINTS, state[own + REGISTERED + j]);
    }
  }
}

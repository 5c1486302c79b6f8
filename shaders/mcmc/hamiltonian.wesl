// What NUTS and ChEES share. The moving point is the start of the density's
// tape. Momenta are standard normal, and a scale for each coordinate is the metric.
// Each lane keeps to its own quads of every vector.
import constants::{DIMENSION, LANES, TARGET, VALUES};
import package::generated::density::{logDensity, mask, report};
import package::lib::elementary::{exp, log};
import package::lib::group::{groupSum, sumOf, synchronise};
import package::lib::limits::{HUGE, isFinite};
import package::lib::random::{nextNormal4, nextUniform4};
import package::mcmc::chain::{
  Chain, isKept, isWarmup, keep, schedule, setState4, setWork4, state, state4, streamOf, work4
};

// A chain's state: scalars, then vectors. src/kernels/mcmc/hamiltonian.ts mirrors it.
const STATUS = 0u;
const LOG_DENSITY = 1u;
const DIVERGENCES = 2u;
const SATURATED = 3u;
const STEP = 4u;
const AVERAGING = 8u;
const POSITION = 20u;
const GRADIENT = POSITION + DIMENSION;
const SCALE = GRADIENT + DIMENSION;
// Four vectors for the sampler's own tuning.
const TUNING = SCALE + DIMENSION;

const STARTED = 1.0;
const RESTARTED = 2.0;
const NO_START = 3.0;

const MOMENTUM = 2u * VALUES;
// An error in the energy above this is a divergence.
const DIVERGENT = 1000.0;

// A number from the state, in a form on which code with barriers may branch.
fn agreed(chain: Chain, lane: u32, field: u32) -> f32 {
  return groupSum(lane, select(0.0, state[chain.state + field], lane == 0u));
}

// The logarithm of zero is -HUGE, and a small multiple of that is no density either.
fn isUsable(x: f32) -> bool {
  return isFinite(x) && abs(x) < HUGE * 1e-7;
}

fn loadPoint(chain: Chain, lane: u32) {
  for (var i = 4u * lane; i < DIMENSION; i += 4u * LANES) {
    setWork4(chain.work + i, state4(chain.state + POSITION + i));
    setWork4(chain.work + VALUES + i, state4(chain.state + GRADIENT + i));
  }
}

fn savePoint(chain: Chain, lane: u32, position: u32, gradient: u32) {
  for (var i = 4u * lane; i < DIMENSION; i += 4u * LANES) {
    setState4(chain.state + POSITION + i, work4(position + i));
    setState4(chain.state + GRADIENT + i, work4(gradient + i));
  }
}

// Returns the kinetic energy.
fn drawMomentum(chain: Chain, lane: u32) -> f32 {
  var squares = vec4f();
  for (var i = 4u * lane; i < DIMENSION; i += 4u * LANES) {
    var stream = streamOf(chain, 1u, i);
    let p = nextNormal4(&stream) * mask(chain.data, i);
    setWork4(chain.work + MOMENTUM + i, p);
    squares += p * p;
  }
  return 0.5 * groupSum(lane, sumOf(squares));
}

// Returns the log density and the kinetic energy at the new point.
fn leapfrog(chain: Chain, lane: u32, step: f32) -> vec2f {
  let at = chain.work;
  for (var i = 4u * lane; i < DIMENSION; i += 4u * LANES) {
    let stride = step * state4(chain.state + SCALE + i);
    let p = work4(at + MOMENTUM + i) + 0.5 * stride * work4(at + VALUES + i);
    setWork4(at + MOMENTUM + i, p);
    setWork4(at + i, work4(at + i) + stride * p);
  }
  let value = logDensity(at, chain.data, lane);
  var squares = vec4f();
  for (var i = 4u * lane; i < DIMENSION; i += 4u * LANES) {
    let stride = step * state4(chain.state + SCALE + i);
    let p = work4(at + MOMENTUM + i) + 0.5 * stride * work4(at + VALUES + i);
    setWork4(at + MOMENTUM + i, p);
    squares += p * p;
  }
  return vec2f(value, 0.5 * groupSum(lane, sumOf(squares)));
}

// The rise in energy. It is a divergence wherever anything is not finite.
fn energyError(start: vec2f, now: vec2f) -> f32 {
  let error = (start.x - now.x) + (now.y - start.y);
  return select(2.0 * DIVERGENT, error, isUsable(now.x) && isUsable(now.y));
}

// Tries the given start, then random ones ever closer to the origin.
fn findStart(chain: Chain, lane: u32) {
  loadPoint(chain, lane);
  var status = NO_START;
  for (var attempt = 0u; attempt < 100u; attempt++) {
    let value = logDensity(chain.work, chain.data, lane);
    var squares = vec4f();
    for (var i = 4u * lane; i < DIMENSION; i += 4u * LANES) {
      let g = work4(chain.work + VALUES + i);
      squares += g * g;
      setState4(chain.state + SCALE + i, inverseSqrt(max(abs(g), vec4f(1.0))));
    }
    let steepness = groupSum(lane, sumOf(squares));
    if (isUsable(value) && isUsable(steepness)) {
      savePoint(chain, lane, chain.work, chain.work + VALUES);
      if (lane == 0u) {
        state[chain.state + LOG_DENSITY] = value;
      }
      status = select(RESTARTED, STARTED, attempt == 0u);
      break;
    }
    for (var i = 4u * lane; i < DIMENSION; i += 4u * LANES) {
      var stream = streamOf(chain, 2u + attempt, i);
      let spread = 4.0 * exp(-0.05 * f32(attempt)) * mask(chain.data, i);
      setWork4(chain.work + i, spread * (nextUniform4(&stream) - 0.5));
    }
  }
  if (lane == 0u) {
    state[chain.state + STATUS] = status;
    restartAveraging(chain, 0.25);
  }
}

// Dual averaging of the step size (Hoffman and Gelman, 2014, section 3.2).
// Its state: the count, the mean shortfall, the mean log step and the centre.
fn restartAveraging(chain: Chain, step: f32) {
  state[chain.state + STEP] = step;
  setState4(chain.state + AVERAGING, vec4f(0.0, 0.0, log(step), log(4.0 * step)));
}

fn adaptStep(chain: Chain, acceptance: f32) {
  let old = state4(chain.state + AVERAGING);
  let count = old.x + 1.0;
  let shortfall = old.y + (TARGET - acceptance - old.y) / (count + 10.0);
  let logStep = clamp(old.w - sqrt(count) * shortfall / 0.1, -40.0, 10.0);
  let average = old.z + (logStep - old.z) * exp(-0.75 * log(count));
  setState4(chain.state + AVERAGING, vec4f(count, shortfall, average, old.w));
  let isLast = chain.iteration + 1u == schedule.warmup;
  state[chain.state + STEP] = exp(select(logStep, average, isLast));
}

struct Outcome { logDensity: f32, acceptance: f32, steps: f32, diverged: bool, saturated: bool }

// Counts trouble in every iteration after warm-up, and stores the kept ones.
fn conclude(chain: Chain, lane: u32, outcome: Outcome) {
  if (lane == 0u) {
    state[chain.state + LOG_DENSITY] = outcome.logDensity;
    if (!isWarmup(chain)) {
      state[chain.state + DIVERGENCES] += select(0.0, 1.0, outcome.diverged);
      state[chain.state + SATURATED] += select(0.0, 1.0, outcome.saturated);
    }
  }
  if (isKept(chain)) {
    if (lane == 0u) {
      keep(chain, 0u, outcome.logDensity);
      keep(chain, 1u, outcome.acceptance);
      keep(chain, 2u, outcome.steps);
      keep(chain, 3u, select(0.0, 1.0, outcome.diverged));
    }
    loadPoint(chain, lane);
    report(chain, lane, 4u);
  }
  synchronise();
}

// ChEES-HMC (Hoffman, Radul and Sountsov, 2021). All chains of a data set take
// the same number of steps, and tune the step, the length and the scales together.
import constants::{DEPTH, DIMENSION, LANES, VALUES};
import package::lib::elementary::exp;
import package::lib::group::{groupSum4, sumOf, synchronise};
import package::lib::launch::launch;
import package::lib::limits::TINY;
import package::lib::random::nextUniform4;
import package::mcmc::chain::{
  Chain, chainAt, headers, isWarmup, resumeIfUnfinished, schedule, setState4, state, state4,
  streamOf, work4
};
import package::mcmc::hamiltonian::{
  DIVERGENT, GRADIENT, LOG_DENSITY, MOMENTUM, NO_START, Outcome, POSITION, SCALE, STATUS, STEP,
  TUNING, adaptStep, agreed, conclude, drawMomentum, energyError, findStart, leapfrog, loadPoint,
  savePoint
};

const LOG_LENGTH = 5u;
const ACCEPTANCE = 6u;
const MEAN_LOG_LENGTH = 12u;
const MEAN_SQUARE = 13u;
const BEFORE = TUNING;
const PROPOSED = TUNING + DIMENSION;
const VELOCITY = TUNING + 2u * DIMENSION;
// In a data set's first chain: the mean position over the chains.
const CENTRE = TUNING + 3u * DIMENSION;

// Van der Corput's sequence: the share of the full length to take.
fn jitter(iteration: u32) -> f32 {
  var share = 0.0;
  var digit = 0.5;
  for (var rest = iteration + 1u; rest > 0u; rest /= 2u) {
    share += digit * f32(rest & 1u);
    digit *= 0.5;
  }
  return share;
}

fn transition(chain: Chain, lane: u32) -> Outcome {
  loadPoint(chain, lane);
  let start = vec2f(agreed(chain, lane, LOG_DENSITY), drawMomentum(chain, lane));
  let step = agreed(chain, lane, STEP);
  let wanted = ceil(jitter(chain.iteration) * exp(agreed(chain, lane, LOG_LENGTH)) / step);
  let most = f32(1u << DEPTH);
  var outcome = Outcome(start.x, 0.0, 0.0, false, wanted > most);
  var now = start;
  while (outcome.steps < clamp(wanted, 1.0, most) && !outcome.diverged) {
    now = leapfrog(chain, lane, step);
    outcome.steps += 1.0;
    outcome.diverged = energyError(start, now) > DIVERGENT;
  }
  outcome.acceptance = select(exp(min(-energyError(start, now), 0.0)), 0.0, outcome.diverged);
  for (var i = 4u * lane; i < DIMENSION && isWarmup(chain); i += 4u * LANES) {
    let before = state4(chain.state + POSITION + i);
    let momentum = work4(chain.work + MOMENTUM + i);
    setState4(chain.state + BEFORE + i, before);
    setState4(chain.state + PROPOSED + i, select(work4(chain.work + i), before, outcome.diverged));
    setState4(chain.state + VELOCITY + i, select(momentum, vec4f(), outcome.diverged));
  }
  var stream = streamOf(chain, 0u, 0u);
  if (nextUniform4(&stream).x < outcome.acceptance) {
    savePoint(chain, lane, chain.work, chain.work + VALUES);
    outcome.logDensity = now.x;
  }
  if (lane == 0u) {
    state[chain.state + ACCEPTANCE] = outcome.acceptance;
  }
  return outcome;
}

// The mean and the variance of one quad over the chains that started.
fn moments(first: u32, field: u32) -> array<vec4f, 2> {
  var centre = vec4f();
  var squares = vec4f();
  var count = 0.0;
  for (var c = 0u; c < schedule.chains; c++) {
    let at = headers[first + c].state;
    if (state[at + STATUS] != NO_START) {
      let x = state4(at + field);
      let deviation = x - centre;
      count += 1.0;
      centre += deviation / count;
      squares += deviation * (x - centre);
    }
  }
  return array<vec4f, 2>(centre, squares / max(count, 1.0));
}

// Sums over the chains: the criterion's derivative in the length, weighted by
// acceptance; the weights; their reciprocals; and the chains.
fn criterion(first: u32, lane: u32) -> vec4f {
  let leader = headers[first].state;
  var sums = vec4f();
  for (var c = lane; c < schedule.chains; c += LANES) {
    let at = headers[first + c].state;
    if (state[at + STATUS] == NO_START) {
      continue;
    }
    var change = vec4f();
    var speed = vec4f();
    for (var i = 0u; i < DIMENSION; i += 4u) {
      let centre = state4(leader + CENTRE + i);
      let before = (state4(at + BEFORE + i) - centre) / state4(at + SCALE + i);
      let after = (state4(at + PROPOSED + i) - centre) / state4(at + SCALE + i);
      change += after * after - before * before;
      speed += after * state4(at + VELOCITY + i);
    }
    let weight = state[at + ACCEPTANCE];
    let slope = clamp(sumOf(change), -1e8, 1e8) * clamp(sumOf(speed), -1e8, 1e8);
    sums += vec4f(weight * slope, weight, 1.0 / max(weight, 0.01), 1.0);
  }
  return groupSum4(lane, sums);
}

// One step of Adam without momentum on the log length.
fn adaptLength(chain: Chain, slope: f32) {
  let at = chain.state;
  let meanSquare = 0.95 * state[at + MEAN_SQUARE] + 0.05 * slope * slope;
  let moved = state[at + LOG_LENGTH] + 0.05 * slope / sqrt(meanSquare + TINY);
  // In units of the scales, no useful trajectory is much shorter than 1.
  let logLength = clamp(moved, -1.0, 7.0);
  let average = 0.9 * state[at + MEAN_LOG_LENGTH] + 0.1 * logLength;
  // The cap lets the huge slopes of the first iterations be forgotten.
  state[at + MEAN_SQUARE] = min(meanSquare, 100.0 * f32(DIMENSION) * f32(DIMENSION));
  state[at + MEAN_LOG_LENGTH] = average;
  state[at + LOG_LENGTH] = select(logLength, average, chain.iteration + 1u == schedule.warmup);
}

// A workgroup for each data set.
@compute @workgroup_size(LANES)
fn tune(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let first = (launch.base + group.x) * schedule.chains;
  let leader = chainAt(first, 0u);
  for (var i = 4u * lane; i < DIMENSION; i += 4u * LANES) {
    setState4(leader.state + CENTRE + i, moments(first, POSITION + i)[0]);
  }
  synchronise();
  let sums = criterion(first, lane);
  let most = 100.0 * f32(DIMENSION);
  let slope = clamp(jitter(leader.iteration) * sums.x / max(sums.y, 1e-6), -most, most);
  for (var c = lane; c < schedule.chains; c += LANES) {
    adaptStep(chainAt(first + c, 0u), sums.w / max(sums.z, 1.0));
    adaptLength(chainAt(first + c, 0u), slope);
  }
  // As in NUTS, the squared scale is sd(position) / sd(gradient).
  let adapts = 4u * leader.iteration < 3u * schedule.warmup;
  for (var i = 4u * lane; i < DIMENSION && adapts; i += 4u * LANES) {
    let moved = moments(first, POSITION + i)[1];
    let pulled = max(moments(first, GRADIENT + i)[1], vec4f(TINY));
    let estimate = min(sqrt(sqrt(moved) / sqrt(pulled)), 30.0 * sqrt(moved));
    let old = select(state4(leader.state + SCALE + i), vec4f(1.0), leader.iteration == 0u);
    let wanted = select(old, estimate, moved > vec4f(TINY));
    let scale = select(old * sqrt(sqrt(sqrt(wanted / old))), wanted, leader.iteration == 0u);
    for (var c = 0u; c < schedule.chains; c++) {
      setState4(headers[first + c].state + SCALE + i, scale);
    }
  }
}

@compute @workgroup_size(LANES)
fn begin(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  findStart(chainAt(launch.base + group.x, 0u), lane);
}

@compute @workgroup_size(LANES)
fn advance(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let item = launch.base + group.x;
  if (agreed(chainAt(item, 0u), lane, STATUS) == NO_START) {
    return;
  }
  for (var step = 0u; step < launch.budget; step++) {
    let chain = chainAt(item, step);
    conclude(chain, lane, transition(chain, lane));
  }
  resumeIfUnfinished(lane);
}

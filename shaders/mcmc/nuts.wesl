// NUTS with windowed adaptation: a workgroup for each chain.
import constants::{DIMENSION, LANES};
import package::lib::launch::launch;
import package::lib::limits::TINY;
import package::mcmc::chain::{
  Chain, chainAt, isWarmup, resumeIfUnfinished, schedule, setState4, state, state4
};
import package::mcmc::hamiltonian::{
  GRADIENT, NO_START, POSITION, SCALE, STATUS, STEP, TUNING, adaptStep, agreed, conclude,
  findStart, restartAveraging
};
import package::mcmc::tree::transition;

// The first iteration of this iteration's window, and the end of it. Windows
// double in length; the last 15% of warm-up tune the step size alone.
fn windowOf(iteration: u32) -> vec2u {
  let limit = schedule.warmup * 17u / 20u;
  var first = 0u;
  var end = 12u;
  while (end <= iteration && 2u * end <= limit) {
    first = end;
    end *= 2u;
  }
  return vec2u(first, select(limit, end, 2u * end <= limit));
}

// Welford's update of one quad. Returns its sum of squares.
fn accumulate(at: u32, x: vec4f, count: f32) -> vec4f {
  let old = select(state4(at), x, count == 1.0);
  let centre = old + (x - old) / count;
  let before = select(state4(at + DIMENSION), vec4f(), count == 1.0);
  let squares = before + (x - old) * (x - centre);
  setState4(at, centre);
  setState4(at + DIMENSION, squares);
  return squares;
}

// The squared scale is sd(position) / sd(gradient): for a normal coordinate that
// is its variance, however little of it the chain has yet seen.
fn adaptScales(chain: Chain, lane: u32) {
  let window = windowOf(chain.iteration);
  if (chain.iteration >= window.y || window.y < 12u) {
    return;
  }
  let count = f32(chain.iteration - window.x + 1u);
  let isEnd = chain.iteration + 1u == window.y;
  for (var i = 4u * lane; i < DIMENSION; i += 4u * LANES) {
    let at = chain.state + i;
    let moved = accumulate(at + TUNING, state4(at + POSITION), count);
    let pulled = accumulate(at + TUNING + 2u * DIMENSION, state4(at + GRADIENT), count);
    if (isEnd) {
      let ratio = sqrt(sqrt(moved) / sqrt(max(pulled, vec4f(TINY))));
      // A gradient that hardly varies says nothing of the scale.
      let scale = min(ratio, 30.0 * sqrt(moved / count));
      setState4(at + SCALE, select(state4(at + SCALE), scale, moved > vec4f(TINY)));
    }
  }
  if (isEnd && lane == 0u) {
    restartAveraging(chain, state[chain.state + STEP]);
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
    let outcome = transition(chain, lane);
    if (isWarmup(chain)) {
      if (lane == 0u) {
        adaptStep(chain, outcome.acceptance);
      }
      adaptScales(chain, lane);
    }
    conclude(chain, lane, outcome);
  }
  resumeIfUnfinished(lane);
}

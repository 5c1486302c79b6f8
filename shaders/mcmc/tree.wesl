// One transition of multinomial NUTS (Betancourt, 2017), without recursion.
// Finished subtrees wait on a stack and merge like the digits of a binary counter.
import constants::{DEPTH, DIMENSION, LANES, VALUES};
import package::lib::elementary::{exp, softplus};
import package::lib::group::{groupSum4, sumOf};
import package::lib::limits::HUGE;
import package::lib::random::nextUniform4;
import package::mcmc::chain::{Chain, setWork4, state, streamOf, work4};
import package::mcmc::hamiltonian::{
  DIVERGENT, LOG_DENSITY, MOMENTUM, Outcome, STEP, agreed, drawMomentum, energyError, leapfrog,
  loadPoint, savePoint
};

// Position, gradient and momentum at the end that is not growing.
const FAR_END = MOMENTUM + DIMENSION;
// Position and gradient of the point drawn from the new half.
const CANDIDATE = FAR_END + 3u * DIMENSION;
// A span of the trajectory is its first momentum, its last, and the sum of all.
const LAST = DIMENSION;
const SUM = 2u * DIMENSION;
const SPAN = 3u * DIMENSION;
const WHOLE = CANDIDATE + 2u * DIMENSION;
const STACK = WHOLE + SPAN;

fn copyVector(lane: u32, source: u32, to: u32) {
  for (var i = 4u * lane; i < DIMENSION; i += 4u * LANES) {
    setWork4(to + i, work4(source + i));
  }
}

fn swapVectors(lane: u32, a: u32, b: u32) {
  for (var i = 4u * lane; i < DIMENSION; i += 4u * LANES) {
    let old = work4(a + i);
    setWork4(a + i, work4(b + i));
    setWork4(b + i, old);
  }
}

fn startSpan(lane: u32, momentum: u32, span: u32) {
  for (var i = 4u * lane; i < DIMENSION; i += 4u * LANES) {
    let p = work4(momentum + i);
    setWork4(span + i, p);
    setWork4(span + LAST + i, p);
    setWork4(span + SUM + i, p);
  }
}

// Joins two spans, and says whether they turn back: as a whole, or either
// of them together with the nearest point of the other.
fn joinTurns(lane: u32, earlier: u32, later: u32, joined: u32) -> bool {
  var dots = array<vec4f, 6>();
  for (var i = 4u * lane; i < DIMENSION; i += 4u * LANES) {
    let a = work4(earlier + i);
    let b = work4(earlier + LAST + i);
    let c = work4(later + i);
    let d = work4(later + LAST + i);
    let left = work4(earlier + SUM + i);
    let right = work4(later + SUM + i);
    dots[0] += (left + right) * a;
    dots[1] += (left + right) * d;
    dots[2] += (left + c) * a;
    dots[3] += (left + c) * c;
    dots[4] += (b + right) * b;
    dots[5] += (b + right) * d;
    setWork4(joined + i, a);
    setWork4(joined + LAST + i, d);
    setWork4(joined + SUM + i, left + right);
  }
  let some = vec4f(sumOf(dots[0]), sumOf(dots[1]), sumOf(dots[2]), sumOf(dots[3]));
  let first = groupSum4(lane, some);
  let second = groupSum4(lane, vec4f(sumOf(dots[4]), sumOf(dots[5]), 1.0, 1.0));
  return any(min(first, second) <= vec4f());
}

fn logOfSum(a: f32, b: f32) -> f32 {
  return max(a, b) + softplus(-abs(a - b));
}

fn transition(chain: Chain, lane: u32) -> Outcome {
  let at = chain.work;
  loadPoint(chain, lane);
  let start = vec2f(agreed(chain, lane, LOG_DENSITY), drawMomentum(chain, lane));
  copyVector(lane, at, at + FAR_END);
  copyVector(lane, at + VALUES, at + FAR_END + DIMENSION);
  copyVector(lane, at + MOMENTUM, at + FAR_END + 2u * DIMENSION);
  startSpan(lane, at + MOMENTUM, at + WHOLE);

  var stream = streamOf(chain, 0u, 0u);
  var outcome = Outcome(start.x, 0.0, 0.0, false, false);
  var step = state[chain.state + STEP];
  var logWeight = 0.0;
  var ended = false;
  for (var depth = 0u; depth < DEPTH && !ended; depth++) {
    let chance = nextUniform4(&stream);
    if (chance.x < 0.5) {
      step = -step;
      swapVectors(lane, at, at + FAR_END);
      swapVectors(lane, at + VALUES, at + FAR_END + DIMENSION);
      swapVectors(lane, at + MOMENTUM, at + FAR_END + 2u * DIMENSION);
      swapVectors(lane, at + WHOLE, at + WHOLE + LAST);
    }
    var newWeight = -HUGE;
    var candidate = 0.0;
    for (var leaf = 0u; leaf < (1u << depth) && !ended; leaf++) {
      let now = leapfrog(chain, lane, step);
      let error = energyError(start, now);
      outcome.steps += 1.0;
      if (error > DIVERGENT) {
        outcome.diverged = true;
        ended = true;
        break;
      }
      outcome.acceptance += exp(min(-error, 0.0));
      newWeight = logOfSum(newWeight, -error);
      if (nextUniform4(&stream).x < exp(-error - newWeight)) {
        copyVector(lane, at, at + CANDIDATE);
        copyVector(lane, at + VALUES, at + CANDIDATE + DIMENSION);
        candidate = now.x;
      }
      let merges = countTrailingZeros(leaf + 1u);
      let span = at + STACK + merges * SPAN;
      startSpan(lane, at + MOMENTUM, span);
      for (var level = 0u; level < merges && !ended; level++) {
        ended = joinTurns(lane, at + STACK + level * SPAN, span, span);
      }
    }
    if (ended) {
      break;
    }
    // The new half is favoured, which moves the chain further.
    if (chance.y < exp(newWeight - logWeight)) {
      savePoint(chain, lane, at + CANDIDATE, at + CANDIDATE + DIMENSION);
      outcome.logDensity = candidate;
    }
    logWeight = logOfSum(logWeight, newWeight);
    ended = joinTurns(lane, at + WHOLE, at + STACK + depth * SPAN, at + WHOLE);
  }
  outcome.acceptance /= outcome.steps;
  outcome.saturated = !ended;
  return outcome;
}

// The population's means and sds.
import constants::{LANES, ROBUST};
import package::circadian::learning::learningRate;
import package::circadian::outliers::drawOutlierShare;
import package::circadian::priors::{chanceOf, gain, heldAxes, heldOn, precisionOf};
import package::circadian::ridges::{
  MINIMUM, acceptTrials, findRidges, following, movedAlong, ridgeOf, withMinimumMoved
};
import package::circadian::state::{
  LOG_STEPS, MEANS, SDS, SHRINKAGE, FREE, outlierOf, pointOf, refitted, setTrial,
  subjectAt, subjectCount, unit
};
import package::circadian::subjects::{LEAST_SD, drawSd};
import package::lib::elementary::{exp, log};
import package::lib::group::{groupSum, groupSum4, synchronise};
import package::lib::random::{nextNormal4, nextUniform4};
import package::mcmc::chain::{Chain, setState4, state, state4, streamOf};

// Priors of the means: N(0, variance 10) for log minimum, N(5, sd 3) for log beta.
const PRIOR_MEAN = vec4f(0.0, 0.0, 0.0, 5.0);
const PRIOR_PRECISION = vec4f(0.0, 0.0, 0.1, 1.0 / 9.0);
const HAS_MEAN = vec4f(0.0, 0.0, 1.0, 1.0);

// From their conditionals given the subjects.
fn drawPopulation(chain: Chain, lane: u32) {
  let n = f32(subjectCount(chain));
  var stream = streamOf(chain, 10u, 0u);
  let old = state4(chain.state + MEANS);
  let sds = state4(chain.state + SDS);
  var total = vec4f();
  for (var i = lane; i < subjectCount(chain); i += LANES) {
    total += state4(subjectAt(chain, i)) - old;
  }
  let pull = groupSum4(lane, total) / (sds * sds) + PRIOR_PRECISION * (PRIOR_MEAN - old);
  let weight = n / (sds * sds) + PRIOR_PRECISION;
  let means = HAS_MEAN * (old + (pull + sqrt(weight) * nextNormal4(&stream)) / weight);

  var squares = vec4f();
  for (var i = lane; i < subjectCount(chain); i += LANES) {
    let at = subjectAt(chain, i);
    let centre = means + (1.0 - HAS_MEAN) * state4(at + 4u);
    setState4(at + 4u, centre);
    squares += heldAxes(outlierOf(chain, i)) * (state4(at) - centre) * (state4(at) - centre);
  }
  squares = groupSum4(lane, squares);
  var held = vec4f(n);
  if (ROBUST > 0.0) {
    held.y -= drawOutlierShare(chain, lane);
  }
  synchronise();
  if (lane == 0u) {
    setState4(chain.state + MEANS, means);
    for (var axis = u32(2.0 - 2.0 * FREE.x); axis < 4u; axis++) {
      let at = chain.state + SDS + axis;
      let count = dot(held, unit(axis));
      if (count > 1.0) {
        state[at] = drawSd(&stream, state[at], count, dot(squares, unit(axis)));
      }
    }
  }
  synchronise();
}

fn learnShrinkage(chain: Chain, lane: u32, axis: u32) {
  findRidges(chain, lane, axis);
  var total = 0.0;
  for (var i = lane; i < subjectCount(chain); i += LANES) {
    total += following(ridgeOf(chain, i), state[chain.state + SDS + axis]);
  }
  let share = groupSum(lane, total) / f32(subjectCount(chain));
  if (lane == 0u) {
    let at = chain.state + SHRINKAGE + axis;
    state[at] += learningRate(chain) * (share - state[at]);
  }
  synchronise();
}

// Shifts a mean, or rescales an sd, together with the subjects that follow it.
// Without this an sd sticks when the subjects say little. Needs the axis's ridges.
fn moveTogether(chain: Chain, lane: u32, axis: u32, isShift: bool) {
  let along = unit(axis);
  var stream = streamOf(chain, 11u + u32(isShift), axis);
  let stepAt = chain.state + LOG_STEPS + 4u * u32(isShift) + axis;
  let sds = state4(chain.state + SDS);
  let sd = dot(sds, along);
  let n = f32(subjectCount(chain));
  let step = exp(state[stepAt]) * inverseSqrt(n) * nextNormal4(&stream).x;
  let shift = select(0.0, step * sd, isShift);
  let logScale = select(step, 0.0, isShift);
  let newSds = select(sds, sds * exp(logScale), along > vec4f());
  let newSd = dot(newSds, along);

  var total = 0.0;
  for (var i = lane; i < subjectCount(chain); i += LANES) {
    let p = pointOf(chain, i);
    let ridge = ridgeOf(chain, i);
    // At the geometric mean of the two sds, the reverse move has the same weight.
    let held = heldOn(chain, i, axis);
    let weight = held * following(ridge, sqrt(sd * newSd));
    let stretch = (exp(weight * logScale) - 1.0) * dot(p.theta - p.centre, along);
    var trial = movedAlong(p, ridge, weight * shift + stretch);
    if (axis == MINIMUM) {
      trial = withMinimumMoved(chain, i, p, ridge, weight * shift + stretch);
    }
    trial = refitted(chain, i, trial);
    trial.centre += shift * along;
    setTrial(chain, i, trial);
    // The last term is the Jacobian, less the change in the normal's constant.
    total += gain(chain, p, precisionOf(sds), trial, precisionOf(newSds));
    total += (weight - held) * logScale;
  }
  let offset = dot(state4(chain.state + MEANS) - PRIOR_MEAN, along);
  let meanPrior = -dot(PRIOR_PRECISION, along) * shift * (offset + 0.5 * shift);
  let sdPrior = logScale + log((1.0 + sd * sd) / (1.0 + newSd * newSd));
  let logRatio = groupSum(lane, total) + meanPrior + sdPrior;
  let acceptance = select(0.0, chanceOf(logRatio), newSd > LEAST_SD);
  let isAccepted = nextUniform4(&stream).x < acceptance;
  synchronise();
  if (isAccepted) {
    acceptTrials(chain, lane);
  }
  if (lane == 0u) {
    state[stepAt] = clamp(state[stepAt] + learningRate(chain) * (acceptance - 0.44), -8.0, 6.0);
    if (isAccepted) {
      state[chain.state + MEANS + axis] += shift;
      state[chain.state + SDS + axis] = newSd;
    }
  }
  synchronise();
}

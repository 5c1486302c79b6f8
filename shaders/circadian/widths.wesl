// With POOLED, the subjects' widths atanh(alpha) are normal, with a mean that is
// N(0, 1) and an sd that is half-normal(1). A uniform alpha has an sd of 0.9, and a
// longer tail would only give alphas that round to 1.
import constants::LANES;
import package::circadian::learning::learningRate;
import package::circadian::priors::{IMPOSSIBLE, alphaOf, chanceOf, gain, precisionOf, widthOf};
import package::circadian::ridges::{TIED, acceptTrials, findAlphaRidge, following, movedAlong};
import package::circadian::state::{
  SDS, WIDTH_LOG_STEPS, WIDTH_MEAN, WIDTH_SD, WIDTH_SHRINKAGE, pointOf, refitted,
  setTrial, subjectCount
};
import package::circadian::subjects::proposeSd;
import package::lib::elementary::exp;
import package::lib::group::{broadcast, groupSum, groupSum4, synchronise};
import package::lib::random::{nextNormal4, nextUniform4};
import package::mcmc::chain::{Chain, state, state4, streamOf};

// Below it, rounding alpha to f32 would blur the widths.
const LEAST_WIDTH_SD = 1e-4;

// The mean and then the sd, from their conditionals given the subjects.
fn drawWidths(chain: Chain, lane: u32) {
  let n = f32(subjectCount(chain));
  let old = state[chain.state + WIDTH_MEAN];
  let sd = state[chain.state + WIDTH_SD];
  var own = vec4f();
  for (var i = lane; i < subjectCount(chain); i += LANES) {
    let offset = widthOf(pointOf(chain, i).alpha) - old;
    own += vec4f(offset, offset * offset, 0.0, 0.0);
  }
  let totals = groupSum4(lane, own);
  synchronise();
  if (lane == 0u) {
    var stream = streamOf(chain, 14u, 0u);
    let weight = n / (sd * sd) + 1.0;
    let shift = (totals.x / (sd * sd) - old + sqrt(weight) * nextNormal4(&stream).x) / weight;
    let squares = max(totals.y - shift * (2.0 * totals.x - n * shift), 0.0);
    let newSd = proposeSd(&stream, n, squares);
    let isAccepted = nextUniform4(&stream).x < chanceOf(0.5 * (sd * sd - newSd * newSd));
    state[chain.state + WIDTH_MEAN] = old + shift;
    state[chain.state + WIDTH_SD] = select(sd, newSd, isAccepted && newSd > LEAST_WIDTH_SD);
  }
  synchronise();
}

fn learnWidthShrinkage(chain: Chain, lane: u32) {
  var total = 0.0;
  for (var i = lane; i < subjectCount(chain); i += LANES) {
    total += following(findAlphaRidge(chain, i), state[chain.state + WIDTH_SD]);
  }
  let share = groupSum(lane, total) / f32(subjectCount(chain));
  if (lane == 0u) {
    let at = chain.state + WIDTH_SHRINKAGE;
    state[at] += learningRate(chain) * (share - state[at]);
  }
  synchronise();
}

// As moveTogether in population.wesl, for the widths.
fn moveWidthsTogether(chain: Chain, lane: u32, turn: u32) {
  let isShift = turn == 1u;
  var stream = streamOf(chain, 15u, turn);
  let stepAt = chain.state + WIDTH_LOG_STEPS + u32(isShift);
  let mean = state[chain.state + WIDTH_MEAN];
  let sd = state[chain.state + WIDTH_SD];
  let step = exp(state[stepAt]) * inverseSqrt(f32(subjectCount(chain))) * nextNormal4(&stream).x;
  let shift = select(0.0, step * sd, isShift);
  let logScale = select(step, 0.0, isShift);
  let newSd = sd * exp(logScale);

  let precisions = precisionOf(state4(chain.state + SDS));
  var total = 0.0;
  for (var i = lane; i < subjectCount(chain); i += LANES) {
    let p = pointOf(chain, i);
    let ridge = findAlphaRidge(chain, i);
    let weight = following(ridge, sqrt(sd * newSd));
    let before = widthOf(p.alpha) - mean;
    let after = exp(weight * logScale) * before + (weight - 1.0) * shift;
    let alpha = alphaOf(mean + shift + after);
    var trial = refitted(chain, i, movedAlong(p, ridge, alpha - p.alpha));
    setTrial(chain, i, trial);
    total += select(IMPOSSIBLE, 0.0, abs(trial.alpha) < 1.0);
    // The widths' prior moves too, so it is counted here and not by `gain`.
    trial.alpha = p.alpha;
    total += gain(chain, p, precisions, trial, precisions) + (weight - 1.0) * logScale;
    total += 0.5 * (before * before / (sd * sd) - after * after / (newSd * newSd));
  }
  let sdPrior = logScale + 0.5 * (sd * sd - newSd * newSd);
  let logRatio = groupSum(lane, total) - shift * (mean + 0.5 * shift) + sdPrior;
  let acceptance = select(0.0, chanceOf(logRatio), newSd > LEAST_WIDTH_SD);
  let isAccepted = nextUniform4(&stream).x < acceptance;
  synchronise();
  if (isAccepted) {
    acceptTrials(chain, lane);
  }
  if (lane == 0u) {
    state[stepAt] = clamp(state[stepAt] + learningRate(chain) * (acceptance - 0.44), -8.0, 6.0);
    if (isAccepted) {
      state[chain.state + WIDTH_MEAN] = mean + shift;
      state[chain.state + WIDTH_SD] = newSd;
    }
  }
  synchronise();
}

fn moveWidths(chain: Chain, lane: u32, learns: bool) {
  drawWidths(chain, lane);
  if (learns) {
    learnWidthShrinkage(chain, lane);
  }
  let isTied = broadcast(lane, u32(state[chain.state + WIDTH_SHRINKAGE] > TIED)) == 1u;
  // The sd is the slower to mix, so it moves before and after the mean.
  for (var turn = 0u; turn < 3u && isTied; turn++) {
    moveWidthsTogether(chain, lane, turn);
  }
}

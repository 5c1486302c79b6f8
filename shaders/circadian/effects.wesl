// Add, delete and slide moves on the effects, under the spike-and-slab prior that
// equals the l1-ball prior. A zero is an exact zero. Axis 0 is amplitude, 1 acrophase.
import constants::{COVARIATES, LANES};
import package::circadian::directions::{
  columnAt, curvature, findDirection, followingEffects, isForced, movingColumn, otherCount,
  slabPrecision, slabScale
};
import package::circadian::priors::{IMPOSSIBLE, chanceOf, gain, heldAxes, precisionOf};
import package::circadian::ridges::{acceptTrials, movedWithEffect, pullWithEffect};
import package::circadian::state::{
  DIRECTION, EFFECTS, FREE, LEVER, LOG_ODDS, Point, SDS, covariate, pointOf, refitted, setTrial,
  subjectCount, trialAt, unit
};
import package::lib::elementary::{expit, log, softplus};
import package::lib::group::{broadcast, groupSum, groupSum4, synchronise};
import package::lib::random::nextUniform4;
import package::lib::trigonometry::TWO_PI;
import package::mcmc::chain::{Chain, data, state, state4, streamOf, work};

// Prior log odds above this mean that the effect cannot be zero.
const CERTAIN = 1000.0;

// Zero, or else a logistic variable, whose long tails let a far chain come home.
struct Proposal { inclusion: f32, centre: f32, scale: f32 }

// The conditional of an effect if the log posterior were quadratic along the direction.
fn proposalAt(chain: Chain, axis: u32, value: f32, slope: f32) -> Proposal {
  let c = curvature(chain);
  let centre = value + (slope - slabPrecision(chain, axis, movingColumn(chain)) * value) / c;
  let prior = priorLogOdds(chain, axis);
  let evidence = 0.5 * (log(TWO_PI / c) + c * centre * centre);
  let odds = prior - log(2.0 * slabScale(chain, axis, movingColumn(chain))) + evidence;
  let inclusion = select(clamp(expit(odds), 0.01, 0.99), 1.0, prior > CERTAIN);
  return Proposal(inclusion, centre, 0.6 * inverseSqrt(c));
}

fn priorLogOdds(chain: Chain, axis: u32) -> f32 {
  let odds = data[chain.data + LOG_ODDS + axis * COVARIATES + otherCount(chain)];
  return select(odds, 2.0 * CERTAIN, isForced(chain, movingColumn(chain)));
}

// The log of the prior over the proposal, apart from the slab's exponent.
fn logWeight(chain: Chain, axis: u32, proposal: Proposal, value: f32) -> f32 {
  if (value == 0.0) {
    return -log(max(1.0 - proposal.inclusion, 1e-30));
  }
  let z = abs(value - proposal.centre) / proposal.scale;
  let density = log(proposal.inclusion / proposal.scale) - z - 2.0 * softplus(-z);
  let prior = priorLogOdds(chain, axis);
  let scale = slabScale(chain, axis, movingColumn(chain));
  return select(prior, 0.0, prior > CERTAIN) - log(2.0 * scale) - density;
}

// The derivative of a subject's log posterior in its linear predictor.
fn slopeOf(chain: Chain, subject: u32, p: Point, axis: u32, isTied: bool) -> f32 {
  let precisions = precisionOf(state4(chain.state + SDS));
  var slope = dot(heldAxes(p.outlier) * precisions * (p.theta - p.centre), unit(axis));
  if (isTied) {
    let pull = pullWithEffect(chain, subject, p, precisions);
    slope += followingEffects(chain, subject, axis, true) * pull;
  }
  return slope;
}

// The effect at a place of the direction, once the last has gone from `old` to `value`.
fn effectAfter(chain: Chain, axis: u32, place: u32, old: f32, value: f32) -> f32 {
  let before = state[chain.state + EFFECTS + axis * COVARIATES + columnAt(chain, place)];
  let after = before + (value - old) * work[chain.work + DIRECTION + place];
  return select(after, value, place == otherCount(chain));
}

// Returns the subject's gain, and its slope at the trial point.
fn tryEffect(chain: Chain, i: u32, axis: u32, old: f32, value: f32, isTied: bool) -> vec2f {
  var predictor = 0.0;
  for (var place = 0u; place <= otherCount(chain); place++) {
    let x = covariate(chain, i, columnAt(chain, place));
    predictor += x * effectAfter(chain, axis, place, old, value);
  }
  let p = pointOf(chain, i);
  let onAxis = unit(axis) > vec4f();
  var trial = p;
  if (isTied) {
    let change = predictor - dot(p.centre, unit(axis));
    trial = movedWithEffect(chain, i, p, followingEffects(chain, i, axis, true) * change);
    trial.theta = select(trial.theta, vec4f(predictor), onAxis & (FREE == vec4f()));
    trial = refitted(chain, i, trial);
  }
  trial.centre = select(p.centre, vec4f(predictor), onAxis);
  setTrial(chain, i, trial);
  let precisions = precisionOf(state4(chain.state + SDS));
  let slope = work[trialAt(chain, i) + LEVER] * slopeOf(chain, i, trial, axis, isTied);
  return vec2f(gain(chain, p, precisions, trial, precisions), slope);
}

fn moveEffect(chain: Chain, lane: u32, axis: u32, l: u32, isTied: bool) {
  if (lane == 0u) {
    findDirection(chain, axis, l);
  }
  synchronise();
  var slope = 0.0;
  for (var i = lane; i < subjectCount(chain); i += LANES) {
    var lever = 0.0;
    for (var place = 0u; place <= otherCount(chain); place++) {
      lever += covariate(chain, i, columnAt(chain, place)) * work[chain.work + DIRECTION + place];
    }
    work[trialAt(chain, i) + LEVER] = lever;
    slope += lever * slopeOf(chain, i, pointOf(chain, i), axis, isTied);
  }
  let effects = chain.state + EFFECTS + axis * COVARIATES;
  let old = state[effects + l];
  let forward = proposalAt(chain, axis, old, groupSum(lane, slope));
  var stream = streamOf(chain, 20u + axis, l);
  let u = nextUniform4(&stream);
  let slid = forward.centre + forward.scale * log(u.y / (1.0 - u.y));
  let value = select(0.0, slid, u.x < forward.inclusion);
  synchronise();
  // A zero that stays zero needs no pass over the data.
  if (broadcast(lane, u32(value == old)) == 1u) {
    return;
  }

  var own = vec2f();
  for (var i = lane; i < subjectCount(chain); i += LANES) {
    own += tryEffect(chain, i, axis, old, value, isTied);
  }
  let totals = groupSum4(lane, vec4f(own, 0.0, 0.0));
  let backward = proposalAt(chain, axis, value, totals.y);
  var logRatio = totals.x;
  logRatio += logWeight(chain, axis, forward, value) - logWeight(chain, axis, backward, old);
  for (var place = 0u; place <= otherCount(chain); place++) {
    let before = abs(state[effects + columnAt(chain, place)]);
    let after = abs(effectAfter(chain, axis, place, old, value));
    logRatio += (before - after) / slabScale(chain, axis, columnAt(chain, place));
  }
  synchronise();
  if (u.z < chanceOf(logRatio) && totals.x > 0.5 * IMPOSSIBLE) {
    acceptTrials(chain, lane);
    for (var place = 0u; place <= otherCount(chain) && lane == 0u; place++) {
      state[effects + columnAt(chain, place)] = effectAfter(chain, axis, place, old, value);
    }
  }
  synchronise();
}

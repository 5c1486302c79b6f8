// When the population moves on one axis, each subject follows along its ridge:
// the direction in which its other parameters best make up for that axis.
// This is a shear, so it has no Jacobian.
import constants::LANES;
import package::circadian::priors::{alphaPrecision, alphaPullOn, factorFor, precisionOf, pullOn};
import package::circadian::state::{
  FREE, MINIMUM_RIDGE, Point, RIDGE, SDS, SHRINKAGE, USUAL_MINIMUM, acceptTrial, subjectAt,
  subjectCount, trialAt, unit
};
import package::lib::dense::{Vector, solveCholesky};
import package::lib::elementary::{exp, exp4};
import package::lib::group::{broadcast, synchronise};
import package::mcmc::chain::{Chain, setWork4, state, state4, work, work4};

const MINIMUM = 2u;
// Subjects are tied when the prior gives more than this share of their precision.
const TIED = 0.2;

// `information` is the subject's about the axis, with the rest integrated out.
struct Ridge { theta: vec4f, alpha: f32, information: f32 }

fn findRidge(chain: Chain, subject: u32, axis: u32) -> Ridge {
  let along = unit(axis);
  let others = (1.0 - along) * precisionOf(state4(chain.state + SDS));
  var factor = factorFor(chain, subject, others, alphaPrecision(chain), max(FREE, along));
  var column = Vector(along.x, along.y, along.z, along.w, 0.0);
  solveCholesky(&factor, &column, 5u);
  let theta = vec4f(column[0], column[1], column[2], column[3]);
  let information = 1.0 / dot(theta, along);
  return Ridge(along + (1.0 - along) * theta * information, column[4] * information, information);
}

// The same for alpha itself, which leaves out the prior of the widths.
fn findAlphaRidge(chain: Chain, subject: u32) -> Ridge {
  var factor = factorFor(chain, subject, precisionOf(state4(chain.state + SDS)), 1.0, FREE);
  var column = Vector(0.0, 0.0, 0.0, 0.0, 1.0);
  solveCholesky(&factor, &column, 5u);
  return Ridge(vec4f(column[0], column[1], column[2], column[3]) / column[4], 1.0, 1.0 / column[4]);
}

fn storeRidge(at: u32, ridge: Ridge) {
  setWork4(at, ridge.theta);
  work[at + 4u] = ridge.alpha;
  work[at + 5u] = ridge.information;
}

fn storedRidge(at: u32) -> Ridge {
  return Ridge(work4(at), work[at + 4u], work[at + 5u]);
}

// The moves of effects need the minimum's ridge too.
fn findRidges(chain: Chain, lane: u32, axis: u32) {
  for (var i = lane; i < subjectCount(chain); i += LANES) {
    for (var k = 0u; k < select(1u, 2u, axis < MINIMUM); k++) {
      let at = trialAt(chain, i) + select(RIDGE, MINIMUM_RIDGE, k == 1u);
      storeRidge(at, findRidge(chain, i, select(axis, MINIMUM, k == 1u)));
    }
  }
  synchronise();
}

fn ridgeOf(chain: Chain, subject: u32) -> Ridge {
  return storedRidge(trialAt(chain, subject) + RIDGE);
}

// How far a subject follows its prior mean: the prior's share of its precision.
fn following(ridge: Ridge, sd: f32) -> f32 {
  return 1.0 / (1.0 + sd * sd * ridge.information);
}

fn movedAlong(p: Point, ridge: Ridge, distance: f32) -> Point {
  var moved = p;
  moved.theta += distance * ridge.theta;
  moved.alpha += distance * ridge.alpha;
  return moved;
}

// The minimum's ridge is long, and straight in the minimum itself, not in its log.
fn withMinimumMoved(chain: Chain, subject: u32, p: Point, ridge: Ridge, logRatio: f32) -> Point {
  let minima = exp4(min(p.theta.z + vec4f(0.0, logRatio, 0.0, 0.0), vec4f(25.0)));
  let usual = state[subjectAt(chain, subject) + USUAL_MINIMUM];
  var moved = movedAlong(p, ridge, (minima.y - minima.x) / usual);
  moved.theta.z = p.theta.z + logRatio;
  return moved;
}

// Along the stored ridge, with the minimum's part of it along the minimum's own.
fn movedWithEffect(chain: Chain, subject: u32, p: Point, distance: f32) -> Point {
  let ridge = ridgeOf(chain, subject);
  let own = storedRidge(trialAt(chain, subject) + MINIMUM_RIDGE);
  let logRatio = distance * ridge.theta.z;
  let rest = movedAlong(movedAlong(p, ridge, distance), own, -logRatio);
  return withMinimumMoved(chain, subject, rest, own, logRatio);
}

// The derivative of the subject's log posterior in that distance.
fn pullWithEffect(chain: Chain, subject: u32, p: Point, precisions: vec4f) -> f32 {
  let ridge = ridgeOf(chain, subject);
  let own = storedRidge(trialAt(chain, subject) + MINIMUM_RIDGE);
  let pull = pullOn(p, precisions);
  let alphaPull = alphaPullOn(chain, p);
  let carried = dot(own.theta.xyw, pull.xyw) + own.alpha * alphaPull;
  let excess = exp(min(p.theta.z, 25.0)) / state[subjectAt(chain, subject) + USUAL_MINIMUM] - 1.0;
  return dot(ridge.theta, pull) + ridge.alpha * alphaPull + ridge.theta.z * excess * carried;
}

// Whether warm-up found the subjects so tied to the population on this axis
// that moving them together is worth a pass over the data.
fn areTied(chain: Chain, lane: u32, axis: u32) -> bool {
  let isTied = dot(FREE, unit(axis)) == 0.0 || state[chain.state + SHRINKAGE + axis] > TIED;
  return broadcast(lane, u32(isTied)) == 1u;
}

fn acceptTrials(chain: Chain, lane: u32) {
  for (var i = lane; i < subjectCount(chain); i += LANES) {
    acceptTrial(chain, i);
  }
}

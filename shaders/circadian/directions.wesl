// Directions in which to move one effect: e_l, less the information-weighted
// regression of column l on the other active columns.
import constants::{COVARIATES, LANES};
import package::circadian::priors::heldOn;
import package::circadian::ridges::{following, ridgeOf};
import package::circadian::state::{
  COLUMNS, DIRECTION, EFFECTS, FORCED, FREE, LEVER, SDS, SLAB, covariate, subjectCount, trialAt
};
import package::lib::group::synchronise;
import package::mcmc::chain::{Chain, data, state, work};

const FACTOR = COVARIATES * COVARIATES;

// How far a subject follows its linear predictor. In the paper's model it has no choice.
fn followingEffects(chain: Chain, subject: u32, axis: u32, isTied: bool) -> f32 {
  if (!isTied) {
    return 0.0;
  }
  let sd = FREE.x * state[chain.state + SDS + axis];
  return heldOn(chain, subject, axis) * following(ridgeOf(chain, subject), sd);
}

fn isForced(chain: Chain, column: u32) -> bool {
  return data[chain.data + FORCED + column] > 0.0;
}

// The scale of the Laplace prior of an effect that is not zero.
fn slabScale(chain: Chain, axis: u32, column: u32) -> f32 {
  return data[chain.data + select(SLAB + axis, FORCED + column, isForced(chain, column))];
}

// The precision of a normal with the slab's variance.
fn slabPrecision(chain: Chain, axis: u32, column: u32) -> f32 {
  let scale = slabScale(chain, axis, column);
  return 0.5 / (scale * scale);
}

// X' diag(h) X, where h is a subject's information about its linear predictor.
fn findInformation(chain: Chain, lane: u32, axis: u32, isTied: bool) {
  let sd = FREE.x * state[chain.state + SDS + axis];
  for (var i = lane; i < subjectCount(chain); i += LANES) {
    var variance = sd * sd;
    if (isTied) {
      variance += 1.0 / ridgeOf(chain, i).information;
    }
    work[trialAt(chain, i) + LEVER] = heldOn(chain, i, axis) / variance;
  }
  synchronise();
  for (var entry = lane; entry < FACTOR; entry += LANES) {
    let j = entry / COVARIATES;
    let k = entry % COVARIATES;
    if (k <= j) {
      var total = select(0.0, slabPrecision(chain, axis, j), j == k);
      for (var i = 0u; i < subjectCount(chain); i++) {
        total += work[trialAt(chain, i) + LEVER] * covariate(chain, i, j) * covariate(chain, i, k);
      }
      work[chain.work + entry] = total;
      work[chain.work + k * COVARIATES + j] = total;
    }
  }
  synchronise();
}

// The other active columns, and then column l.
fn columnAt(chain: Chain, place: u32) -> u32 {
  return u32(work[chain.work + COLUMNS + place]);
}

fn otherCount(chain: Chain) -> u32 {
  return u32(work[chain.work + COLUMNS + COVARIATES]);
}

fn movingColumn(chain: Chain) -> u32 {
  return columnAt(chain, otherCount(chain));
}

// The curvature of the log posterior along the direction.
fn curvature(chain: Chain) -> f32 {
  let root = work[chain.work + FACTOR + otherCount(chain) * (COVARIATES + 1u)];
  return root * root;
}

// With l last in the Cholesky factor L, the direction is L'^-1 e, scaled to end in 1.
fn findDirection(chain: Chain, axis: u32, l: u32) {
  var others = 0u;
  for (var j = 0u; j < COVARIATES; j++) {
    if (j != l && state[chain.state + EFFECTS + axis * COVARIATES + j] != 0.0) {
      work[chain.work + COLUMNS + others] = f32(j);
      others++;
    }
  }
  work[chain.work + COLUMNS + others] = f32(l);
  work[chain.work + COLUMNS + COVARIATES] = f32(others);
  let lower = chain.work + FACTOR;
  for (var j = 0u; j <= others; j++) {
    for (var k = 0u; k <= j; k++) {
      let entry = work[chain.work + columnAt(chain, j) * COVARIATES + columnAt(chain, k)];
      var rest = entry;
      for (var m = 0u; m < k; m++) {
        rest -= work[lower + j * COVARIATES + m] * work[lower + k * COVARIATES + m];
      }
      if (k < j) {
        work[lower + j * COVARIATES + k] = rest / work[lower + k * COVARIATES + k];
      } else {
        work[lower + j * COVARIATES + j] = sqrt(max(rest, 1e-6 * entry));
      }
    }
  }
  let direction = chain.work + DIRECTION;
  work[direction + others] = 1.0;
  for (var j = others; j > 0u; j--) {
    var rest = 0.0;
    for (var k = j; k <= others; k++) {
      rest -= work[lower + k * COVARIATES + j - 1u] * work[direction + k];
    }
    work[direction + j - 1u] = rest / work[lower + (j - 1u) * (COVARIATES + 1u)];
  }
}

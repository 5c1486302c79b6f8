// One sweep of the circadian model, for the frame in mcmc/gibbs.wesl.
import constants::{COVARIATES, LANES, POOLED, ROBUST};
import package::circadian::directions::findInformation;
import package::circadian::effects::moveEffect;
import package::circadian::learning::learnInformation;
import package::circadian::outliers::drawOutlier;
import package::circadian::population::{drawPopulation, learnShrinkage, moveTogether};
import package::circadian::ridges::{areTied, findRidges};
import package::circadian::state::{
  EFFECTS, FREE, MEANS, ROWS, WIDTH_MEAN, contrastCount, pointOf, refitted, setPoint, subjectAt,
  subjectCount
};
import package::circadian::subjects::moveSubject;
import package::circadian::widths::moveWidths;
import package::lib::elementary::exp4;
import package::lib::group::{groupSum4, synchronise};
import package::mcmc::chain::{Chain, data, isWarmup, keep, state, state4};

fn sweep(chain: Chain, lane: u32) {
  let isFirst = chain.iteration == 0u;
  let isDue = chain.iteration < 32u || chain.iteration % 8u == 0u;
  let learns = isFirst || (isWarmup(chain) && isDue);
  for (var i = lane; i < subjectCount(chain); i += LANES) {
    if (isFirst) {
      setPoint(chain, i, refitted(chain, i, pointOf(chain, i)));
    }
    if (learns) {
      learnInformation(chain, i);
    }
    if (ROBUST > 0.0) {
      drawOutlier(chain, i);
    }
    moveSubject(chain, i);
  }
  synchronise();
  drawPopulation(chain, lane);
  if (POOLED > 0.0) {
    moveWidths(chain, lane, learns);
  }

  for (var axis = 0u; axis < 4u; axis++) {
    if (learns) {
      learnShrinkage(chain, lane, axis);
    }
    let isTied = areTied(chain, lane, axis);
    if (isTied) {
      findRidges(chain, lane, axis);
    }
    if (axis < 2u) {
      findInformation(chain, lane, axis, isTied);
      for (var l = 0u; l < COVARIATES; l++) {
        moveEffect(chain, lane, axis, l, isTied);
      }
    }
    // A rescaling wherever there is an sd, and a shift wherever there is a mean.
    let moves = select(u32(FREE.x), 2u, axis >= 2u);
    for (var kind = 0u; kind < moves && isTied; kind++) {
      moveTogether(chain, lane, axis, kind == 1u);
    }
  }
}

// The effects, the two means and four sds; with POOLED or ROBUST, the widths' mean and sd
// and the share of outliers; the contrasts; and then the subjects.
fn record(chain: Chain, lane: u32) {
  let n = subjectCount(chain);
  var column = 2u * COVARIATES + 6u;
  for (var j = lane; j < column; j += LANES) {
    let source = select(MEANS + 2u + j - 2u * COVARIATES, EFFECTS + j, j < 2u * COVARIATES);
    keep(chain, j, state[chain.state + source]);
  }
  if (POOLED + ROBUST > 0.0) {
    for (var j = lane; j < 3u; j += LANES) {
      keep(chain, column + j, state[chain.state + WIDTH_MEAN + j]);
    }
    column += 3u;
  }
  for (var c = 0u; c < contrastCount(chain); c++) {
    var own = vec4f();
    for (var i = lane; i < n; i += LANES) {
      let theta = state4(subjectAt(chain, i));
      let weight = data[chain.data + ROWS + (COVARIATES + c) * n + i];
      own += weight * vec4f(exp4(theta).xy, theta.xy);
    }
    let contrast = groupSum4(lane, own);
    if (lane == 0u) {
      keepFour(chain, column, contrast);
    }
    column += 4u;
  }
  for (var i = lane; i < n; i += LANES) {
    let p = pointOf(chain, i);
    keepFour(chain, column + 6u * i, vec4f(exp4(p.theta).xyz, p.theta.w));
    keep(chain, column + 6u * i + 4u, p.alpha);
    keep(chain, column + 6u * i + 5u, p.sigma);
  }
}

fn keepFour(chain: Chain, column: u32, four: vec4f) {
  keep(chain, column, four.x);
  keep(chain, column + 1u, four.y);
  keep(chain, column + 2u, four.z);
  keep(chain, column + 3u, four.w);
}

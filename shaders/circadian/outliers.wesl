// With ROBUST, a share w of the subjects peak at any hour, whatever their covariates.
// Each subject has an indicator of that, on which all other moves are conditional.
import constants::LANES;
import package::circadian::priors::LOG_DAY;
import package::circadian::state::{
  OUTLIER, OUTLIER_SHARE, SDS, outlierOf, pointOf, subjectAt, subjectCount
};
import package::lib::elementary::{expit, log};
import package::lib::group::{groupSum, synchronise};
import package::lib::random::{nextGamma, nextUniform4};
import package::lib::trigonometry::TWO_PI;
import package::mcmc::chain::{Chain, schedule, state, streamOf};

// w is Beta(1, 19); src/methods/rhythm/regress/outliers.ts has the reason.
const PRIOR_INLIERS = 19.0;

// The odds are w exp(theta) / 24 against (1 - w) N(theta; centre, sd).
fn drawOutlier(chain: Chain, subject: u32) {
  // The start's outliers stand while the curves find their shapes. A subject set free
  // with the wrong shape could wander to a poor mode on the far side of the clock.
  if (4u * chain.iteration < schedule.warmup) {
    return;
  }
  var stream = streamOf(chain, 4u, subject);
  let p = pointOf(chain, subject);
  let share = state[chain.state + OUTLIER_SHARE];
  let sd = state[chain.state + SDS + 1u];
  let z = (p.theta.y - p.centre.y) / sd;
  let logOdds = log(share / (1.0 - share) * sd * sqrt(TWO_PI)) + p.theta.y - LOG_DAY + 0.5 * z * z;
  let isOutlier = nextUniform4(&stream).x < expit(logOdds) && p.theta.y <= LOG_DAY;
  state[subjectAt(chain, subject) + OUTLIER] = select(0.0, 1.0, isOutlier);
}

// Draws w, and returns the number of outliers.
fn drawOutlierShare(chain: Chain, lane: u32) -> f32 {
  var own = 0.0;
  for (var i = lane; i < subjectCount(chain); i += LANES) {
    own += outlierOf(chain, i);
  }
  let outliers = groupSum(lane, own);
  if (lane == 0u) {
    var stream = streamOf(chain, 13u, 0u);
    let part = nextGamma(&stream, 1.0 + outliers) + 1e-12;
    let rest = nextGamma(&stream, PRIOR_INLIERS + f32(subjectCount(chain)) - outliers);
    state[chain.state + OUTLIER_SHARE] = part / (part + rest);
  }
  synchronise();
  return outliers;
}

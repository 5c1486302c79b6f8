// What warm-up learns of each subject. It is frozen afterwards.
import package::circadian::curve::informationOf;
import package::circadian::state::{
  INFORMATION, Point, USUAL_MINIMUM, daysAt, pointOf, setPoint, subjectAt
};
import package::lib::elementary::exp;
import package::mcmc::chain::{Chain, isWarmup, state};

// The weight of a new observation in what warm-up learns.
fn learningRate(chain: Chain) -> f32 {
  return select(0.0, max(0.03, 20.0 / (20.0 + f32(chain.iteration))), isWarmup(chain));
}

// Warm-up averages the information, which is frozen afterwards.
fn learnInformation(chain: Chain, subject: u32) {
  let p = pointOf(chain, subject);
  var fresh = informationOf(daysAt(chain), subject, p.theta, p.alpha);
  let at = subjectAt(chain, subject) + INFORMATION;
  let weight = select(learningRate(chain), 1.0, chain.iteration == 0u);
  for (var k = 0u; k < 25u; k++) {
    state[at + k] += weight * (fresh[k] / (p.sigma * p.sigma) - state[at + k]);
  }
  let usual = subjectAt(chain, subject) + USUAL_MINIMUM;
  state[usual] += weight * (exp(clamp(p.theta.z, -15.0, 15.0)) - state[usual]);
}

// Accepts or rejects a move, and in warm-up tunes the log step size at `stepAt`.
fn settle(chain: Chain, i: u32, trial: Point, acceptance: f32, u: f32, stepAt: u32, aim: f32) {
  if (u < acceptance) {
    setPoint(chain, i, trial);
  }
  state[stepAt] = clamp(state[stepAt] + learningRate(chain) * (acceptance - aim), -12.0, 1.5);
}

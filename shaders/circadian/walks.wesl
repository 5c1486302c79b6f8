// Two random walks along the long, bent ridges that real subjects have.
import package::circadian::learning::settle;
import package::circadian::priors::{chanceOf, gain, precisionOf};
import package::circadian::ridges::{Ridge, findRidge, movedAlong, withMinimumMoved};
import package::circadian::state::{LOG_STEP, Point, SDS, pointOf, refitted, subjectAt};
import package::lib::elementary::{exp, exp4, expit4, log};
import package::lib::group::sumOf;
import package::lib::random::nextUniform4;
import package::lib::trigonometry::{PI, cos4};
import package::mcmc::chain::{Chain, state, state4, streamOf};

// A random walk along the minimum's ridge, whose steps vary widely in size.
fn moveMinimum(chain: Chain, subject: u32, ridge: Ridge) {
  var stream = streamOf(chain, 1u, subject);
  let precisions = precisionOf(state4(chain.state + SDS));
  let p = pointOf(chain, subject);
  let chance = nextUniform4(&stream);
  let stepAt = subjectAt(chain, subject) + LOG_STEP + 1u;
  let size = exp(state[stepAt] + 2.0 * (chance.y - 0.5));
  let step = sign(chance.z - 0.5) * size * inverseSqrt(ridge.information + precisions.z);
  let trial = refitted(chain, subject, withMinimumMoved(chain, subject, p, ridge, step));
  let acceptance = chanceOf(gain(chain, p, precisions, trial, precisions));
  settle(chain, subject, trial, acceptance, chance.x, stepAt, 0.35);
}

// The mean and the sd of the sigmoid over a day, roughly.
fn momentsOf(p: Point) -> vec2f {
  var total = vec4f();
  var squares = vec4f();
  let beta = exp(min(p.theta.w, 3.0));
  for (var k = 0u; k < 4u; k++) {
    let cosine = cos4((vec4f(0.5, 1.5, 2.5, 3.5) + 4.0 * f32(k)) * (PI / 16.0));
    let s = expit4(beta * (cosine - p.alpha)) - 0.5;
    total += s;
    squares += s * s;
  }
  let centre = sumOf(total) / 16.0;
  return vec2f(centre + 0.5, sqrt(max(sumOf(squares) / 16.0 - centre * centre, 1e-8)));
}

// A shallow sigmoid with a large amplitude is much like a steeper, smaller one.
// This walk in log beta keeps the curve's mean and sd, and so follows that bent ridge.
fn moveSteepness(chain: Chain, subject: u32) {
  var stream = streamOf(chain, 3u, subject);
  let precisions = precisionOf(state4(chain.state + SDS));
  let p = pointOf(chain, subject);
  let ridge = findRidge(chain, subject, 3u);
  let chance = nextUniform4(&stream);
  let stepAt = subjectAt(chain, subject) + LOG_STEP + 2u;
  let size = exp(state[stepAt] + 3.0 * (chance.y - 0.5));
  let step = sign(chance.z - 0.5) * size * inverseSqrt(ridge.information + precisions.w);
  var trial = movedAlong(p, ridge, step);
  let before = momentsOf(p);
  let after = momentsOf(trial);
  let natural = exp4(min(p.theta, vec4f(25.0)));
  let ratio = before.y / after.y;
  let minimum = natural.z + natural.x * (before.x - ratio * after.x);
  var acceptance = 0.0;
  if (minimum > 0.0) {
    trial.theta.x = p.theta.x + log(ratio);
    trial.theta.z = log(minimum);
    trial = refitted(chain, subject, trial);
    let logJacobian = p.theta.z - trial.theta.z;
    acceptance = chanceOf(gain(chain, p, precisions, trial, precisions) + logJacobian);
  }
  settle(chain, subject, trial, acceptance, chance.x, stepAt, 0.3);
}

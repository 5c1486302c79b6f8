// A subject's main move, which uses the gradient.
import package::circadian::learning::settle;
import package::circadian::priors::{
  alphaPrecision, alphaPullOn, chanceOf, factorFor, gain, precisionOf, pullOn
};
import package::circadian::ridges::{MINIMUM, Ridge, withMinimumMoved};
import package::circadian::state::{
  FREE, LOG_STEP, Point, SDS, USUAL_MINIMUM, pointOf, refitted, subjectAt, unit
};
import package::lib::dense::{Matrix, Vector, solveLower, solveUpper};
import package::lib::elementary::exp;
import package::lib::random::{nextNormal4, nextUniform4};
import package::mcmc::chain::{Chain, state, state4, streamOf};

// The Newton step, in units of the factor and no longer than 5.
// The minimum's entry is the derivative along its ridge.
fn driftOf(
  chain: Chain, factor: ptr<function, Matrix>, p: Point, precisions: vec4f, ridge: Ridge, usual: f32,
) -> Vector {
  let pull = FREE * pullOn(p, precisions);
  let alphaPull = alphaPullOn(chain, p);
  let carried = dot(ridge.theta.xyw, pull.xyw) + ridge.alpha * alphaPull;
  let minimumPull = pull.z + carried * exp(min(p.theta.z, 25.0)) / usual;
  var drift = Vector(pull.x, pull.y, minimumPull, pull.w, alphaPull);
  solveLower(factor, &drift, 5u);
  var squares = 0.0;
  for (var k = 0u; k < 5u; k++) {
    squares += drift[k] * drift[k];
  }
  for (var k = 0u; k < 5u; k++) {
    drift[k] *= 5.0 * inverseSqrt(max(squares, 25.0));
  }
  return drift;
}

// A Langevin move of all the curve's free parameters, which takes a share of the
// Newton step. A normal posterior is left invariant by any share up to 1.
fn moveCurve(chain: Chain, subject: u32, ridge: Ridge) {
  var stream = streamOf(chain, 0u, subject);
  let precisions = precisionOf(state4(chain.state + SDS));
  // Along its ridge the minimum is nearly independent of the rest.
  let along = unit(MINIMUM);
  let apart = precisions + along * ridge.information;
  var factor = factorFor(chain, subject, apart, alphaPrecision(chain), FREE - along);
  let p = pointOf(chain, subject);
  let usual = state[subjectAt(chain, subject) + USUAL_MINIMUM];
  let chance = nextUniform4(&stream);
  let stepAt = subjectAt(chain, subject) + LOG_STEP;
  let share = min(exp(state[stepAt] + 3.0 * (chance.y - 0.5)), 1.0);
  let spread = sqrt(share * (2.0 - share));

  let z = FREE * nextNormal4(&stream);
  var noise = Vector(z.x, z.y, z.z, z.w, nextNormal4(&stream).x);
  var jump = driftOf(chain, &factor, p, precisions, ridge, usual);
  for (var k = 0u; k < 5u; k++) {
    jump[k] = share * jump[k] + spread * noise[k];
  }
  var shift = jump;
  solveUpper(&factor, &shift, 5u);
  var trial = withMinimumMoved(chain, subject, p, ridge, shift[MINIMUM]);
  trial.theta += vec4f(shift[0], shift[1], 0.0, shift[3]);
  trial.alpha += shift[4];
  trial = refitted(chain, subject, trial);

  var back = driftOf(chain, &factor, trial, precisions, ridge, usual);
  var logRatio = gain(chain, p, precisions, trial, precisions);
  for (var k = 0u; k < 5u; k++) {
    let returning = (jump[k] + share * back[k]) / spread;
    logRatio += 0.5 * (noise[k] * noise[k] - returning * returning);
  }
  settle(chain, subject, trial, chanceOf(logRatio), chance.x, stepAt, 0.55);
}

// Moves of one subject, given the population. Each lane takes whole subjects.
import package::circadian::curve::{DAY, EPOCHS, WITHIN};
import package::circadian::langevin::moveCurve;
import package::circadian::ridges::{MINIMUM, findRidge};
import package::circadian::state::{FREE, daysAt, pointOf, setPoint};
import package::circadian::walks::{moveMinimum, moveSteepness};
import package::lib::random::{Stream, nextGamma, nextUniform4};
import package::mcmc::chain::{Chain, data, streamOf};

// An sd's conditional under a flat prior, given n squares.
fn proposeSd(stream: ptr<function, Stream>, n: f32, squares: f32) -> f32 {
  return sqrt(0.5 * squares / max(nextGamma(stream, 0.5 * (n - 1.0)), 1e-12));
}

// An sd with a half-Cauchy(1) prior.
fn drawSd(stream: ptr<function, Stream>, old: f32, n: f32, squares: f32) -> f32 {
  let proposed = proposeSd(stream, n, squares);
  let ratio = (1.0 + old * old) / (1.0 + proposed * proposed);
  return select(old, proposed, nextUniform4(stream).x < ratio && proposed > LEAST_SD);
}

// Below it, f32 could not tell a subject from its prior mean.
const LEAST_SD = 1e-5;

fn moveSubject(chain: Chain, subject: u32) {
  let ridge = findRidge(chain, subject, MINIMUM);
  moveCurve(chain, subject, ridge);
  moveMinimum(chain, subject, ridge);
  if (FREE.x > 0.0) {
    moveSteepness(chain, subject);
  }
  let day = daysAt(chain) + DAY * subject;
  if (data[day + EPOCHS] > 1.0) {
    var stream = streamOf(chain, 2u, subject);
    var p = pointOf(chain, subject);
    p.sigma = drawSd(&stream, p.sigma, data[day + EPOCHS], data[day + WITHIN] + p.rss);
    setPoint(chain, subject, p);
  }
}

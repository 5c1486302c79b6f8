// A Gibbs scan of a frame X under exp(tr(C'X) + tr(H X'J X)). It turns pairs of
// rows and pairs of columns in their plane, and redraws each column's sign.
import constants::LANES;
import package::lib::elementary::{expit, log};
import package::lib::group::synchronise;
import package::lib::random::{Stream, nextUniform4};
import package::lib::trigonometry::{TWO_PI, sin4};
import package::mcmc::chain::{Chain, data, state, streamOf, work};
import package::stiefel::columns::{inner, innerData, rescale, rotate, tidy};

// X, C and H are in `work`. J is in `data`: whole, or else its diagonal.
// `failures` is a place in `state` that counts the searches that ran out.
struct Law { n: u32, r: u32, x: u32, c: u32, h: u32, j: u32, isDense: u32, failures: u32 }

// Slice sampling of an angle t, now 0, whose log density has the coefficients k
// for cos t, sin t, cos 2t and sin 2t. Returns (cos t, sin t).
fn drawTurn(stream: ptr<function, Stream>, k: vec4f, failures: u32) -> vec2f {
  let first = nextUniform4(stream);
  let level = log(first.x);
  var low = -TWO_PI * first.y;
  var high = low + TWO_PI;
  for (var attempt = 0u; attempt < 16u; attempt++) {
    var u = nextUniform4(stream);
    for (var i = 0u; i < 4u; i++) {
      let angle = low + (high - low) * u.x;
      u = u.yzwx;
      let waves = sin4(vec4f(angle + 0.25 * TWO_PI, angle, 0.5 * angle, 0.0));
      // cos t - 1 and cos 2t - 1 through sines, which keeps small angles exact.
      let s = waves.y;
      let rise = k.y * s - 2.0 * (k.x * waves.z * waves.z + k.z * s * s - k.w * s * waves.x);
      if (rise >= level) {
        return waves.xy;
      }
      if (angle < 0.0) {
        low = angle;
      } else {
        high = angle;
      }
    }
  }
  state[failures] += 1.0;
  return vec2f(1.0, 0.0);
}

// The coefficients of cos 2t and sin 2t in tr(A R'B R). Each is (11, 22, 12).
fn doubled(a: vec3f, b: vec3f) -> vec2f {
  let gapA = a.x - a.y;
  let gapB = b.x - b.y;
  return vec2f(0.5 * gapA * gapB + 2.0 * a.z * b.z, a.z * gapB - gapA * b.z);
}

fn turnRows(stream: ptr<function, Stream>, law: Law, i: u32, k: u32) {
  let n = law.n;
  var weights = vec3f(data[law.j + i], data[law.j + k], 0.0);
  if (law.isDense == 1u) {
    weights = vec3f(data[law.j + i * n + i], data[law.j + k * n + k], data[law.j + i * n + k]);
  }
  var single = vec2f();
  var forms = vec3f();
  for (var a = 0u; a < law.r; a++) {
    let column = law.x + a * n;
    let u = work[column + i];
    let v = work[column + k];
    var hu = 0.0;
    var hv = 0.0;
    for (var b = 0u; b < law.r; b++) {
      hu += work[law.h + a * law.r + b] * work[law.x + b * n + i];
      hv += work[law.h + a * law.r + b] * work[law.x + b * n + k];
    }
    forms += vec3f(u * hu, v * hv, u * hv);
    let ci = work[law.c + a * n + i];
    let ck = work[law.c + a * n + k];
    single += vec2f(ci * u + ck * v, ck * u - ci * v);
    if (law.isDense == 1u) {
      // The pull of the other rows.
      let ji = innerData(law.j + i * n, column, n) - weights.x * u - weights.z * v;
      let jk = innerData(law.j + k * n, column, n) - weights.z * u - weights.y * v;
      single += 2.0 * vec2f(ji * hu + jk * hv, jk * hu - ji * hv);
    }
  }
  let twice = doubled(weights, forms);
  let turn = drawTurn(stream, vec4f(single.x, single.y, twice.x, twice.y), law.failures);
  rotate(law.x + i, law.x + k, law.r, n, turn);
}

// x_a' J x_b.
fn formOf(law: Law, a: u32, b: u32) -> f32 {
  var total = 0.0;
  for (var i = 0u; i < law.n; i++) {
    var pulled = data[law.j + i] * work[law.x + b * law.n + i];
    if (law.isDense == 1u) {
      pulled = innerData(law.j + i * law.n, law.x + b * law.n, law.n);
    }
    total += work[law.x + a * law.n + i] * pulled;
  }
  return total;
}

// Column b against the terms that are linear in column a, while a and `other` move.
fn pullOn(law: Law, a: u32, other: u32, b: u32) -> f32 {
  var total = inner(law.c + a * law.n, law.x + b * law.n, law.n);
  for (var l = 0u; l < law.r; l++) {
    let weight = work[law.h + a * law.r + l];
    if (l != a && l != other && weight != 0.0) {
      total += 2.0 * weight * formOf(law, l, b);
    }
  }
  return total;
}

fn turnColumns(stream: ptr<function, Stream>, law: Law, a: u32, b: u32) {
  let r = law.r;
  let weights = vec3f(work[law.h + a * r + a], work[law.h + b * r + b], work[law.h + a * r + b]);
  let twice = doubled(weights, vec3f(formOf(law, a, a), formOf(law, b, b), formOf(law, a, b)));
  let along = pullOn(law, a, b, a) + pullOn(law, b, a, b);
  let across = pullOn(law, b, a, a) - pullOn(law, a, b, b);
  let turn = drawTurn(stream, vec4f(along, across, twice.x, twice.y), law.failures);
  rotate(law.x + a * law.n, law.x + b * law.n, law.n, 1u, turn);
}

// A round pairs the rows whose numbers add up to q, modulo n. While the rows are
// few a scan takes every q, and so every pair. Beyond that it takes twelve at random.
fn roundsOf(n: u32) -> u32 {
  return select(12u, n, n <= 13u);
}

fn sumOfRound(stream: ptr<function, Stream>, n: u32, turn: u32) -> u32 {
  if (n <= 13u) {
    return turn;
  }
  return min(u32(nextUniform4(stream).x * f32(n)), n - 1u);
}

fn pairsOf(n: u32, q: u32) -> u32 {
  return (n - 1u + q % 2u) / 2u;
}

fn turnPair(stream: ptr<function, Stream>, law: Law, q: u32, m: u32) {
  turnRows(stream, law, (law.n + q / 2u + q % 2u - 1u - m) % law.n, (q / 2u + 1u + m) % law.n);
}

fn scanColumns(stream: ptr<function, Stream>, law: Law) {
  for (var a = 0u; a < law.r; a++) {
    for (var b = 0u; b < a; b++) {
      turnColumns(stream, law, a, b);
    }
    if (nextUniform4(stream).x > expit(2.0 * pullOn(law, a, a, a))) {
      rescale(law.x + a * law.n, -1.0, law.n);
    }
  }
  tidy(law.x, law.n, law.r);
}

// By one invocation.
fn scanFrame(stream: ptr<function, Stream>, law: Law) {
  for (var turn = 0u; turn < roundsOf(law.n); turn++) {
    let q = sumOfRound(stream, law.n, turn);
    for (var m = 0u; m < pairsOf(law.n, q); m++) {
      turnPair(stream, law, q, m);
    }
  }
  scanColumns(stream, law);
}

// By a workgroup. With a diagonal J the pairs of a round are independent, so the lanes
// share them out, each with its own count of failures. It takes 14 purposes of random
// numbers, and ends with lane 0 at work.
fn scanTogether(chain: Chain, lane: u32, given: Law, purpose: u32) {
  var stream = streamOf(chain, purpose, 0u);
  synchronise();
  for (var turn = 0u; turn < roundsOf(given.n); turn++) {
    let q = sumOfRound(&stream, given.n, turn);
    var law = given;
    law.failures += lane;
    for (var m = lane; m < pairsOf(law.n, q); m += LANES) {
      var own = streamOf(chain, purpose + 1u + turn, m);
      turnPair(&own, law, q, m);
    }
    synchronise();
  }
  if (lane == 0u) {
    scanColumns(&stream, given);
  }
}

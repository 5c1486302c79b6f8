// Algorithm 2 of Franks and Hoff (2019) for one group, in the eigenbasis of A = V'S V.
// data: s, r, n, p, tr S - tr A, the eigenvalues of A. state: O, 1 - omega, sigma^2.
import package::lib::elementary::{exp, log};
import package::lib::random::{Stream, nextGamma, nextUniform4};
import package::mcmc::chain::{Chain, data, state, streamOf, work};
import package::stiefel::columns::{ROUNDING, clear};
import package::stiefel::scan::{Law, formOf, scanTogether};
import package::stiefel::transfer::{keepState, loadState, saveState};

// A gamma variate restricted to (0, 1).
fn gammaBelowOne(stream: ptr<function, Stream>, shape: f32, rate: f32, failures: u32) -> f32 {
  // Where little mass is below 1, -log x is proposed from the tangent at x = 1.
  let isTail = shape - rate > 0.5 * sqrt(shape);
  for (var attempt = 0u; attempt < 200u; attempt++) {
    if (isTail) {
      let u = nextUniform4(stream);
      let y = -log(u.x) / (shape - rate);
      if (log(u.y) < rate * (1.0 - y - exp(-y))) {
        return exp(-y);
      }
    } else {
      let x = nextGamma(stream, shape);
      if (x < rate) {
        return x / rate;
      }
    }
  }
  state[failures] += 1.0;
  return 0.5;
}

// sigma^2, then each 1 - omega, which follow O in `work`. They set H.
fn drawVariances(chain: Chain, law: Law) {
  let n = data[chain.data + 2u];
  let rest = law.x + law.n * law.r;
  var stream = streamOf(chain, 0u, 0u);
  var squares = data[chain.data + 4u];
  for (var i = 0u; i < law.n; i++) {
    squares += data[law.j + i];
  }
  let least = max(data[chain.data + 4u], ROUNDING * squares);
  for (var a = 0u; a < law.r; a++) {
    squares -= (1.0 - work[rest + a]) * formOf(law, a, a);
  }
  // What is outside the subspace is a bound that rounding could break.
  squares = max(squares, least);
  let noise = 0.5 * squares / nextGamma(&stream, 0.5 * n * data[chain.data + 3u]);
  work[rest + law.r] = noise;
  for (var a = 0u; a < law.r; a++) {
    let rate = 0.5 * formOf(law, a, a) / noise;
    work[rest + a] = gammaBelowOne(&stream, 0.5 * n + 1.0, rate, law.failures);
    work[law.h + a * law.r + a] = 0.5 * (1.0 - work[rest + a]) / noise;
  }
}

fn sweep(chain: Chain, lane: u32) {
  let s = u32(data[chain.data]);
  let r = u32(data[chain.data + 1u]);
  let size = s * r + r + 1u;
  let c = chain.work + size;
  let law = Law(s, r, chain.work, c, c + s * r, chain.data + 5u, 0u, chain.state + size);
  if (lane == 0u) {
    loadState(chain, size);
    clear(c, (s + r) * r);
    drawVariances(chain, law);
  }
  scanTogether(chain, lane, law, 1u);
  if (lane == 0u) {
    saveState(chain, size);
  }
}

fn record(chain: Chain, lane: u32) {
  keepState(chain, lane);
}

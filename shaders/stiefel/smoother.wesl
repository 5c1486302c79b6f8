// Gibbs draws of a whole path of frames, on the data of filter.wesl. Given the odd
// times the even ones are independent, so the lanes share them out.
// state: the frames, then a count of failures for each time.
import constants::LANES;
import package::lib::group::synchronise;
import package::mcmc::chain::{Chain, data, state, streamOf, work};
import package::stiefel::scan::{Law, scanFrame};
import package::stiefel::transfer::keepState;

fn drawState(chain: Chain, t: u32) {
  let n = u32(data[chain.data]);
  let r = u32(data[chain.data + 1u]);
  let times = u32(data[chain.data + 2u]);
  let size = n * r;
  let first = chain.data + 4u + r;
  let j = first + size + t * (n * n + r * r + size + 1u);
  let x = chain.work + t * (2u * size + r * r);
  let here = chain.state + t * size;
  let isMarkov = data[chain.data + 3u] == 0.0;
  for (var i = 0u; i < size; i++) {
    var near = data[first + i];
    if (isMarkov && t > 0u) {
      near = state[here - size + i];
    }
    if (isMarkov && t + 1u < times) {
      near += state[here + size + i];
    }
    work[x + i] = state[here + i];
    work[x + size + i] = near * data[chain.data + 4u + i / n] + data[j + n * n + r * r + i];
  }
  for (var i = 0u; i < r * r; i++) {
    work[x + 2u * size + i] = data[j + n * n + i];
  }
  var stream = streamOf(chain, 0u, t);
  let failures = chain.state + times * size + t;
  scanFrame(&stream, Law(n, r, x, x + size, x + 2u * size, j, 1u, failures));
  for (var i = 0u; i < size; i++) {
    state[here + i] = work[x + i];
  }
}

fn sweep(chain: Chain, lane: u32) {
  let times = u32(data[chain.data + 2u]);
  for (var parity = 0u; parity < 2u; parity++) {
    for (var t = parity + 2u * lane; t < times; t += 2u * LANES) {
      drawState(chain, t);
    }
    synchronise();
  }
}

fn record(chain: Chain, lane: u32) {
  keepState(chain, lane);
}

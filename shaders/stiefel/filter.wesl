// The filters of Yang and Bauwens (2018). An iteration is one time step.
// data: n, r, times, whether states are independent, D, U_0, then for each time
// J, H, the data's share of C, and J's largest eigenvalue. state: U, f(U), the gap.
import package::mcmc::chain::{Chain, data, state, work};
import package::stiefel::columns::{copy, polarFactor};
import package::stiefel::mode::{Step, TOLERANCE, ascend};
import package::stiefel::transfer::keepState;

fn sweep(chain: Chain, lane: u32) {
  let n = u32(data[chain.data]);
  let r = u32(data[chain.data + 1u]);
  let size = n * r;
  let first = chain.data + 4u + r;
  let j = first + size + chain.iteration * (n * n + r * r + size + 1u);
  let x = chain.work;
  let c = x + size;
  let other = c + size;
  var scale = 1e-6;
  for (var i = 0u; i < size; i++) {
    work[x + i] = select(state[chain.state + i], data[first + i], data[chain.data + 3u] > 0.0);
    work[c + i] = work[x + i] * data[chain.data + 4u + i / n] + data[j + n * n + r * r + i];
    scale = max(scale, abs(work[c + i]));
  }
  let task = Step(n, r, j, c, other + size, scale);
  // The ascent starts from the prior frame and, if C has full rank, from C's polar factor.
  copy(task.room, c, size);
  let hasRank = polarFactor(task.room, n, r, task.room + size, other) > 1e-6 * scale;
  var best = x;
  var found = vec2f();
  for (var start = 0u; start < select(1u, 2u, hasRank); start++) {
    let frame = select(other, x, start == 0u);
    let reached = ascend(task, frame);
    if (start == 0u || reached.x > found.x) {
      best = frame;
      found = reached;
    }
  }
  for (var i = 0u; i < size; i++) {
    state[chain.state + i] = work[best + i];
  }
  state[chain.state + size] = found.x;
  state[chain.state + size + 1u] = found.y / TOLERANCE;
}

fn record(chain: Chain, lane: u32) {
  keepState(chain, lane);
}

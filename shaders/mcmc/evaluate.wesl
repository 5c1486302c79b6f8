// A traced density at given points. Each is a chain of one iteration, which
// keeps the value, then the reported quantities, then the gradient.
import constants::{DIMENSION, LANES, VALUES};
import package::generated::density::{REPORTED, logDensity, report};
import package::lib::launch::launch;
import package::mcmc::chain::{chainAt, keep, state, work};

@compute @workgroup_size(LANES)
fn advance(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let chain = chainAt(launch.base + group.x, 0u);
  for (var i = lane; i < DIMENSION; i += LANES) {
    work[chain.work + i] = state[chain.state + i];
  }
  let value = logDensity(chain.work, chain.data, lane);
  if (lane == 0u) {
    keep(chain, 0u, value);
  }
  for (var i = lane; i < DIMENSION; i += LANES) {
    keep(chain, 1u + REPORTED + i, work[chain.work + VALUES + i]);
  }
  report(chain, lane, 1u);
}

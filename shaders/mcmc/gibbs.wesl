// The frame of a Gibbs sampler. The family gives `sweep` and `record`.
import constants::LANES;
import package::generated::family::{recordDraw, sweepOnce};
import package::lib::group::synchronise;
import package::lib::launch::launch;
import package::mcmc::chain::{chainAt, isKept, resumeIfUnfinished};

@compute @workgroup_size(LANES)
fn advance(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  for (var step = 0u; step < launch.budget; step++) {
    let chain = chainAt(launch.base + group.x, step);
    sweepOnce(chain, lane);
    synchronise();
    if (isKept(chain)) {
      recordDraw(chain, lane);
      synchronise();
    }
  }
  resumeIfUnfinished(lane);
}

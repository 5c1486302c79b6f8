// Resamples and refits without leaving the device: a workgroup for each replicate.
import constants::LANES;
import package::bootstrap::resample::{isWanted, resample};
import package::lib::group::broadcast;
import package::lib::launch::launch;
import package::lsq::levenberg_marquardt::minimise;
import package::lsq::state::{RUNNING, fits};

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let item = launch.base + group.x;
  if (!isWanted(item) || broadcast(lane, u32(fits[item].status > RUNNING)) == 1u) {
    return;
  }
  if (launch.done == 0u) {
    resample(item, lane);
  }
  minimise(item, lane);
}

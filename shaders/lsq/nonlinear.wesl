// Nonlinear least squares: a workgroup for each subject and start.
import constants::LANES;
import package::lib::launch::launch;
import package::lsq::levenberg_marquardt::minimise;

@compute @workgroup_size(LANES)
fn fit(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  minimise(launch.base + group.x, lane);
}

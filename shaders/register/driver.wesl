// The least-squares kernel's Levenberg-Marquardt, for warps. A warp's shader
// fills in the trial point's loss, score and normal matrix between these calls.
import package::lib::group::{broadcast, synchronise};
import package::lib::launch::{askToResume, launch};
import package::lsq::levenberg_marquardt::{advance, begin};
import package::lsq::state::{RUNNING, fits};

// For each fit, where up to four tables start in `settings`.
@group(0) @binding(8) var<storage, read> tables: array<vec4u>;

fn wantsTrial(item: u32, lane: u32, step: u32) -> bool {
  if (launch.done + step == 0u && lane == 0u) {
    begin(item);
  }
  synchronise();
  return broadcast(lane, u32(fits[item].status == RUNNING)) != 0u;
}

fn judgeTrial(item: u32, lane: u32) {
  synchronise();
  if (lane == 0u) {
    advance(item);
  }
}

fn pause(item: u32, lane: u32) {
  if (lane == 0u && fits[item].status == RUNNING) {
    askToResume();
  }
}

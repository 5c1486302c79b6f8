// Lays drawn blocks of residuals over a series, which may be folded into bins.
// Each bin gathers one row from each layer: see src/kernels/bootstrap/layers.ts.
// The stored series runs on for one block past its end, so no block wraps.
import constants::LANES;
import package::bootstrap::tally::{entryAt, gather};
import package::lsq::problem::{Problem, Resampling, data, scratch, settings};

// The residuals that land on any four rows, where -1 stands for no row.
fn residualsOn(plan: Resampling, tally: u32, rows: vec4f) -> vec4f {
  let each = vec4u(vec4i(max(rows, vec4f())));
  let at = plan.residuals + gather(tally, each / plan.blockLength) + each % plan.blockLength;
  let found = vec4f(settings[at.x], settings[at.y], settings[at.z], settings[at.w]);
  return select(vec4f(), found, rows >= vec4f());
}

// Leaves each bin's sum in scratch, from `first` on. A lane keeps to its own quads.
fn sumBlocks(problem: Problem, tally: u32, first: u32, lane: u32) {
  let plan = problem.resampling;
  for (var quad = lane; quad < problem.quads; quad += LANES) {
    scratch[first + quad] = vec4f();
  }
  for (var layer = 0u; layer < plan.layers; layer++) {
    var quad = lane;
    while (quad < problem.quads) {
      let rows = data[plan.members + layer * problem.quads + quad];
      if (rows.x >= -1.0) {
        scratch[first + quad] += residualsOn(plan, tally, rows);
        quad += LANES;
        continue;
      }
      // A run of adjacent rows: (-2, their block, their place in it, their quads).
      let run = vec4u(vec4i(rows));
      let end = min(quad + run.w, problem.quads);
      var at = plan.residuals + entryAt(tally + run.y) + run.z;
      for (; quad < end; quad += LANES) {
        scratch[first + quad] +=
          vec4f(settings[at], settings[at + 1u], settings[at + 2u], settings[at + 3u]);
        at += 4u * LANES;
      }
    }
  }
}

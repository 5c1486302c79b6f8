// Builds one replicate's weights or responses in the workgroup's scratch.
import constants::LANES;
import package::bootstrap::draw::{LANE, drawUnits, keyOf};
import package::bootstrap::tally::{entriesAt, entryAt, gather, tallies, tallyOf};
import package::lib::group::synchronise;
import package::lib::random::openStream;
import package::lsq::problem::{
  Problem, Resampling, data, problemOf, resampled, scratch, settings, sizes,
};

fn replicateOf(item: u32) -> u32 {
  return problemOf(item).resampling.firstReplicate + item % sizes.repeats;
}

// A problem's last workgroups may be more than the replicates asked for.
fn isWanted(item: u32) -> bool {
  return replicateOf(item) < tallies.replicates;
}

// The tally's entry for each row's unit.
fn drawnFor(plan: Resampling, tally: u32, quad: u32) -> vec4u {
  @if(CLUSTERED) return gather(tally, vec4u(vec4i(data[plan.members + quad])));
  @else return entriesAt(tally + 4u * quad);
}

fn residualsAt(plan: Resampling, rows: vec4u) -> vec4f {
  let at = plan.residuals + min(rows, vec4u(plan.rows - 1u));
  return vec4f(settings[at.x], settings[at.y], settings[at.z], settings[at.w]);
}

// The residuals that blocks put on four rows, where -1 stands for no row.
// The stored series runs on for one block past its end, so no block wraps.
fn blockResiduals(plan: Resampling, tally: u32, rows: vec4f) -> vec4f {
  let row = u32(i32(max(rows.x, 0.0)));
  let within = row % plan.blockLength;
  if (all(rows == f32(i32(row)) + vec4f(LANE)) && within + 3u < plan.blockLength) {
    let at = plan.residuals + entryAt(tally + row / plan.blockLength) + within;
    return vec4f(settings[at], settings[at + 1u], settings[at + 2u], settings[at + 3u]);
  }
  let each = vec4u(vec4i(max(rows, vec4f())));
  let at = plan.residuals + gather(tally, each / plan.blockLength) + each % plan.blockLength;
  let found = vec4f(settings[at.x], settings[at.y], settings[at.z], settings[at.w]);
  return select(vec4f(), found, rows >= vec4f());
}

fn newQuad(problem: Problem, tally: u32, replicate: u32, quad: u32) -> vec4f {
  let plan = problem.resampling;
  @if(CASES) {
    return vec4f(vec4i(drawnFor(plan, tally, quad))) * data[problem.weights + quad];
  }
  @elif(PARAMETRIC) {
    var drawn = data[problem.response + quad];
    for (var row = 4u * quad; row < min(4u * quad + 4u, plan.rows); row++) {
      let stream = openStream(keyOf(plan), replicate, row, 1u);
      let shape = settings[plan.residuals + row];
      drawn[row % 4u] = package::bootstrap::parametric::drawResponse(stream, drawn[row % 4u], shape);
    }
    return drawn;
  }
  @else {
    var error = vec4f();
    @if(WILD) {
      let sign = 2.0 * vec4f(vec4i(drawnFor(plan, tally, quad))) - 1.0;
      error = sign * residualsAt(plan, 4u * quad + LANE);
    }
    @elif(BLOCKS) {
      // In a folded series each bin gathers a row from each layer.
      for (var layer = 0u; layer < plan.layers; layer++) {
        error += blockResiduals(plan, tally, data[plan.members + layer * problem.quads + quad]);
      }
    }
    @else {
      error = residualsAt(plan, drawnFor(plan, tally, quad));
    }
    return data[problem.response + quad] + data[plan.scale + quad] * error;
  }
}

fn resample(item: u32, lane: u32) {
  let problem = problemOf(item);
  let tally = tallyOf(item);
  let replicate = replicateOf(item);
  let first = resampled(item);
  @if(!PARAMETRIC) drawUnits(problem.resampling, tally, replicate, lane);
  for (var quad = lane; quad < problem.quads; quad += LANES) {
    scratch[first + quad] = newQuad(problem, tally, replicate, quad);
  }
  synchronise();
}

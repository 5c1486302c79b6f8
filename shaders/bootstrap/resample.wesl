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

fn newQuad(problem: Problem, item: u32, tally: u32, replicate: u32, quad: u32) -> vec4f {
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
      error = scratch[resampled(item) + quad];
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
  @if(BLOCKS && !CASES) package::bootstrap::blocks::sumBlocks(problem, tally, first, lane);
  for (var quad = lane; quad < problem.quads; quad += LANES) {
    scratch[first + quad] = newQuad(problem, item, tally, replicate, quad);
  }
  synchronise();
}

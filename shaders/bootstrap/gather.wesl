// For each replicate, the sums of a few columns over the rows drawn. It makes
// the draws of draw.wesl, but adds each row as it comes instead of counting it.
// A row is FOURS vec4s, and a row of zeros follows the last.
import constants::{FOURS, LANES};
import package::bootstrap::draw::{LANE, choose, keyOf};
import package::bootstrap::resample::{isWanted, replicateOf};
import package::lib::group::groupSum4;
import package::lib::launch::launch;
import package::lib::threefry::{Blocks, threefry4};
import package::lsq::problem::{data, problemOf};

@group(0) @binding(4) var<storage, read_write> results: array<vec4f>;

fn sumDrawn(item: u32, lane: u32) {
  let table = problemOf(item).columns;
  let plan = problemOf(item).resampling;
  let replicate = vec4u(replicateOf(item));
  let quads = (plan.units + 3u) / 4u;
  var totals: array<vec4f, FOURS>;
  for (var first = 4u * lane; first < quads; first += 4u * LANES) {
    let bits = threefry4(keyOf(plan), Blocks(first + LANE, replicate, vec4u(), vec4u()));
    let words = array<vec4u, 4>(bits.a, bits.b, bits.c, bits.d);
    for (var w = 0u; w < 4u; w++) {
      let chosen = choose(plan, min(first + w, quads - 1u), words[w]);
      let exists = vec4i(4u * (first + w) + LANE) < vec4i(i32(plan.units));
      let at = table + select(vec4u(plan.units), chosen, exists) * FOURS;
      for (var k = 0u; k < FOURS; k++) {
        totals[k] += (data[at.x + k] + data[at.y + k]) + (data[at.z + k] + data[at.w + k]);
      }
    }
  }
  for (var k = 0u; k < FOURS; k++) {
    let total = groupSum4(lane, totals[k]);
    if (lane == 0u) {
      results[item * FOURS + k] = total;
    }
  }
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let item = launch.base + group.x;
  if (isWanted(item)) {
    sumDrawn(item, lane);
  }
}

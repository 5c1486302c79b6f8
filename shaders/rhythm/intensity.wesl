// Counts minutes by intensity, and changes between activity and rest. A workgroup takes a day.
import constants::{LANES, MARGIN};
import package::lib::group::groupSum4;
import package::lib::launch::launch;
import package::rhythm::minutes::{DAY, minutes, STRIDE};

// For each day: 0, and the least values of light, moderate and vigorous activity.
@group(0) @binding(1) var<storage, read> cuts: array<vec4f>;
@group(0) @binding(2) var<storage, read_write> tallies: array<vec4f>;

// For each day: the minutes that are present, and at least light, moderate and vigorous; then the
// pairs of a minute and the next that go inactive to inactive, to active, active to inactive, to active.
@compute @workgroup_size(LANES)
fn tally(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let day = launch.base + group.x;
  let least = cuts[day];
  var levels = vec4f();
  var pairs = vec4f();
  for (var minute = lane; minute < DAY; minute += LANES) {
    let at = day * STRIDE + MARGIN + minute;
    let now = select(vec4f(), vec4f(1.0), vec4f(minutes[at]) >= least);
    let next = select(vec4f(), vec4f(1.0), vec4f(minutes[at + 1u]) >= least);
    levels += now;
    let states = vec2f(next.x - next.y, next.y);
    pairs += vec4f((now.x - now.y) * states, now.y * states);
  }
  let levelTotals = groupSum4(lane, levels);
  let pairTotals = groupSum4(lane, pairs);
  if (lane == 0u) {
    tallies[2u * day] = levelTotals;
    tallies[2u * day + 1u] = pairTotals;
  }
}

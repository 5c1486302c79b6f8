// M10 and L5 of the average day, for each resample of whole days.
// A problem's rows are days; its columns are each bin's sum, then each bin's count.
import constants::LANES;
import package::bootstrap::resample::{isWanted, resample};
import package::lib::group::{sumOf, synchronise};
import package::lib::launch::launch;
import package::lib::limits::HUGE;
import package::lsq::problem::{data, problemOf, scratch, settings, spareScratch, weightAt};

// M10, its start, L5, its start. A start is -1 if no window has data.
@group(0) @binding(4) var<storage, read_write> results: array<vec4f>;

// Each bin becomes (mean, 1), or (0, 0) if no day drawn has it.
fn averageDay(item: u32, bins: u32, lane: u32) {
  let problem = problemOf(item);
  for (var bin = lane; bin < bins; bin += LANES) {
    var sum = vec4f();
    var count = vec4f();
    for (var quad = 0u; quad < problem.quads; quad++) {
      let drawn = weightAt(problem, item, quad);
      sum += drawn * data[problem.columns + bin * problem.quads + quad];
      count += drawn * data[problem.columns + (bins + bin) * problem.quads + quad];
    }
    let epochs = sumOf(count);
    scratch[spareScratch(item) + bin] = vec4f(sumOf(sum) / max(epochs, 1.0), min(epochs, 1.0), 0.0, 0.0);
  }
}

// The first window, wrapping past midnight, with the largest mean times `sign`.
fn extremeWindow(day: u32, bins: u32, width: u32, sign: f32) -> vec2f {
  var window = vec4f();
  for (var bin = 0u; bin < width; bin++) {
    window += scratch[day + bin];
  }
  var best = -HUGE;
  var start = -1.0;
  for (var bin = 0u; bin < bins; bin++) {
    let mean = sign * window.x / max(window.y, 1.0);
    if (window.y > 0.5 && mean > best) {
      best = mean;
      start = f32(bin);
    }
    let end = bin + width;
    window += scratch[day + select(end, end - bins, end >= bins)] - scratch[day + bin];
  }
  return vec2f(sign * best, start);
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let item = launch.base + group.x;
  if (!isWanted(item)) {
    return;
  }
  // Bins in the day, in the most active window, and in the least active.
  let at = problemOf(item).start;
  let bins = u32(settings[at]);
  resample(item, lane);
  averageDay(item, bins, lane);
  synchronise();
  if (lane == 0u) {
    let most = extremeWindow(spareScratch(item), bins, u32(settings[at + 1u]), 1.0);
    let least = extremeWindow(spareScratch(item), bins, u32(settings[at + 2u]), -1.0);
    results[item] = vec4f(most, least);
  }
}

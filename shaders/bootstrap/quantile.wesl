// For each replicate, the two order statistics around a quantile of the response.
// Weights are whole counts. Bisection needs no sorting and no further memory.
import constants::LANES;
import package::bootstrap::resample::{isWanted, resample};
import package::lib::group::{groupMax4, groupSum, sumOf};
import package::lib::launch::launch;
import package::lib::limits::HUGE;
import package::lsq::problem::{problemOf, responseAt, weightAt};

struct Shape { probability: f32 }

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(4) var<storage, read_write> results: array<vec4f>;

// How many values are at most the cut, and the nearest on each side of it.
struct Split { count: f32, below: f32, above: f32 }

fn largestOf(four: vec4f) -> f32 {
  let pairs = max(four, four.zwxy);
  return max(pairs.x, pairs.y);
}

fn splitAt(item: u32, cut: f32, lane: u32) -> Split {
  let problem = problemOf(item);
  var count = vec4f();
  var below = vec4f(-HUGE);
  var above = vec4f(HUGE);
  for (var quad = lane; quad < problem.quads; quad += LANES) {
    let weight = weightAt(problem, item, quad);
    let value = responseAt(problem, item, quad);
    let isLow = value <= vec4f(cut);
    let isDrawn = weight > vec4f();
    count += select(vec4f(), weight, isLow);
    below = max(below, select(vec4f(-HUGE), value, isLow & isDrawn));
    above = min(above, select(vec4f(HUGE), value, !isLow & isDrawn));
  }
  let nearest = groupMax4(lane, vec4f(largestOf(below), largestOf(-above), 0.0, 0.0));
  return Split(groupSum(lane, sumOf(count)), nearest.x, -nearest.y);
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let item = launch.base + group.x;
  if (!isWanted(item)) {
    return;
  }
  resample(item, lane);
  let whole = splitAt(item, HUGE, lane);
  // Counted from 1, as in R's default definition.
  let rank = floor((whole.count - 1.0) * shape.probability) + 1.0;
  var low = splitAt(item, -HUGE, lane).above;
  var high = whole.below;
  // Each pass halves the range, and moves an end onto a value.
  for (var step = 0u; step < 2200u && low < high; step++) {
    let middle = 0.5 * low + 0.5 * high;
    let split = splitAt(item, select(low, middle, middle < high), lane);
    if (split.count >= rank) {
      high = split.below;
    } else {
      low = split.above;
    }
  }
  let at = splitAt(item, low, lane);
  let next = select(at.above, low, at.count > rank || rank >= whole.count);
  if (lane == 0u) {
    results[item] = vec4f(low, next, rank, whole.count);
  }
}

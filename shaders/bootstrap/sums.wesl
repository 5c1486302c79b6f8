// For each replicate and column, the sum of weight x response x column.
import constants::LANES;
import package::bootstrap::resample::{isWanted, resample};
import package::lib::group::{groupSum, sumOf};
import package::lib::launch::launch;
import package::lsq::problem::{data, problemOf, responseAt, weightAt};

struct Shape { width: u32 }

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(4) var<storage, read_write> results: array<f32>;

fn columnSum(item: u32, column: u32, lane: u32) -> f32 {
  let problem = problemOf(item);
  let first = problem.columns + column * problem.quads;
  var total = vec4f();
  for (var quad = lane; quad < problem.quads; quad += LANES) {
    total += weightAt(problem, item, quad) * responseAt(problem, item, quad) * data[first + quad];
  }
  return groupSum(lane, sumOf(total));
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let item = launch.base + group.x;
  if (!isWanted(item)) {
    return;
  }
  resample(item, lane);
  for (var column = 0u; column < shape.width; column++) {
    let total = columnSum(item, column, lane);
    if (lane == 0u) {
      results[item * shape.width + column] = total;
    }
  }
}

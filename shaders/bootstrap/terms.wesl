// For each replicate, weighted sums of traced terms. Their column 0 is the response.
import constants::{COLUMNS, LANES, TERMS};
import package::bootstrap::resample::{isWanted, resample};
import package::generated::model::{Columns, Outputs, Parameters, outputs, prepare};
import package::lib::group::{groupSum, sumOf};
import package::lib::launch::launch;
import package::lsq::problem::{data, problemOf, responseAt, weightAt};

@group(0) @binding(4) var<storage, read_write> results: array<f32>;

fn sumTerms(item: u32, lane: u32) {
  let problem = problemOf(item);
  let prepared = prepare(Parameters());
  var totals: Outputs;
  for (var quad = lane; quad < problem.quads; quad += LANES) {
    var columns: Columns;
    columns[0] = responseAt(problem, item, quad);
    for (var c = 1u; c < COLUMNS; c++) {
      columns[c] = data[problem.columns + (c - 1u) * problem.quads + quad];
    }
    let terms = outputs(prepared, columns);
    let weight = weightAt(problem, item, quad);
    for (var k = 0u; k < TERMS; k++) {
      totals[k] += select(vec4f(), weight * terms[k], weight > vec4f());
    }
  }
  for (var k = 0u; k < TERMS; k++) {
    let total = groupSum(lane, sumOf(totals[k]));
    if (lane == 0u) {
      results[item * TERMS + k] = total;
    }
  }
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let item = launch.base + group.x;
  if (isWanted(item)) {
    resample(item, lane);
    sumTerms(item, lane);
  }
}

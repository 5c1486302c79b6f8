// The wrapped normal's sum over winding vectors j, a thread for each row.
// The search goes depth first along the Cholesky factor, nearest winding first,
// and leaves a branch once it is too far behind the best candidate so far.
import constants::{LANES, P};
import package::lib::elementary::{exp, log};
import package::lib::launch::launch;
import package::lib::limits::HUGE;
import package::lib::trigonometry::TWO_PI;

// A candidate this far behind in squared distance has weight 2e-9, or 7e-13.
@if(F64) const MARGIN = 56.0;
@else const MARGIN = 40.0;
const PAIRS = P * (P + 1u) / 2u;

// For each row, its model's number and then its P deviations from the mean.
@group(0) @binding(0) var<storage, read> rows: array<f32>;
// For each model, each column's largest winding and then the rows of L.
@group(0) @binding(1) var<storage, read> models: array<f32>;
// For each row: log sum exp(-distance / 2), and the nearest winding
// (NEAREST) or the mean winding and the lower triangle of their covariance.
@group(0) @binding(2) var<storage, read_write> sums: array<f32>;

// A search enters and leaves each node of the tree of windings at most once.
fn mostSteps(model: u32) -> u32 {
  var width = 1.0;
  var nodes = 1.0;
  for (var level = 0u; level < P; level++) {
    width = min(width * (2.0 * models[model + level] + 1.0), 1e9);
    nodes += width;
  }
  return 2u * u32(min(nodes, 1e9));
}

fn searchRow(row: u32) {
  let first = row * (P + 1u) + 1u;
  let model = u32(rows[first - 1u]) * (P + P * P);
  // For each level: z = L^-1 (e + 2 pi j), and the squared distance before it.
  var z = array<f32, P>();
  var before = array<f32, P>();
  var offset = array<f32, P>();
  var winding = array<f32, P>();
  // The next windings to try, above and below those that are done.
  var above = array<f32, P>();
  var below = array<f32, P>();
  var means = array<f32, P>();
  // Their products are too many for a local array, so they are summed in place.
  @if(NEAREST) let at = row * (1u + P);
  @else let at = row * (1u + P + PAIRS);
  let products = at + 1u + P;
  var best = HUGE;
  var total = 0.0;
  var level = 0u;
  var isNew = true;
  let steps = mostSteps(model);
  for (var step = 0u; step < steps; step++) {
    let factor = model + P + level * P;
    let reach = models[model + level];
    if (isNew) {
      var rest = rows[first + level];
      for (var k = 0u; k < level; k++) {
        rest -= models[factor + k] * z[k];
      }
      offset[level] = rest;
      below[level] = clamp(floor(-rest / TWO_PI), -reach - 1.0, reach);
      above[level] = below[level] + 1.0;
      isNew = false;
    }
    let up = select(HUGE, abs(offset[level] + TWO_PI * above[level]), above[level] <= reach);
    let down = select(HUGE, abs(offset[level] + TWO_PI * below[level]), below[level] >= -reach);
    let isUp = up < down;
    let j = select(below[level], above[level], isUp);
    let scaled = (offset[level] + TWO_PI * j) / models[factor + level];
    let squared = before[level] + scaled * scaled;
    @if(NEAREST) let bound = best;
    @else let bound = best + MARGIN;
    if (!(min(up, down) < 1e30 && squared < bound)) {
      if (level == 0u) {
        break;
      }
      level--;
      continue;
    }
    above[level] += select(0.0, 1.0, isUp);
    below[level] -= select(1.0, 0.0, isUp);
    winding[level] = j;
    z[level] = scaled;
    if (level + 1u < P) {
      level++;
      before[level] = squared;
      isNew = true;
      continue;
    }
    // A streaming sum, with weights relative to the best candidate.
    var lesser = 0.0;
    @if(!NEAREST) {
      if (total > 0.0 && best - squared < MARGIN) {
        lesser = exp(-0.5 * abs(best - squared));
      }
    }
    let shrink = select(1.0, lesser, squared < best);
    let weight = select(lesser, 1.0, squared < best);
    best = min(best, squared);
    total = shrink * total + weight;
    for (var a = 0u; a < P; a++) {
      means[a] = shrink * means[a] + weight * winding[a];
      @if(!NEAREST) {
        for (var b = 0u; b <= a; b++) {
          let pair = products + a * (a + 1u) / 2u + b;
          sums[pair] = shrink * sums[pair] + weight * winding[a] * winding[b];
        }
      }
    }
  }
  sums[at] = log(total) - 0.5 * best;
  for (var a = 0u; a < P; a++) {
    means[a] /= total;
    sums[at + 1u + a] = means[a];
    @if(!NEAREST) {
      for (var b = 0u; b <= a; b++) {
        let pair = products + a * (a + 1u) / 2u + b;
        sums[pair] = sums[pair] / total - means[a] * means[b];
      }
    }
  }
}

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let row = launch.base + id.x;
  if (row < launch.count) {
    searchRow(row);
  }
}

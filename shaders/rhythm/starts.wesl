// Starts for the extended cosinor: a grid search on a day of 48 bins.
// A workgroup for each subject; a vec4 holds the four values of beta.
import constants::{BINS, LANES, WIDTHS};
import package::lib::launch::launch;
import package::lib::limits::HUGE;

// The weights sum to 1 and the response has mean 0.
struct Day { leastMinimum: f32, weights: array<f32, BINS>, weighted: array<f32, BINS> }

// The best cell so far for each beta.
struct Cell { loss: vec4f, minimum: vec4f, amplitude: vec4f, width: vec4f, peak: vec4f }

@group(0) @binding(0) var<storage, read> days: array<Day>;
// The sigmoid for each width, at each distance from the peak.
@group(0) @binding(1) var<storage, read> shapes: array<vec4f>;
@group(0) @binding(2) var<storage, read_write> cells: array<Cell>;

const HALF = BINS / 2u;
var<workgroup> byPeak: array<Cell, HALF>;

fn better(a: Cell, b: Cell) -> Cell {
  let takeB = b.loss < a.loss;
  return Cell(
    select(a.loss, b.loss, takeB),
    select(a.minimum, b.minimum, takeB),
    select(a.amplitude, b.amplitude, takeB),
    select(a.width, b.width, takeB),
    select(a.peak, b.peak, takeB),
  );
}

// Regresses y on a sigmoid s, given the weighted sums of s, s^2 and s y.
// If that breaks the minimum's bound, it regresses from the bound.
fn regress(mean: vec4f, square: vec4f, product: vec4f, least: vec4f) -> Cell {
  let slope = product / max(square - mean * mean, vec4f(1e-6));
  let fromBound = max(product - least * mean, vec4f()) / max(square, vec4f(1e-6));
  let a = select(slope, fromBound, -slope * mean < least);
  let m = max(-slope * mean, least);
  let loss = m * m + a * (2.0 * m * mean + a * square - 2.0 * product);
  return Cell(loss, m, a, vec4f(), vec4f());
}

// The best cell with this peak or the opposite one.
fn bestWidth(item: u32, peak: u32) -> Cell {
  // The curve is even about its peak, so bins at equal distances are pooled.
  var weights: array<vec4f, HALF>;
  var weighted: array<vec4f, HALF>;
  for (var d = 0u; d < HALF; d++) {
    let after = (peak + d) % BINS;
    let before = (peak + BINS - 1u - d) % BINS;
    weights[d] = vec4f(days[item].weights[after] + days[item].weights[before]);
    weighted[d] = vec4f(days[item].weighted[after] + days[item].weighted[before]);
  }
  let least = vec4f(days[item].leastMinimum);
  var best = Cell(vec4f(HUGE), vec4f(), vec4f(), vec4f(), vec4f());
  for (var width = 0u; width < WIDTHS; width++) {
    let shape = width * HALF;
    var mean = vec4f();
    var square = vec4f();
    var product = vec4f();
    for (var d = 0u; d < HALF; d++) {
      let s = shapes[shape + d];
      let share = weights[d] * s;
      mean += share;
      square += share * s;
      product += weighted[d] * s;
    }
    // The opposite peak with the rest of the day as its width has the sigmoid 1 - s.
    // Only one of the two has a positive slope.
    let isOpposite = product < vec4f();
    var cell = regress(
      select(mean, 1.0 - mean, isOpposite),
      select(square, 1.0 - 2.0 * mean + square, isOpposite),
      abs(product),
      least,
    );
    cell.width = select(vec4f(f32(width)), vec4f(f32(WIDTHS - 1u - width)), isOpposite);
    cell.peak = select(vec4f(f32(peak)), vec4f(f32(peak + HALF)), isOpposite);
    best = better(best, cell);
  }
  return best;
}

@compute @workgroup_size(LANES)
fn search(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let item = launch.base + group.x;
  for (var peak = lane; peak < HALF; peak += LANES) {
    byPeak[peak] = bestWidth(item, peak);
  }
  workgroupBarrier();
  if (lane == 0u) {
    var best = byPeak[0];
    for (var peak = 1u; peak < HALF; peak++) {
      best = better(best, byPeak[peak]);
    }
    cells[item] = best;
  }
}

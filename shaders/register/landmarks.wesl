// One curve's replicate within subjects (Wang and Gasser, 1998, 4.1): resample its
// residuals, smooth, and either find its landmarks or read it at given times.
// src/kernels/register/landmarks.ts lays out the tables of weights.
import constants::{LANES, ROWS};
import package::bootstrap::resample::{isWanted, replicateOf, resample};
import package::lib::group::{sumOf, synchronise};
import package::lib::launch::launch;
import package::lib::limits::HUGE;
import package::lsq::problem::{data, problemOf, resampled, scratch, settings, spareScratch};

const MISSING = -1.0;
// A table's description: offset and width in quads, first time, step in time, sign,
// and for a percentage point (sign 0) its share and its two extrema.
// For an extremum a share of 1 lets the window's ends count.
const DESCRIPTION = 8u;

struct Shape { width: u32 }

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(4) var<storage, read_write> results: array<f32>;

fn whole(at: u32) -> u32 {
  return u32(i32(settings[at]));
}

// A row of weights starts with a quad that holds the first quad of values it meets.
fn smoothRow(item: u32, table: u32, row: u32) -> f32 {
  let width = whole(table + 1u);
  let weights = problemOf(item).columns + whole(table) + row * (width + 1u);
  let values = resampled(item) + u32(i32(data[weights].x));
  var total = vec4f();
  for (var q = 0u; q < width; q++) {
    total += data[weights + 1u + q] * scratch[values + q];
  }
  return sumOf(total);
}

fn rowOf(table: u32, time: f32) -> f32 {
  return clamp((time - settings[table + 2u]) / settings[table + 3u], 0.0, f32(ROWS) - 1.001);
}

fn smoothAt(item: u32, table: u32, time: f32) -> f32 {
  let place = rowOf(table, time);
  let row = u32(i32(place));
  let low = smoothRow(item, table, row);
  return low + (place - floor(place)) * (smoothRow(item, table, row + 1u) - low);
}

// The highest interior maximum of sign x the estimate, refined by a parabola.
fn extremum(rows: u32, sign: f32, endsCount: bool) -> f32 {
  var best = -HUGE;
  var place = MISSING;
  if (endsCount) {
    let ends = sign * vec2f(scratch[rows].x, scratch[rows + ROWS - 1u].x);
    best = max(ends.x, ends.y);
    place = select(0.0, f32(ROWS - 1u), ends.y > ends.x);
  }
  for (var row = 1u; row + 1u < ROWS; row++) {
    let height = sign * scratch[rows + row].x;
    let rise = height - sign * scratch[rows + row - 1u].x;
    let fall = height - sign * scratch[rows + row + 1u].x;
    if (height > best && rise > 0.0 && fall >= 0.0) {
      best = height;
      place = f32(row) + 0.5 * (rise - fall) / (rise + fall);
    }
  }
  return place;
}

// The first crossing of p f(left) + (1 - p) f(right) between two extrema.
fn crossing(item: u32, table: u32) -> f32 {
  let left = results[item * shape.width + whole(table + 6u)];
  let right = results[item * shape.width + whole(table + 7u)];
  if (left == MISSING || right <= left) {
    return MISSING;
  }
  let share = settings[table + 5u];
  let level = share * smoothAt(item, table, left) + (1.0 - share) * smoothAt(item, table, right);
  let rows = spareScratch(item);
  for (var row = u32(i32(rowOf(table, left))); f32(row) <= rowOf(table, right); row++) {
    let before = scratch[rows + row].x - level;
    let after = scratch[rows + row + 1u].x - level;
    if ((before < 0.0) != (after < 0.0)) {
      return f32(row) + before / (before - after);
    }
  }
  return MISSING;
}

fn locate(item: u32, lane: u32) {
  for (var mark = 0u; mark < shape.width; mark++) {
    let table = problemOf(item).start + DESCRIPTION * mark;
    for (var row = lane; row < ROWS; row += LANES) {
      scratch[spareScratch(item) + row] = vec4f(smoothRow(item, table, row));
    }
    synchronise();
    if (lane == 0u) {
      var place = MISSING;
      if (settings[table + 4u] == 0.0) {
        place = crossing(item, table);
      } else {
        place = extremum(spareScratch(item), settings[table + 4u], settings[table + 5u] > 0.0);
      }
      let time = settings[table + 2u] + place * settings[table + 3u];
      results[item * shape.width + mark] = select(time, MISSING, place == MISSING);
    }
    synchronise();
  }
}

// The problem's `penalty` holds each replicate's times.
fn readOff(item: u32, lane: u32) {
  let problem = problemOf(item);
  for (var k = lane; k < shape.width; k += LANES) {
    let time = settings[problem.penalty + replicateOf(item) * shape.width + k];
    results[item * shape.width + k] = smoothAt(item, problem.start, time);
  }
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let item = launch.base + group.x;
  if (!isWanted(item)) {
    return;
  }
  resample(item, lane);
  @if(LOCATE) locate(item, lane);
  @else readOff(item, lane);
}

// E prod_t |h_t|^2q with the first two moments of h, by a recursion over v in {0..q}^T.
// A round is one level |v|, and a thread is one cell of one subject. A cell holds the
// columns of R and of P, and then d. Only two levels are kept.
import constants::{LANES, QUADS, TIMES};
import package::lib::launch::launch;

struct Sizes { width: u32, levels: u32 }

const ORDER = 2u * TIMES;
const MATRIX = ORDER * QUADS;
const CELL = 2u * MATRIX + 1u;

@group(0) @binding(0) var<uniform> sizes: Sizes;
// For each level and cell, the place of v - e_t in the level before, or -1.
@group(0) @binding(1) var<storage, read> parents: array<i32>;
// For each subject: the rows of C, each over the root of s_t; m; the identity.
@group(0) @binding(2) var<storage, read> factors: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> cells: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> last: array<vec4f>;

// Adds (c1 c1' + c2 c2') times each column of the parent's R and P.
fn accumulate(cell: u32, parent: u32, rows: u32) {
  for (var column = 0u; column < 2u * MATRIX; column += QUADS) {
    var u = 0.0;
    var v = 0.0;
    for (var k = 0u; k < QUADS; k++) {
      u += dot(factors[rows + k], cells[parent + column + k]);
      v += dot(factors[rows + QUADS + k], cells[parent + column + k]);
    }
    for (var k = 0u; k < QUADS; k++) {
      cells[cell + column + k] += u * factors[rows + k] + v * factors[rows + QUADS + k];
    }
  }
}

@compute @workgroup_size(LANES)
fn level(@builtin(global_invocation_id) id: vec3u) {
  let item = launch.base + id.x;
  if (item >= launch.count) { return; }
  let subject = item / sizes.width;
  let place = item % sizes.width;
  let links = TIMES * (launch.round * sizes.width + place);
  var isCell = launch.round == 0u && place == 0u;
  for (var t = 0u; t < TIMES; t++) { isCell = isCell || parents[links + t] >= 0; }
  if (!isCell) { return; }
  let side = launch.round % 2u;
  let cell = CELL * ((2u * subject + side) * sizes.width + place);
  let before = CELL * (2u * subject + 1u - side) * sizes.width;
  let rows = subject * (2u * MATRIX + QUADS);
  let m = rows + MATRIX;
  let identity = m + QUADS;
  for (var e = 0u; e < CELL; e++) { cells[cell + e] = vec4f(); }
  for (var t = 0u; t < TIMES; t++) {
    let parent = parents[links + t];
    if (parent >= 0) { accumulate(cell, before + CELL * u32(parent), rows + 2u * t * QUADS); }
  }
  var trace = 0.0;
  for (var e = 0u; e < MATRIX; e++) {
    trace += dot(factors[identity + e], cells[cell + e] + cells[cell + MATRIX + e]);
  }
  let d = select(trace / (2.0 * f32(max(launch.round, 1u))), 1.0, launch.round == 0u);
  for (var column = 0u; column < MATRIX; column += QUADS) {
    var along = 0.0;
    for (var k = 0u; k < QUADS; k++) {
      cells[cell + column + k] += d * factors[identity + column + k];
      along += dot(factors[m + k], cells[cell + column + k]);
    }
    for (var k = 0u; k < QUADS; k++) {
      cells[cell + MATRIX + column + k] += along * factors[m + k];
    }
  }
  cells[cell + 2u * MATRIX] = vec4f(d);
  if (launch.round + 1u == sizes.levels) {
    for (var e = 0u; e < CELL; e++) { last[CELL * subject + e] = cells[cell + e]; }
  }
}

// Weighted linear least squares by QR, a workgroup for each subject.
// Modified Gram-Schmidt on [X y] is as stable as Householder's (Bjorck, 1967).
import constants::{LANES, PARAMETERS};
import package::lib::group::{groupSum4, sumOf};
import package::lib::launch::{launch, scratchSlot};
import package::lib::limits::isFinite;

const PAIRS = PARAMETERS * (PARAMETERS + 1u) / 2u;
const NO_WEIGHTS = 0xffffffffu;
// A column is dropped if the earlier ones leave less than this of its square.
@if(F64) const RANK_TOLERANCE = 1e-23;
@else const RANK_TOLERANCE = 1e-10;

// Offsets into `data`. The design is row-major, and padded to whole quads of rows.
struct Problem { rows: u32, design: u32, response: u32, weights: u32 }

// X = Q U with orthogonal columns q_j and a unit upper triangular U.
struct Solution {
  // 0: never ran. 1: solved. 2: overflow.
  status: f32,
  // |y|^2 and the residual sum of squares.
  total: f32,
  rss: f32,
  // The largest variance inflation: |x_j|^2 (X'X)^-1_jj.
  inflation: f32,
  coefficients: array<f32, PARAMETERS>,
  // The diagonal of (X'X)^-1; 0 for a dropped column.
  variances: array<f32, PARAMETERS>,
  // Column after column: U, then its inverse, with 1 / |q_j|^2 on the diagonal.
  factor: array<f32, PAIRS>,
}

struct Sizes { mostQuads: u32 }

@group(0) @binding(0) var<uniform> sizes: Sizes;
@group(0) @binding(1) var<storage, read> problems: array<Problem>;
@group(0) @binding(2) var<storage, read> data: array<f32>;
@group(0) @binding(3) var<storage, read_write> solutions: array<Solution>;
// A lane touches only its own rows, so these need no barrier.
@group(0) @binding(4) var<storage, read_write> columns: array<vec4f>;

fn above(row: u32, column: u32) -> u32 {
  return column * (column + 1u) / 2u + row;
}

// Copies sqrt(w) [X y] into columns.
fn loadColumns(problem: Problem, first: u32, quads: u32, lane: u32) {
  for (var quad = lane; quad < quads; quad += LANES) {
    let exists = 4u * quad + vec4u(0u, 1u, 2u, 3u) < vec4u(problem.rows);
    var root = select(vec4f(), vec4f(1.0), exists);
    if (problem.weights != NO_WEIGHTS) {
      let at = problem.weights + 4u * quad;
      root *= sqrt(vec4f(data[at], data[at + 1u], data[at + 2u], data[at + 3u]));
    }
    let row = problem.design + 4u * quad * PARAMETERS;
    for (var j = 0u; j < PARAMETERS; j++) {
      let x = vec4f(
        data[row + j],
        data[row + (j + PARAMETERS)],
        data[row + (j + 2u * PARAMETERS)],
        data[row + (j + 3u * PARAMETERS)],
      );
      columns[first + j * quads + quad] = root * x;
    }
    let at = problem.response + 4u * quad;
    let y = vec4f(data[at], data[at + 1u], data[at + 2u], data[at + 3u]);
    columns[first + PARAMETERS * quads + quad] = root * y;
  }
}

// Columns j to j + 3, of which the response stands for any that do not exist.
fn fourFrom(j: u32) -> vec4u {
  return min(j + vec4u(0u, 1u, 2u, 3u), vec4u(PARAMETERS));
}

// Takes multiples of q from four columns, and returns their products with the next q.
fn reduce(four: vec4u, multiples: vec4f, q: u32, next: u32, quads: u32, lane: u32) -> vec4f {
  var totals: array<vec4f, 4>;
  var starts: array<u32, 4>;
  var factors: array<vec4f, 4>;
  for (var i = 0u; i < 4u; i++) {
    starts[i] = four[i];
    factors[i] = vec4f(multiples[i]);
  }
  for (var quad = lane; quad < quads; quad += LANES) {
    let pivot = columns[q + quad];
    var rests: array<vec4f, 4>;
    for (var i = 0u; i < 4u; i++) {
      rests[i] = columns[starts[i] + quad] - factors[i] * pivot;
    }
    for (var i = 0u; i < 4u; i++) {
      columns[starts[i] + quad] = rests[i];
    }
    let nextPivot = columns[next + quad];
    for (var i = 0u; i < 4u; i++) {
      totals[i] += rests[i] * nextPivot;
    }
  }
  let mine = vec4f(sumOf(totals[0]), sumOf(totals[1]), sumOf(totals[2]), sumOf(totals[3]));
  return groupSum4(lane, mine);
}

// Entry (k, j) of [U, Q'y / |q|^2].
fn record(item: u32, k: u32, j: u32, entry: f32) {
  if (j < PARAMETERS) {
    solutions[item].factor[above(k, j)] = entry;
  } else {
    solutions[item].coefficients[k] = entry;
  }
}

@compute @workgroup_size(LANES)
fn solve(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let item = launch.base + group.x;
  let quads = (problems[item].rows + 3u) / 4u;
  let first = scratchSlot(item) * (PARAMETERS + 1u) * sizes.mostQuads;
  let solution = &solutions[item];
  loadColumns(problems[item], first, quads, lane);

  // Each column's product with q_k, and its square, which grows by Pythagoras.
  var inner: array<f32, PARAMETERS + 4u>;
  var squares: array<f32, PARAMETERS + 4u>;
  for (var j = 0u; j <= PARAMETERS; j += 4u) {
    let products = reduce(first + fourFrom(j) * quads, vec4f(), first, first, quads, lane);
    for (var i = 0u; i < 4u; i++) {
      inner[j + i] = products[i];
    }
  }
  for (var k = 0u; k < PARAMETERS; k++) {
    squares[k] += inner[k];
    var inverseSquare = 0.0;
    if (inner[k] > RANK_TOLERANCE * squares[k]) {
      inverseSquare = 1.0 / inner[k];
    }
    let q = first + k * quads;
    for (var j = k + 1u; j <= PARAMETERS; j += 4u) {
      let four = fourFrom(j);
      let before = vec4f(inner[four.x], inner[four.y], inner[four.z], inner[four.w]);
      let multiples = before * inverseSquare;
      let after = reduce(first + four * quads, multiples, q, q + quads, quads, lane);
      for (var i = 0u; i < 4u; i++) {
        squares[j + i] += multiples[i] * before[i];
        inner[j + i] = after[i];
        if (lane == 0u) {
          record(item, k, four[i], multiples[i]);
        }
      }
    }
    if (lane == 0u) {
      record(item, k, k, inverseSquare);
    }
  }
  squares[PARAMETERS] += inner[PARAMETERS];
  if (lane == 0u) {
    backSubstitute(item);
    var size = squares[PARAMETERS];
    for (var j = 0u; j < PARAMETERS; j++) {
      (*solution).inflation = max((*solution).inflation, squares[j] * (*solution).variances[j]);
      size += squares[j] + abs((*solution).coefficients[j]) + (*solution).variances[j];
    }
    (*solution).rss = inner[PARAMETERS];
    (*solution).total = squares[PARAMETERS];
    (*solution).status = select(2.0, 1.0, isFinite(size));
  }
}

// Solves U b = Q'y / |q|^2, inverts U in place, and sums the variances.
fn backSubstitute(item: u32) {
  let solution = &solutions[item];
  for (var back = 1u; back <= PARAMETERS; back++) {
    let j = PARAMETERS - back;
    for (var i = 0u; i < j; i++) {
      (*solution).coefficients[i] -= (*solution).factor[above(i, j)] * (*solution).coefficients[j];
    }
  }
  for (var j = 0u; j < PARAMETERS; j++) {
    let inverseSquare = (*solution).factor[above(j, j)];
    for (var i = 0u; i < j; i++) {
      var entry = -(*solution).factor[above(i, j)];
      for (var k = i + 1u; k < j; k++) {
        entry -= (*solution).factor[above(i, k)] * (*solution).factor[above(k, j)];
      }
      (*solution).factor[above(i, j)] = entry;
      (*solution).variances[i] += entry * entry * inverseSquare;
    }
    (*solution).variances[j] = inverseSquare;
  }
}

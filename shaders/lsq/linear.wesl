// Weighted linear least squares by QR, a workgroup for each subject.
// Modified Gram-Schmidt on [X y] is as stable as Householder's (Bjorck, 1967).
import constants::{LANES, PARAMETERS};
import package::lib::group::{groupSum, sumOf};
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

fn product(a: u32, b: u32, quads: u32, lane: u32) -> f32 {
  var total = vec4f();
  for (var quad = lane; quad < quads; quad += LANES) {
    total += columns[a + quad] * columns[b + quad];
  }
  return groupSum(lane, sumOf(total));
}

// Takes a multiple of q from a column, and returns its product with another.
fn reduce(column: u32, multiple: f32, q: u32, next: u32, quads: u32, lane: u32) -> f32 {
  var total = vec4f();
  for (var quad = lane; quad < quads; quad += LANES) {
    let rest = columns[column + quad] - multiple * columns[q + quad];
    columns[column + quad] = rest;
    total += rest * columns[next + quad];
  }
  return groupSum(lane, sumOf(total));
}

@compute @workgroup_size(LANES)
fn solve(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let item = launch.base + group.x;
  let quads = (problems[item].rows + 3u) / 4u;
  let first = scratchSlot(item) * (PARAMETERS + 1u) * sizes.mostQuads;
  let solution = &solutions[item];
  loadColumns(problems[item], first, quads, lane);

  var squares: array<f32, PARAMETERS + 1u>;
  var inverseSquares: array<f32, PARAMETERS + 1u>;
  for (var j = 0u; j <= PARAMETERS; j++) {
    let column = first + j * quads;
    squares[j] = product(column, column, quads, lane);
    // Its product with q_0, q_1 and so on in turn, and at last with itself.
    var inner = product(column, first, quads, lane);
    for (var k = 0u; k < j; k++) {
      let multiple = inner * inverseSquares[k];
      inner = reduce(column, multiple, first + k * quads, first + (k + 1u) * quads, quads, lane);
      if (lane == 0u && j < PARAMETERS) {
        (*solution).factor[above(k, j)] = multiple;
      } else if (lane == 0u) {
        (*solution).coefficients[k] = multiple;
      }
    }
    if (inner > RANK_TOLERANCE * squares[j]) {
      inverseSquares[j] = 1.0 / inner;
    }
    if (lane == 0u && j < PARAMETERS) {
      (*solution).factor[above(j, j)] = inverseSquares[j];
    } else if (lane == 0u) {
      (*solution).rss = inner;
    }
  }
  if (lane == 0u) {
    backSubstitute(item);
    var size = squares[PARAMETERS];
    for (var j = 0u; j < PARAMETERS; j++) {
      (*solution).inflation = max((*solution).inflation, squares[j] * (*solution).variances[j]);
      size += squares[j] + abs((*solution).coefficients[j]) + (*solution).variances[j];
    }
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

// Directions with P coordinates, four rows at a time, and where a refit's numbers lie.
// src/methods/direction/svmf/parameters.ts explains the parameters.
import constants::{N, NODES, P, TERMS};
import package::lsq::problem::{Problem, data, scratch, spareScratch};

const M = P - 1u;
alias Quads = array<vec4f, P>;
alias Tangents = array<vec4f, M>;
alias Direction = array<f32, P>;

// The coefficients, the logs l, the slants U, and perhaps the powers delta.
alias Parameters = array<f32, N>;
const POWERS = TERMS + M * P / 2u;

fn slantAt(j: u32, k: u32) -> u32 {
  return TERMS + M + (j * j - j) / 2u + k;
}

// A problem's columns: the direction, log v, and the terms. Its settings: a1, the Jacobian's
// exponent, two series, the full fit, and the padded rows of a root of its covariance.
const LOG_V = P;
const DESIGN = P + 1u;
const SERIES = 2u;
const FIT = SERIES + 2u * NODES;
const ROOT = FIT + N;

fn columnOf(problem: Problem, column: u32, quad: u32) -> vec4f {
  return data[problem.columns + column * problem.quads + quad];
}

// A replicate's directions lie in the scratch, in the link's frame.
fn put(item: u32, quad: u32, y: ptr<function, Quads>) {
  for (var j = 0u; j < P; j++) {
    scratch[spareScratch(item) + P * quad + j] = (*y)[j];
  }
}

fn drawnAt(item: u32, quad: u32, j: u32) -> vec4f {
  return scratch[spareScratch(item) + P * quad + j];
}

fn normalise(v: ptr<function, Direction>) {
  var squares = 0.0;
  for (var j = 0u; j < P; j++) {
    squares += (*v)[j] * (*v)[j];
  }
  for (var j = 0u; j < P; j++) {
    (*v)[j] /= sqrt(squares);
  }
}

// y becomes H(mu) y, the reflection that swaps mu and the first axis.
fn reflectBy(mu: ptr<function, Direction>, y: ptr<function, Quads>) {
  var along = vec4f();
  for (var j = 0u; j < P; j++) {
    along += (*mu)[j] * (*y)[j];
  }
  let c = (along + (*y)[0]) / (1.0 + (*mu)[0]);
  (*y)[0] = along;
  for (var j = 1u; j < P; j++) {
    (*y)[j] = (*mu)[j] * c - (*y)[j];
  }
}

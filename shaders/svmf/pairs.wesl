// The pairs bootstrap. The data are in the full sample's frame. With REFRAME a resample
// finds its own mean and axes, with the signs that keep them nearest to that frame.
import constants::{LANES, P};
import package::bootstrap::resample::resample;
import package::lib::group::{groupSum, sumOf};
import package::lib::trigonometry::{atan2, cos, sin};
import package::lsq::problem::{Problem, resampled, scratch};
import package::svmf::layout::{Direction, M, Quads, columnOf, normalise, put, reflectBy};

alias Square = array<f32, M * M>;

fn readGiven(problem: Problem, quad: u32, y: ptr<function, Quads>) {
  for (var j = 0u; j < P; j++) {
    (*y)[j] = columnOf(problem, j, quad);
  }
}

// Turns the entries at a and b.
fn rotate(matrix: ptr<function, Square>, a: u32, b: u32, c: f32, s: f32) {
  let first = (*matrix)[a];
  (*matrix)[a] = c * first + s * (*matrix)[b];
  (*matrix)[b] = c * (*matrix)[b] - s * first;
}

// Jacobi's sweeps, with the angle that puts the larger variance first. Two axes need one.
fn diagonalise(scatter: ptr<function, Square>, axes: ptr<function, Square>) {
  for (var turn = 0u; turn < select(10u, 1u, M == 2u) * M * M; turn++) {
    let a = turn / M % M;
    let b = turn % M;
    if (a < b) {
      let gap = (*scatter)[a * M + a] - (*scatter)[b * M + b];
      let angle = 0.5 * atan2(2.0 * (*scatter)[a * M + b], gap);
      let c = cos(angle);
      let s = sin(angle);
      for (var k = 0u; k < M; k++) {
        rotate(scatter, a * M + k, b * M + k, c, s);
        rotate(axes, a * M + k, b * M + k, c, s);
      }
      for (var k = 0u; k < M; k++) {
        rotate(scatter, k * M + a, k * M + b, c, s);
      }
    }
  }
}

// Equation (10): the mean, and the rows of the tangent axes at it.
fn findFrame(
  problem: Problem, item: u32, lane: u32,
  mu: ptr<function, Direction>, axes: ptr<function, Square>,
) {
  for (var j = 0u; j < P; j++) {
    var total = vec4f();
    for (var quad = lane; quad < problem.quads; quad += LANES) {
      total += scratch[resampled(item) + quad] * columnOf(problem, j, quad);
    }
    (*mu)[j] = groupSum(lane, sumOf(total));
  }
  normalise(mu);
  var scatter = Square();
  var y = Quads();
  for (var quad = lane; quad < problem.quads; quad += LANES) {
    readGiven(problem, quad, &y);
    reflectBy(mu, &y);
    for (var e = 0u; e < M * M; e++) {
      scatter[e] += sumOf(scratch[resampled(item) + quad] * y[e / M + 1u] * y[e % M + 1u]);
    }
  }
  for (var e = 0u; e < M * M; e++) {
    scatter[e] = groupSum(lane, scatter[e]);
  }
  diagonalise(&scatter, axes);
}

fn resamplePairs(problem: Problem, item: u32, lane: u32) {
  resample(item, lane);
  var mu = Direction();
  var middle = Direction();
  var axes = Square();
  mu[0] = 1.0;
  for (var j = 0u; j < P; j++) {
    middle[j] = 1.0 / sqrt(f32(P));
  }
  for (var j = 0u; j < M; j++) {
    axes[j * M + j] = 1.0;
  }
  @if(REFRAME) findFrame(problem, item, lane, &mu, &axes);
  var y = Quads();
  var framed = Quads();
  for (var quad = lane; quad < problem.quads; quad += LANES) {
    readGiven(problem, quad, &y);
    reflectBy(&mu, &y);
    framed[0] = y[0];
    for (var j = 0u; j < M; j++) {
      var total = vec4f();
      for (var k = 0u; k < M; k++) {
        total += axes[j * M + k] * y[k + 1u];
      }
      // H turns all tangent axes round, and this turns them back.
      framed[j + 1u] = total * select(-1.0, 1.0, axes[j * M + j] < 0.0);
    }
    reflectBy(&middle, &framed);
    put(item, quad, &framed);
  }
}

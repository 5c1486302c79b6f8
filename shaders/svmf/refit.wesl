// Bootstrap refits by BFGS, a workgroup each, from the full fit and its covariance.
// Every lane keeps the same small state, since all that they branch on is a group sum.
import constants::{LANES, N, P, TERMS};
import package::bootstrap::resample::isWanted;
import package::lib::group::{broadcast, sumOf, synchronise};
import package::lib::launch::launch;
import package::lib::limits::{EPSILON, HUGE, isFinite};
import package::lsq::problem::{Problem, problemOf, scratch, settings, spareScratch};
import package::svmf::layout::{FIT, Parameters, ROOT};
import package::svmf::likelihood::logLikelihood;
import package::svmf::pairs::resamplePairs;
import package::svmf::simulate::{simulate, startAtMean};

// The parameters, and 1 if they converged.
@group(0) @binding(4) var<storage, read_write> results: array<f32>;

// On g'Hg: a hundredth of a standard error.
const TOLERANCE = 1e-4;
const MOST_EVALUATIONS = 200u;

fn inner(a: ptr<function, Parameters>, b: ptr<function, Parameters>) -> f32 {
  var total = 0.0;
  for (var i = 0u; i < N; i++) {
    total += (*a)[i] * (*b)[i];
  }
  return total;
}

// R is too large for a local array. It lies in the scratch, a row in ROW vectors.
const ROW = (N + 3u) / 4u;

fn four(v: ptr<function, Parameters>, q: u32) -> vec4f {
  let j = min(vec4u(4u * q) + vec4u(0u, 1u, 2u, 3u), vec4u(N - 1u));
  return vec4f((*v)[j.x], (*v)[j.y], (*v)[j.z], (*v)[j.w]) * isEntry(q);
}

// 0 for the padding of a row.
fn isEntry(q: u32) -> vec4f {
  return select(vec4f(), vec4f(1.0), vec4u(4u * q) + vec4u(0u, 1u, 2u, 3u) < vec4u(N));
}

fn rowTimes(root: u32, i: u32, v: ptr<function, Parameters>) -> f32 {
  var total = vec4f();
  for (var q = 0u; q < ROW; q++) {
    total += scratch[root + i * ROW + q] * four(v, q);
  }
  return sumOf(total);
}

// H = R R' takes the BFGS update through R, so that it stays positive definite in f32.
// `moved` and `change` are the step and the fall of the gradient in R's coordinates.
fn update(
  root: u32, lane: u32, moved: ptr<function, Parameters>, change: ptr<function, Parameters>,
) {
  let curvature = inner(moved, change);
  let squared = inner(moved, moved);
  if (!(curvature > 1e-3 * squared)) {
    return;
  }
  for (var i = lane; i < N; i += LANES) {
    let along = rowTimes(root, i, moved);
    for (var q = 0u; q < ROW; q++) {
      let v = four(moved, q) / sqrt(curvature * squared) - four(change, q) / curvature;
      scratch[root + i * ROW + q] += along * v;
    }
  }
}

// R' g.
fn whitened(root: u32, g: ptr<function, Parameters>) -> Parameters {
  var image = Parameters();
  for (var q = 0u; q < ROW; q++) {
    var total = vec4f();
    for (var i = 0u; i < N; i++) {
      total += scratch[root + i * ROW + q] * (*g)[i];
    }
    let sums = array<f32, 4>(total.x, total.y, total.z, total.w);
    for (var j = 4u * q; j < min(4u * q + 4u, N); j++) {
      image[j] = sums[j - 4u * q];
    }
  }
  return image;
}

// The full fit's R. Its rows outside `first` to `end` are 0, which holds those parameters.
fn loadRoot(problem: Problem, root: u32, lane: u32, first: u32, end: u32) {
  for (var e = lane; e < N * ROW; e += LANES) {
    let at = problem.start + ROOT + 4u * e;
    let given = vec4f(settings[at], settings[at + 1u], settings[at + 2u], settings[at + 3u]);
    scratch[root + e] = given * select(0.0, 1.0, e >= first * ROW && e < end * ROW);
  }
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let item = launch.base + group.x;
  if (!isWanted(item)) {
    return;
  }
  let problem = problemOf(item);
  @if(SIMULATED) simulate(problem, item, lane);
  @else resamplePairs(problem, item, lane);
  var theta = Parameters();
  for (var i = 0u; i < N; i++) {
    theta[i] = settings[problem.start + FIT + i];
  }
  let root = spareScratch(item) + P * problem.quads;
  @if(SINGLE_PASS) {
    startAtMean(problem, item, lane, &theta);
    loadRoot(problem, root, lane, TERMS, N);
  }
  @else loadRoot(problem, root, lane, 0u, N);
  synchronise();
  var anchor = theta;
  var trial = theta;
  var gradient = Parameters();
  var slope = Parameters();
  var value = -HUGE;
  var stride = 0.0;
  var converged = 0.0;
  // Further searches: Kent's with fresh shape values, and the single pass's for the mean.
  var rounds = 0u;
  @if(KENT) rounds = 2u;
  @if(SINGLE_PASS) rounds = 1u;
  let slack = 30.0 * EPSILON * f32(problem.quads);
  for (var evaluation = 0u; evaluation < MOST_EVALUATIONS; evaluation++) {
    let found = logLikelihood(problem, item, lane, &trial, &anchor, &gradient);
    let isSound = isFinite(found) && isFinite(inner(&gradient, &gradient));
    let isTaken = isSound && found >= value + 1e-4 * stride * inner(&slope, &slope) - slack;
    var change = whitened(root, &gradient);
    synchronise();
    if (isTaken) {
      var moved = Parameters();
      for (var i = 0u; i < N; i++) {
        moved[i] = stride * slope[i];
        change[i] = slope[i] - change[i];
      }
      update(root, lane, &moved, &change);
    }
    synchronise();
    if (isTaken) {
      slope = whitened(root, &gradient);
      theta = trial;
      value = found;
      stride = min(1.0, 10.0 / sqrt(inner(&slope, &slope) + 1.0));
      if (inner(&slope, &slope) < TOLERANCE) {
        converged = select(0.0, 1.0, rounds == 0u);
        rounds -= min(rounds, 1u);
        anchor = theta;
        value = -HUGE;
        stride = 0.0;
      }
    } else {
      stride *= 0.3;
    }
    if (broadcast(lane, u32(converged)) == 1u) {
      break;
    }
    @if(SINGLE_PASS) {
      if (stride == 0.0 && rounds == 0u) {
        loadRoot(problem, root, lane, 0u, TERMS);
      }
      synchronise();
    }
    for (var i = 0u; i < N; i++) {
      trial[i] = theta[i] + stride * rowTimes(root, i, &slope);
    }
  }
  if (lane == 0u) {
    for (var i = 0u; i < N; i++) {
      results[item * (N + 1u) + i] = theta[i];
    }
    results[item * (N + 1u) + N] = converged;
  }
}

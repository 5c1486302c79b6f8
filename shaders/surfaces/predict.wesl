// Best linear prediction (2.9)-(2.12) under a fit (model 0) and its bootstrap replicates,
// and draws of the largest standardised error for the simultaneous band (2.15).
import constants::LANES;
import package::lib::launch::{askToResume, launch, scratchSlot};
import package::lib::random::{nextNormal4, openStream};

// `quads` counts the draws in fours. Without draws no variance is computed.
struct Sizes { rows: u32, columns: u32, models: u32, quads: u32, room: u32 }

@group(0) @binding(0) var<uniform> sizes: Sizes;
// Each model: noise variance, mean, A, B, their square roots, and each node's unresolved variance.
@group(0) @binding(1) var<storage, read> models: array<f32>;
// Seven words a surface (first point, points, state, random key), then the points' nodes.
@group(0) @binding(2) var<storage, read> index: array<u32>;
// Laid out as `index` is.
@group(0) @binding(3) var<storage, read> values: array<f32>;
// For each surface and model: prediction, conditional variance, and Cholesky factor.
@group(0) @binding(4) var<storage, read_write> state: array<f32>;
@group(0) @binding(5) var<storage, read_write> work: array<vec4f>;
// For each surface: prediction, standard deviation, and the draws.
@group(0) @binding(6) var<storage, read_write> bands: array<f32>;

// Offsets of one surface under one model.
struct Case {
  first: u32, n: u32, noise: u32, mean: u32, a: u32, b: u32, fit: u32, lower: u32,
}

fn nodeCount() -> u32 { return sizes.rows * sizes.columns; }
fn factorsLength() -> u32 { return sizes.rows * sizes.rows + sizes.columns * sizes.columns; }
fn bandOf(surface: u32) -> u32 { return surface * (2u * nodeCount() + 4u * sizes.quads); }

fn modelLength() -> u32 { return 1u + 2u * nodeCount() + 2u * factorsLength(); }
fn unresolved(c: Case, p: u32) -> f32 { return models[c.a + 2u * factorsLength() + p]; }

fn caseOf(surface: u32, model: u32) -> Case {
  let n = index[7u * surface + 1u];
  let start = model * modelLength();
  let a = start + 1u + nodeCount();
  let fit = index[7u * surface + 2u] + model * (2u * nodeCount() + n * n);
  let b = a + sizes.rows * sizes.rows;
  return Case(index[7u * surface], n, start, start + 1u, a, b, fit, fit + 2u * nodeCount());
}

fn covariance(c: Case, p: u32, q: u32) -> f32 {
  let k = sizes.columns;
  return models[c.a + (p / k) * sizes.rows + q / k] * models[c.b + (p % k) * k + q % k];
}

// Row i of L, where S = L L'. No pivot is under the noise variance, unless by rounding.
fn factoriseRow(c: Case, i: u32) {
  let row = c.lower + i * c.n;
  for (var j = 0u; j <= i; j++) {
    let other = c.lower + j * c.n;
    var rest = covariance(c, index[c.first + i], index[c.first + j]);
    for (var k = 0u; k < j; k++) { rest -= state[row + k] * state[other + k]; }
    if (j < i) {
      state[row + j] = rest / state[other + j];
    } else {
      state[row + i] = sqrt(max(rest, 0.0) + models[c.noise]);
    }
  }
}

// x becomes L^-1 x, for four right-hand sides. Returns their squared lengths.
fn forward(lower: u32, n: u32, x: u32) -> vec4f {
  var squares = vec4f();
  for (var i = 0u; i < n; i++) {
    var rest = work[x + i];
    for (var k = 0u; k < i; k++) { rest -= state[lower + i * n + k] * work[x + k]; }
    rest /= state[lower + i * n + i];
    work[x + i] = rest;
    squares += rest * rest;
  }
  return squares;
}

// Adds A X B to `out`, where X holds S^-1 x in the observed cells. It overwrites x.
fn addPrediction(c: Case, x: u32, spare: u32, out: u32) {
  let k = sizes.columns;
  forward(c.lower, c.n, x);
  for (var p = 0u; p < nodeCount(); p++) { work[spare + p] = vec4f(); }
  for (var i = c.n; i > 0u; i--) {
    let row = c.lower + (i - 1u) * c.n;
    let solved = work[x + i - 1u] / state[row + i - 1u];
    for (var j = 0u; j + 1u < i; j++) { work[x + j] -= state[row + j] * solved; }
    let node = index[c.first + i - 1u];
    let b = c.b + (node % k) * k;
    let to = spare + (node / k) * k;
    for (var j = 0u; j < k; j++) { work[to + j] += models[b + j] * solved; }
  }
  addLeftProduct(c.a, spare, out);
}

fn addLeftProduct(left: u32, right: u32, out: u32) {
  let k = sizes.columns;
  for (var i = 0u; i < sizes.rows; i++) {
    for (var r = 0u; r < sizes.rows; r++) {
      let a = models[left + i * sizes.rows + r];
      if (a != 0.0) {
        for (var j = 0u; j < k; j++) { work[out + i * k + j] += a * work[right + r * k + j]; }
      }
    }
  }
}

// A_tt B_ss - c' S^-1 c at four nodes.
fn storeVariances(c: Case, first: u32, x: u32) {
  let p = min(vec4u(first) + vec4u(0u, 1u, 2u, 3u), vec4u(nodeCount() - 1u));
  for (var m = 0u; m < c.n; m++) {
    let q = index[c.first + m];
    work[x + m] = vec4f(
      covariance(c, q, p.x), covariance(c, q, p.y), covariance(c, q, p.z), covariance(c, q, p.w),
    );
  }
  let explained = forward(c.lower, c.n, x);
  for (var i = 0u; i < 4u; i++) {
    state[c.fit + nodeCount() + p[i]] = max(covariance(c, p[i], p[i]) - explained[i], 0.0);
  }
}

fn storePrediction(c: Case, x: u32, out: u32) {
  for (var p = 0u; p < nodeCount(); p++) { work[out + p] = vec4f(models[c.mean + p]); }
  for (var m = 0u; m < c.n; m++) {
    work[x + m] = vec4f(values[c.first + m]) - work[out + index[c.first + m]];
  }
  addPrediction(c, x, out + nodeCount(), out);
  for (var p = 0u; p < nodeCount(); p++) { state[c.fit + p] = work[out + p].x; }
}

// The steps are the rows of the factor, the prediction, and the variances of four nodes each.
@compute @workgroup_size(LANES)
fn solve(@builtin(global_invocation_id) id: vec3u) {
  let item = launch.base + id.x;
  if (item >= launch.count) { return; }
  let c = caseOf(item / sizes.models, item % sizes.models);
  let out = scratchSlot(item) * sizes.room;
  let x = out + 2u * nodeCount();
  let steps = c.n + 1u + select((nodeCount() + 3u) / 4u, 0u, sizes.quads == 0u);
  let end = min(steps, launch.done + launch.budget);
  for (var step = launch.done; step < end; step++) {
    if (step < c.n) {
      factoriseRow(c, step);
    } else if (step == c.n) {
      storePrediction(c, x, out);
    } else {
      storeVariances(c, 4u * (step - c.n - 1u), x);
    }
  }
  if (end < steps) { askToResume(); }
}

// The fit's mean squared error, if the surface follows one of the replicates.
@compute @workgroup_size(LANES)
fn combine(@builtin(global_invocation_id) id: vec3u) {
  let item = launch.base + id.x;
  if (item >= launch.count) { return; }
  let surface = item / nodeCount();
  let p = item % nodeCount();
  let fit = state[caseOf(surface, 0u).fit + p];
  let first = min(1u, sizes.models - 1u);
  var total = 0.0;
  for (var model = first; model < sizes.models; model++) {
    let c = caseOf(surface, model);
    let gap = state[c.fit + p] - fit;
    total += state[c.fit + nodeCount() + p] + gap * gap + unresolved(c, p);
  }
  bands[bandOf(surface) + p] = fit;
  bands[bandOf(surface) + nodeCount() + p] = sqrt(total / f32(sizes.models - first));
}

// Draws A^1/2 E B^1/2, observes it with noise, and takes its prediction away.
@compute @workgroup_size(LANES)
fn draw(@builtin(global_invocation_id) id: vec3u) {
  let item = launch.base + id.x;
  if (item >= launch.count) { return; }
  let surface = item / sizes.quads;
  let quad = item % sizes.quads;
  let first = min(1u, sizes.models - 1u);
  let c = caseOf(surface, first + quad % (sizes.models - first));
  let h = 7u * surface + 3u;
  let key = vec4u(index[h], index[h + 1u], index[h + 2u], index[h + 3u]);
  var stream = openStream(key, quad, 0u, 0u);
  let k = sizes.columns;
  let out = scratchSlot(item) * sizes.room;
  let spare = out + nodeCount();
  let x = spare + nodeCount();
  for (var p = 0u; p < 2u * nodeCount(); p++) { work[out + p] = vec4f(); }
  for (var p = 0u; p < nodeCount(); p++) {
    let root = c.b + factorsLength() + (p % k) * k;
    let e = nextNormal4(&stream);
    let row = spare + p - p % k;
    for (var j = 0u; j < k; j++) { work[row + j] += models[root + j] * e; }
  }
  addLeftProduct(c.a + factorsLength(), spare, out);
  for (var m = 0u; m < c.n; m++) {
    work[x + m] = sqrt(models[c.noise]) * nextNormal4(&stream) - work[out + index[c.first + m]];
  }
  addPrediction(c, x, spare, out);
  let band = bandOf(surface);
  var largest = vec4f();
  for (var p = 0u; p < nodeCount(); p++) {
    var error = work[out + p] + vec4f(state[c.fit + p] - bands[band + p]);
    if (unresolved(c, p) > 0.0) { error += sqrt(unresolved(c, p)) * nextNormal4(&stream); }
    let sd = bands[band + nodeCount() + p];
    if (sd > 1e-6) { largest = max(largest, abs(error) / sd); }
  }
  for (var i = 0u; i < 4u; i++) { bands[band + 2u * nodeCount() + 4u * quad + i] = largest[i]; }
}

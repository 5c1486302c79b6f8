// A thread for each series: the offset-normal likelihood frame by frame (Result 1), which is
// exact for independent errors, with the moments of h and the gradient in the mean.
// All vectors are whitened by Sigma_S.
import constants::LANES;
import package::lib::elementary::log;
import package::lib::launch::launch;

struct Sizes { times: u32, size: u32, order: u32 }

@group(0) @binding(0) var<uniform> sizes: Sizes;
// For each frame, the two columns of W.
@group(0) @binding(1) var<storage, read> bases: array<f32>;
// For each frame: the mean, the innovation's variance, and the weights of earlier frames.
@group(0) @binding(2) var<storage, read> models: array<f32>;
// For each frame: the log density without its constants, E h, and the triangle of Cov h.
@group(0) @binding(3) var<storage, read_write> moments: array<f32>;
// For each frame: m, E X - mu, and the derivatives in m and in mu.
@group(0) @binding(4) var<storage, read_write> paths: array<f32>;

// 2 x 2 matrices, row after row.
fn product(a: vec4f, b: vec4f) -> vec4f {
  return vec4f(a.x, a.x, a.z, a.z) * vec4f(b.x, b.y, b.x, b.y)
    + vec4f(a.y, a.y, a.w, a.w) * vec4f(b.z, b.w, b.z, b.w);
}

fn transposed(a: vec4f) -> vec4f {
  return vec4f(a.x, a.z, a.y, a.w);
}

// Moments of h under |h|^2q N(eta, C C'), for a lower triangular C; returns
// log E|h|^2q / (2^q q!). The recursion is rescaled at each step.
fn tilt(frame: u32, c: vec4f, eta1: f32, eta2: f32) -> f32 {
  let m1 = eta1 / c.x;
  let m2 = (eta2 - c.z * m1) / c.w;
  let outer = vec4f(m1 * m1, m1 * m2, m1 * m2, m2 * m2);
  let form = product(transposed(c), c);
  var r = vec4f(1.0, 0.0, 0.0, 1.0);
  var p = outer;
  var total = 0.0;
  for (var v = 1u; v < sizes.size / 2u; v++) {
    let g = product(form, r);
    let h = product(form, p);
    let d = (g.x + g.w + h.x + h.w) / (2.0 * f32(v));
    r = g / d + vec4f(1.0, 0.0, 0.0, 1.0);
    p = h / d + product(outer, r);
    total += log(d);
  }
  let u1 = r.x * m1 + r.y * m2;
  let u2 = r.z * m1 + r.w * m2;
  let spread = r + (p - vec4f(u1 * u1, u1 * u2, u1 * u2, u2 * u2));
  let covariance = product(product(c, spread), transposed(c));
  moments[6u * frame + 1u] = c.x * u1;
  moments[6u * frame + 2u] = c.z * u1 + c.w * u2;
  moments[6u * frame + 3u] = covariance.x;
  moments[6u * frame + 4u] = covariance.y;
  moments[6u * frame + 5u] = covariance.w;
  return total;
}

fn forward(frame: u32, t: u32) {
  let n = sizes.size;
  let a = 2u * n * frame;
  let model = (n + 1u + sizes.order) * frame;
  let path = 4u * n * frame;
  var gram = vec4f();
  var along = vec4f();
  for (var e = 0u; e < n; e++) {
    var m = models[model + e];
    for (var j = 1u; j <= min(t, sizes.order); j++) {
      m += models[model + n + j] * paths[path - 4u * n * j + n + e];
    }
    paths[path + e] = m;
    let x = bases[a + e];
    let y = bases[a + n + e];
    gram += vec4f(x * x, x * y, x * y, y * y);
    along += vec4f(x * m, y * m, 0.0, 0.0);
  }
  let volume = gram.x * gram.w - gram.y * gram.y;
  let eta1 = (gram.w * along.x - gram.y * along.y) / volume;
  let eta2 = (gram.x * along.y - gram.y * along.x) / volume;
  let variance = models[model + n];
  let c11 = sqrt(variance * gram.w / volume);
  let c = vec4f(c11, 0.0, -c11 * gram.y / gram.w, sqrt(variance / gram.w));
  let logMoment = tilt(frame, c, eta1, eta2);
  var squares = 0.0;
  for (var e = 0u; e < n; e++) {
    let x = bases[a + e];
    let y = bases[a + n + e];
    let residual = paths[path + e] - x * eta1 - y * eta2;
    squares += residual * residual;
    let expected = x * moments[6u * frame + 1u] + y * moments[6u * frame + 2u];
    paths[path + n + e] = expected - models[model + e];
  }
  moments[6u * frame] = logMoment + log(c.x * c.w)
    - 0.5 * (squares / variance + f32(n) * log(variance));
}

// The reverse pass. The derivative of E X in m is Cov X / variance.
fn backward(frame: u32, t: u32) {
  let n = sizes.size;
  let a = 2u * n * frame;
  let stride = n + 1u + sizes.order;
  let path = 4u * n * frame;
  var along = vec4f();
  for (var e = 0u; e < n; e++) {
    var later = 0.0;
    for (var j = 1u; j <= min(sizes.times - 1u - t, sizes.order); j++) {
      later += models[stride * (frame + j) + n + j] * paths[path + 4u * n * j + 2u * n + e];
    }
    paths[path + 3u * n + e] = -later;
    along += later * vec4f(bases[a + e], bases[a + n + e], 0.0, 0.0);
  }
  let k1 = moments[6u * frame + 3u] * along.x + moments[6u * frame + 4u] * along.y;
  let k2 = moments[6u * frame + 4u] * along.x + moments[6u * frame + 5u] * along.y;
  for (var e = 0u; e < n; e++) {
    let innovation = paths[path + n + e] + (models[stride * frame + e] - paths[path + e]);
    let slope = (innovation + bases[a + e] * k1 + bases[a + n + e] * k2)
      / models[stride * frame + n];
    paths[path + 2u * n + e] = slope;
    paths[path + 3u * n + e] += slope;
  }
}

@compute @workgroup_size(LANES)
fn follow(@builtin(global_invocation_id) id: vec3u) {
  let item = launch.base + id.x;
  if (item >= launch.count) { return; }
  for (var t = 0u; t < sizes.times; t++) { forward(item * sizes.times + t, t); }
  for (var t = sizes.times; t > 0u; t--) { backward(item * sizes.times + t - 1u, t - 1u); }
}

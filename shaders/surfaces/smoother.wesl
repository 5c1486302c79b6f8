// The local linear smoother (2.4) on a grid, a thread for each node. The kernel is a
// product, so the moments (B.1)-(B.3) are summed down the columns and then along the rows.
import constants::LANES;
import package::lib::elementary::exp;
import package::lib::launch::launch;

struct Sizes { rows: u32, columns: u32, isGaussian: u32 }

@group(0) @binding(0) var<uniform> sizes: Sizes;
// Z and W of each node, and two bandwidths for each problem.
@group(0) @binding(1) var<storage, read> sums: array<f32>;
@group(0) @binding(2) var<storage, read> bandwidths: array<f32>;
// For each node: W times (1, u, u^2), and Z times (1, u), summed down its column.
@group(0) @binding(3) var<storage, read_write> partial: array<vec4f>;
// The fit, and 0 for a plane, 1 for a plane in a wider window, or 2 for a weighted mean.
@group(0) @binding(4) var<storage, read_write> fits: array<f32>;

// w: W (1, u, u^2); wv: W v (1, u); wvv: W v^2; z: Z (1, u); zv: Z v.
struct Moments { w: vec4f, wv: vec4f, z: vec4f, wvv: f32, zv: f32 }

const LEAST_PIVOT = 1e-4;

// The normal density is cut at five standard deviations.
fn reach(h: f32) -> u32 {
  return u32(select(h, 5.0 * h, sizes.isGaussian != 0u));
}

fn kernel(u: f32) -> f32 {
  if (sizes.isGaussian != 0u) { return exp(-0.5 * u * u); }
  return max(1.0 - u * u, 0.0);
}

fn windowStart(centre: u32, h: f32) -> u32 {
  return centre - min(centre, reach(h));
}

fn windowEnd(centre: u32, h: f32, size: u32) -> u32 {
  return min(centre + reach(h) + 1u, size);
}

fn downColumn(top: u32, i: u32, h: f32) -> array<vec4f, 2> {
  var total = array<vec4f, 2>();
  for (var k = windowStart(i, h); k < windowEnd(i, h, sizes.rows); k++) {
    let u = (f32(k) - f32(i)) / h;
    let powers = kernel(u) * vec4f(1.0, u, u * u, 0.0);
    let at = 2u * (top + k * sizes.columns);
    total[0] += sums[at + 1u] * powers;
    total[1] += sums[at] * powers;
  }
  return total;
}

// At the given bandwidths the columns' sums are stored. A wider window sums them anew.
fn alongRow(start: u32, i: u32, j: u32, ht: f32, hs: f32, isStored: bool) -> Moments {
  var m = Moments(vec4f(), vec4f(), vec4f(), 0.0, 0.0);
  for (var l = windowStart(j, hs); l < windowEnd(j, hs, sizes.columns); l++) {
    let v = (f32(l) - f32(j)) / hs;
    let weight = kernel(v);
    let at = 2u * (start + i * sizes.columns + l);
    var column = array<vec4f, 2>(partial[at], partial[at + 1u]);
    if (!isStored) { column = downColumn(start + l, i, ht); }
    let w = weight * column[0];
    let z = weight * column[1];
    m.w += w;
    m.wv += v * w;
    m.wvv += v * v * w.x;
    m.z += z;
    m.zv += v * z.x;
  }
  return m;
}

// The plane's intercept by elimination, and 1 if both pivots are large enough.
fn intercept(m: Moments) -> vec2f {
  let w = m.w / m.w.x;
  let wv = m.wv / m.w.x;
  let z = m.z / m.w.x;
  let uu = w.z - w.y * w.y;
  if (!(uu > LEAST_PIVOT * w.z + 1e-9)) { return vec2f(0.0, 0.0); }
  let slope = (wv.y - w.y * wv.x) / uu;
  let vv = m.wvv / m.w.x - wv.x * wv.x - slope * slope * uu;
  if (!(vv > LEAST_PIVOT * m.wvv / m.w.x + 1e-9)) { return vec2f(0.0, 0.0); }
  let zu = z.y - w.y * z.x;
  let alongV = (m.zv / m.w.x - wv.x * z.x - slope * zu) / vv;
  let alongU = zu / uu - slope * alongV;
  return vec2f(z.x - alongU * w.y - alongV * wv.x, 1.0);
}

@compute @workgroup_size(LANES)
fn sumColumns(@builtin(global_invocation_id) id: vec3u) {
  let item = launch.base + id.x;
  if (item >= launch.count) { return; }
  let nodes = sizes.rows * sizes.columns;
  let problem = item / nodes;
  let top = problem * nodes + item % sizes.columns;
  let column = downColumn(top, (item % nodes) / sizes.columns, bandwidths[2u * problem]);
  partial[2u * item] = column[0];
  partial[2u * item + 1u] = column[1];
}

@compute @workgroup_size(LANES)
fn fitPlanes(@builtin(global_invocation_id) id: vec3u) {
  let item = launch.base + id.x;
  if (item >= launch.count) { return; }
  let nodes = sizes.rows * sizes.columns;
  let problem = item / nodes;
  let i = (item % nodes) / sizes.columns;
  var ht = bandwidths[2u * problem];
  var hs = bandwidths[2u * problem + 1u];
  var hasMean = false;
  fits[2u * item + 1u] = 2.0;
  for (var attempt = 0u; attempt < 16u; attempt++) {
    let m = alongRow(problem * nodes, i, item % sizes.columns, ht, hs, attempt == 0u);
    if (m.w.x > 1e-30) {
      let plane = intercept(m);
      if (plane.y > 0.0) {
        fits[2u * item] = plane.x;
        fits[2u * item + 1u] = f32(min(attempt, 1u));
        return;
      }
      if (!hasMean) { fits[2u * item] = m.z.x / m.w.x; }
      hasMean = true;
    }
    if (ht > f32(sizes.rows) && hs > f32(sizes.columns)) { return; }
    ht *= 1.5;
    hs *= 1.5;
  }
}

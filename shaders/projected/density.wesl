// The projected normal's density per unit of surface, over draws; a thread for each row.
import constants::{J, K, LANES, P, Q};
import package::projected::layout::{ALPHA, BETA, M, SIZE, firstIn, rootAt};
import package::lib::elementary::{exp, exp4, expm14, log};
import package::lib::group::sumOf;
import package::lib::launch::launch;
import package::lib::limits::HUGE;

const LOG_TWO_PI = 1.8378770664093453;
// The trapezoid rule's step in standard deviations, its first node, and its nodes / 4.
@if(F64) const RULE = vec3f(0.2, -200.0, 60.0);
@else const RULE = vec3f(0.4, -47.0, 16.0);

struct Sizes { draws: u32, width: u32 }

@group(0) @binding(0) var<uniform> sizes: Sizes;
// A row: its direction, then pairs of a term and its value. Gamma's terms count from P.
@group(0) @binding(1) var<storage, read> rows: array<f32>;
// A draw's components. In place of the weight each has log w - log |Sigma| / 2.
@group(0) @binding(2) var<storage, read> draws: array<f32>;
// For each row: the mean log density, the log of the mean density, the memberships.
@group(0) @binding(3) var<storage, read_write> results: array<f32>;

// The log of the integral of t^(K-1) exp(-(t - d)^2 / 2) over t > 0. The paper's
// recurrence is unstable for d < 0, so this sums over s, with t = peak exp(s).
fn logRadial(d: f32) -> f32 {
  let k = f32(K);
  let larger = 0.5 * (abs(d) + sqrt(d * d + 4.0 * k));
  let peak = select(larger, k / larger, d < 0.0);
  let gap = k / peak;
  let spacing = RULE.x / sqrt(peak * peak + k);
  var total = vec4f();
  for (var node = 0.0; node < RULE.z; node += 1.0) {
    let s = spacing * (RULE.y + 4.0 * node + vec4f(0.0, 1.0, 2.0, 3.0));
    let moved = peak * expm14(s);
    total += exp4(max(k * s - moved * (gap + 0.5 * moved), vec4f(-60.0)));
  }
  return k * log(peak) - 0.5 * gap * gap + log(spacing * sumOf(total));
}

fn logComponent(row: u32, own: u32) -> f32 {
  // Each pair is a coordinate of the direction and of the mean.
  var v = array<vec2f, K>();
  var gamma = array<f32, K>();
  for (var j = 0u; j < K; j++) {
    v[j] = vec2f(rows[row + j], 0.0);
  }
  for (var at = row + K; at < row + sizes.width; at += 2u) {
    let term = u32(i32(rows[at]));
    if (term < P) {
      for (var j = 0u; j < K; j++) {
        v[j] += vec2f(0.0, rows[at + 1u] * draws[own + BETA + j * P + term]);
      }
    } else {
      for (var j = 0u; j < M; j++) {
        gamma[j] += rows[at + 1u] * draws[own + ALPHA + j * Q + term - P];
      }
    }
  }
  var products = v[M].x * v[M];
  for (var j = 0u; j < M; j++) {
    v[j] -= gamma[j] * v[M];
  }
  for (var back = 0u; back < M; back++) {
    let j = M - 1u - back;
    var total = vec2f();
    for (var l = firstIn(j); l <= j; l++) {
      total += draws[own + rootAt(j, l)] * v[l];
    }
    v[j] = total;
    products += total.x * total;
  }
  // mu' Sigma^-1 mu - D^2, as a sum of squares.
  let m = products.y / products.x;
  var squares = 0.0;
  for (var j = 0u; j < K; j++) {
    squares += (v[j].y - m * v[j].x) * (v[j].y - m * v[j].x);
  }
  let radial = logRadial(m * sqrt(products.x));
  return draws[own] - 0.5 * (f32(K) * (LOG_TWO_PI + log(products.x)) + squares) + radial;
}

fn averageDraws(row: u32) {
  let at = row * (2u + J);
  var logs = array<f32, J>();
  var meanLog = 0.0;
  var top = -HUGE;
  var total = 0.0;
  for (var draw = 0u; draw < sizes.draws; draw++) {
    var largest = -HUGE;
    for (var c = 0u; c < J; c++) {
      logs[c] = logComponent(row * sizes.width, (draw * J + c) * SIZE);
      largest = max(largest, logs[c]);
    }
    var mixed = 0.0;
    for (var c = 0u; c < J; c++) {
      logs[c] = exp(max(logs[c] - largest, -60.0));
      mixed += logs[c];
    }
    for (var c = 0u; c < J; c++) {
      results[at + 2u + c] += logs[c] / (mixed * f32(sizes.draws));
    }
    let density = largest + log(mixed);
    meanLog += (density - meanLog) / f32(draw + 1u);
    let lesser = exp(max(-abs(density - top), -60.0));
    total = select(total + lesser, total * lesser + 1.0, density > top);
    top = max(top, density);
  }
  results[at] = meanLog;
  results[at + 1u] = top + log(total / f32(sizes.draws));
}

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let row = launch.base + id.x;
  if (row < launch.count) {
    averageDraws(row);
  }
}

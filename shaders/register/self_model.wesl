// The score step of Gervini and Gasser (2004): the sum of o w' e^2 of eq. (3),
// where w = t + s'phi and e = x(w) - a mu.
import constants::{LANES, PARAMETERS, POINTS};
import package::lib::group::{groupSum, sumOf};
import package::lib::launch::launch;
import package::lsq::problem::{data, problemOf, settings};
import package::lsq::state::{PAIRS, pair, searches};
import package::register::driver::{judgeTrial, pause, tables, wantsTrial};

// The polygon's value and slope. The tables are the times, on [0, 1], and the curve.
fn polygonAt(own: vec4u, w: f32) -> vec2f {
  var k = u32(i32(clamp(w * f32(POINTS - 1u), 0.0, f32(POINTS - 2u))));
  while (k > 0u && w < settings[own.x + k]) {
    k--;
  }
  while (k + 2u < POINTS && w > settings[own.x + k + 1u]) {
    k++;
  }
  let rise = settings[own.y + k + 1u] - settings[own.y + k];
  let slope = rise / (settings[own.x + k + 1u] - settings[own.x + k]);
  return vec2f(settings[own.y + k] + slope * (w - settings[own.x + k]), slope);
}

// The columns are t, each phi, then each phi'. The response is a mu.
fn evaluate(item: u32, lane: u32) {
  let problem = problemOf(item);
  let trial = &searches[item].trial;
  var losses = vec4f();
  var scores: array<vec4f, PARAMETERS>;
  var products: array<vec4f, PAIRS>;
  for (var quad = lane; quad < problem.quads; quad += LANES) {
    var w = data[problem.columns + quad];
    var pace = vec4f(1.0);
    var phi: array<vec4f, PARAMETERS>;
    var phiSlope: array<vec4f, PARAMETERS>;
    for (var l = 0u; l < PARAMETERS; l++) {
      phi[l] = data[problem.columns + (1u + l) * problem.quads + quad];
      phiSlope[l] = data[problem.columns + (1u + PARAMETERS + l) * problem.quads + quad];
      w += (*trial).parameters[l] * phi[l];
      pace += (*trial).parameters[l] * phiSlope[l];
    }
    let a = polygonAt(tables[item], w.x);
    let b = polygonAt(tables[item], w.y);
    let c = polygonAt(tables[item], w.z);
    let d = polygonAt(tables[item], w.w);
    let e = vec4f(a.x, b.x, c.x, d.x) - data[problem.response + quad];
    let slope = vec4f(a.y, b.y, c.y, d.y);
    let o = data[problem.weights + quad];
    losses += o * pace * e * e;
    for (var l = 0u; l < PARAMETERS; l++) {
      scores[l] -= o * e * (pace * slope * phi[l] + 0.5 * e * phiSlope[l]);
      for (var k = 0u; k <= l; k++) {
        products[pair(l, k)] += o * pace * slope * slope * phi[l] * phi[k];
      }
    }
  }
  let loss = groupSum(lane, sumOf(losses));
  for (var l = 0u; l < PARAMETERS; l++) {
    let score = groupSum(lane, sumOf(scores[l]));
    for (var k = 0u; k <= l; k++) {
      let product = groupSum(lane, sumOf(products[pair(l, k)]));
      if (lane == 0u) {
        (*trial).normal[pair(l, k)] = product;
        (*trial).score[l] = score;
        (*trial).loss = loss;
      }
    }
  }
}

@compute @workgroup_size(LANES)
fn fit(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let item = launch.base + group.x;
  for (var step = 0u; step < launch.budget; step++) {
    if (!wantsTrial(item, lane, step)) {
      return;
    }
    evaluate(item, lane);
    judgeTrial(item, lane);
  }
  pause(item, lane);
}

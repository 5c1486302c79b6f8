// The warp step of Wrobel et al. (2019), eqs. (9) and (10).
// Each free coefficient takes a share in [0, 1] of the room that the one before
// it leaves. So the order constraint is a box, and its faces can be reached.
import constants::{INTERVALS, LANES, PARAMETERS};
import package::lib::group::{groupSum, sumOf};
import package::lib::launch::launch;
import package::lsq::family::rowTerms;
import package::lsq::problem::{data, problemOf, settings};
import package::lsq::state::{PAIRS, pair, searches};
import package::register::driver::{judgeTrial, pause, tables, wantsTrial};

alias Free = array<f32, PARAMETERS>;
struct Height { value: vec4f, slope: vec4f }

// For each interval the table has its start, 2 / its width, and a cubic on [-1, 1].
fn templateAt(table: u32, h: vec4f) -> Height {
  var piece: array<vec4f, 6>;
  for (var k = 0u; k < INTERVALS; k++) {
    let reached = h >= vec4f(select(settings[table + 6u * k], -1.0, k == 0u));
    if (any(reached)) {
      for (var a = 0u; a < 6u; a++) {
        piece[a] = select(piece[a], vec4f(settings[table + 6u * k + a]), reached);
      }
    }
  }
  let x = (h - piece[0]) * piece[1] - 1.0;
  let value = piece[2] + x * (piece[3] + x * (piece[4] + x * piece[5]));
  return Height(value, piece[1] * (piece[3] + x * (2.0 * piece[4] + 3.0 * x * piece[5])));
}

// The columns are the fixed ends' part of h, then the free coefficients' splines.
fn evaluate(item: u32, lane: u32) {
  let problem = problemOf(item);
  let trial = &searches[item].trial;
  // Least and greatest coefficient, the penalty on free ends, the span wanted.
  let limits = tables[item].y;
  var beta: Free;
  var room: Free;
  var last = settings[limits];
  for (var j = 0u; j < PARAMETERS; j++) {
    room[j] = settings[limits + 1u] - last;
    last += (*trial).parameters[j] * room[j];
    beta[j] = last;
  }
  var losses = vec4f();
  var scores: array<vec4f, PARAMETERS>;
  var products: array<vec4f, PAIRS>;
  for (var quad = lane; quad < problem.quads; quad += LANES) {
    var h = data[problem.columns + quad];
    var splines: array<vec4f, PARAMETERS>;
    for (var j = 0u; j < PARAMETERS; j++) {
      splines[j] = data[problem.columns + (j + 1u) * problem.quads + quad];
      h += beta[j] * splines[j];
    }
    let eta = templateAt(tables[item].x, h);
    let weight = data[problem.weights + quad];
    let row = rowTerms(data[problem.response + quad], eta.value);
    losses += weight * row.deviance;
    let pull = weight * row.score * eta.slope;
    let information = weight * row.information * eta.slope * eta.slope;
    for (var i = 0u; i < PARAMETERS; i++) {
      scores[i] += pull * splines[i];
      for (var j = 0u; j <= i; j++) {
        products[pair(i, j)] += information * splines[i] * splines[j];
      }
    }
  }

  // Free ends pay for the change in the curve's length.
  var lengthens: Free;
  @if(FREE_START) lengthens[0] = -1.0;
  @if(FREE_END) lengthens[PARAMETERS - 1u] = 1.0;
  let penalty = settings[limits + 2u];
  let stretch = lengthens[0] * beta[0] + lengthens[PARAMETERS - 1u] * last - settings[limits + 3u];
  let loss = groupSum(lane, sumOf(losses)) + penalty * stretch * stretch;
  var score: Free;
  var normal: array<f32, PAIRS>;
  for (var i = 0u; i < PARAMETERS; i++) {
    score[i] = groupSum(lane, sumOf(scores[i])) - penalty * stretch * lengthens[i];
    for (var j = 0u; j <= i; j++) {
      let bend = penalty * lengthens[i] * lengthens[j];
      normal[pair(i, j)] = groupSum(lane, sumOf(products[pair(i, j)])) + bend;
    }
  }
  if (lane != 0u) {
    return;
  }

  // From coefficients to shares: entry (i, k) is d beta_k / d share_i.
  var chain: array<f32, PARAMETERS * PARAMETERS>;
  (*trial).loss = loss;
  for (var i = 0u; i < PARAMETERS; i++) {
    var slope = room[i];
    var total = 0.0;
    var pushed: Free;
    for (var k = i; k < PARAMETERS; k++) {
      slope *= select(1.0 - (*trial).parameters[k], 1.0, k == i);
      chain[i * PARAMETERS + k] = slope;
      total += slope * score[k];
      for (var l = 0u; l < PARAMETERS; l++) {
        pushed[l] += slope * normal[pair(max(k, l), min(k, l))];
      }
    }
    (*trial).score[i] = total;
    for (var j = 0u; j <= i; j++) {
      var entry = 0.0;
      for (var l = j; l < PARAMETERS; l++) {
        entry += pushed[l] * chain[j * PARAMETERS + l];
      }
      (*trial).normal[pair(i, j)] = entry;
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

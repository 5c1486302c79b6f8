// The warp step of Earls and Hooker (2017): twice J_i as a sum of squares.
// Time is in grid steps. The unknowns are the coordinates of v in the
// eigenvectors Q of its penalty, where diagonal scaling keeps f32 accurate.
import constants::{LANES, PARAMETERS};
import package::lib::elementary::{exp, log};
import package::lib::group::{sumOf, synchronise};
import package::lib::launch::launch;
import package::lib::limits::isFinite;
import package::lsq::levenberg_marquardt::{acceptTrial, fallOf};
import package::lsq::normal_equations::addPenalty;
import package::lsq::problem::{data, problemOf, scratch, settings, spareScratch};
import package::lsq::state::{OUT_OF_ITERATIONS, fits, pair, rules, searches};
import package::register::cubic::cubicBetween;
import package::register::driver::{judgeTrial, pause, tables, wantsTrial};

const POINTS = PARAMETERS + 2u;
const STEPS = POINTS - 1u;
const WIDTH = (PARAMETERS + 3u) / 4u;
// The second differences, the residual's constant and line, and the mean of w.
const ROWS = POINTS + 1u;
// Scratch has a note for each row, then the Jacobian. A note holds exp(w),
// the curve's slope, the residual R - m, and the row's value.
const JACOBIAN = ROWS;

// The tables: the curve, its second derivatives, the target m, and three weights.
fn weightsOf(item: u32) -> vec4f {
  let at = tables[item].w;
  return vec4f(settings[at], settings[at + 1u], settings[at + 2u], 0.0);
}

// The unit vector along the centred times.
fn lineAt(j: u32) -> f32 {
  let p = f32(POINTS);
  return (f32(j) - 0.5 * (p - 1.0)) * inverseSqrt(p * (p * p - 1.0) / 12.0);
}

fn exponentiate(item: u32, lane: u32) {
  let modes = problemOf(item).columns;
  var c: array<vec4f, WIDTH>;
  for (var m = 0u; m < PARAMETERS; m++) {
    c[m / 4u][m % 4u] = searches[item].trial.parameters[m];
  }
  for (var k = lane; k < STEPS; k += LANES) {
    var v = vec4f();
    for (var q = 0u; q < WIDTH; q++) {
      v += data[modes + k * WIDTH + q] * c[q];
    }
    scratch[spareScratch(item) + k] = vec4f(exp(clamp(sumOf(v), -20.0, 20.0)), 0.0, 0.0, 0.0);
  }
}

fn writeRows(item: u32) {
  let notes = spareScratch(item);
  let own = tables[item];
  let weights = weightsOf(item);
  var total = 0.0;
  for (var k = 0u; k < STEPS; k++) {
    total += scratch[notes + k].x;
  }
  var h = 0.0;
  var level = 0.0;
  var line = 0.0;
  for (var j = 0u; j < POINTS; j++) {
    let k = min(u32(i32(h)), STEPS - 1u);
    let ends = vec4f(
      settings[own.x + k], settings[own.x + k + 1u], settings[own.y + k], settings[own.y + k + 1u],
    );
    let curve = cubicBetween(ends, h - f32(k));
    let residual = curve.x - settings[own.z + j];
    let pace = select(0.0, scratch[notes + j].x * f32(STEPS) / total, j < STEPS);
    scratch[notes + j] = vec4f(pace, curve.y, residual, 0.0);
    level += residual;
    line += residual * lineAt(j);
    h += pace;
  }
  for (var j = 0u; j < PARAMETERS; j++) {
    let middle = scratch[notes + j + 1u].z;
    let bend = (scratch[notes + j].z - middle) + (scratch[notes + j + 2u].z - middle);
    scratch[notes + j].w = weights.x * bend;
  }
  scratch[notes + PARAMETERS].w = weights.y * level * inverseSqrt(f32(POINTS));
  scratch[notes + STEPS].w = weights.y * line;
  scratch[notes + POINTS] = vec4f(0.0, 0.0, 0.0, weights.z * log(total / f32(STEPS)));
  var loss = 0.0;
  for (var row = 0u; row < ROWS; row++) {
    loss += scratch[notes + row].w * scratch[notes + row].w;
  }
  searches[item].trial.loss = loss;
}

// Four columns: dw = Q - mean(exp(w) Q), dh = cumsum(exp(w) dw), dR = X'(h) dh.
fn writeJacobian(item: u32, q: u32) {
  let notes = spareScratch(item);
  let modes = problemOf(item).columns + q;
  let column = notes + JACOBIAN + q * ROWS;
  let weights = weightsOf(item);
  var shift = vec4f();
  for (var k = 0u; k < STEPS; k++) {
    shift += scratch[notes + k].x * data[modes + k * WIDTH];
  }
  shift /= f32(STEPS);
  var dh = vec4f();
  var older = vec4f();
  var old = vec4f();
  var level = vec4f();
  var line = vec4f();
  for (var j = 1u; j < POINTS; j++) {
    dh += scratch[notes + j - 1u].x * (data[modes + (j - 1u) * WIDTH] - shift);
    let dR = scratch[notes + j].y * dh;
    if (j > 1u) {
      scratch[column + j - 2u] = weights.x * (dR - 2.0 * old + older);
    }
    level += dR;
    line += dR * lineAt(j);
    older = old;
    old = dR;
  }
  scratch[column + PARAMETERS] = weights.y * inverseSqrt(f32(POINTS)) * level;
  scratch[column + STEPS] = weights.y * line;
  scratch[column + POINTS] = weights.z * shift;
}

fn writeScore(item: u32, q: u32) {
  let notes = spareScratch(item);
  let column = notes + JACOBIAN + q * ROWS;
  var score = vec4f();
  for (var row = 0u; row < ROWS; row++) {
    score -= scratch[notes + row].w * scratch[column + row];
  }
  for (var a = 0u; a < 4u; a++) {
    if (4u * q + a < PARAMETERS) {
      searches[item].trial.score[4u * q + a] = score[a];
    }
  }
}

// Four rows of the normal matrix.
fn writeProducts(item: u32, q: u32) {
  let notes = spareScratch(item);
  let column = notes + JACOBIAN + q * ROWS;
  for (var r = 0u; r <= q; r++) {
    let other = notes + JACOBIAN + r * ROWS;
    var block: array<vec4f, 4>;
    for (var row = 0u; row < ROWS; row++) {
      let left = scratch[column + row];
      let right = scratch[other + row];
      for (var a = 0u; a < 4u; a++) {
        block[a] += left[a] * right;
      }
    }
    for (var a = 0u; a < 4u; a++) {
      let i = 4u * q + a;
      for (var b = 0u; b < 4u; b++) {
        if (i < PARAMETERS && 4u * r + b <= i) {
          searches[item].trial.normal[pair(i, 4u * r + b)] = block[a][b];
        }
      }
    }
  }
}

fn evaluate(item: u32, lane: u32, isLast: bool) {
  exponentiate(item, lane);
  synchronise();
  if (lane == 0u) {
    writeRows(item);
  }
  synchronise();
  for (var q = lane; q < WIDTH; q += LANES) {
    writeJacobian(item, q);
  }
  synchronise();
  for (var q = lane; q < WIDTH; q += LANES) {
    writeScore(item, q);
    if (!isLast) {
      writeProducts(item, q);
    }
  }
}

// No step follows the last trial, so it needs neither a normal matrix nor its factor.
fn judgeLast(item: u32) {
  addPenalty(item);
  if (isFinite(searches[item].trial.loss) && fallOf(item) > 0.0) {
    acceptTrial(item);
  }
  fits[item].status = OUT_OF_ITERATIONS;
}

@compute @workgroup_size(LANES)
fn fit(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let item = launch.base + group.x;
  for (var step = 0u; step < launch.budget; step++) {
    if (!wantsTrial(item, lane, step)) {
      return;
    }
    let trial = launch.done + step;
    let isLast = trial > 0u && f32(trial + 1u) >= rules.mostIterations;
    evaluate(item, lane, isLast);
    if (isLast) {
      synchronise();
      if (lane == 0u) {
        judgeLast(item);
      }
    } else {
      judgeTrial(item, lane);
    }
  }
  pause(item, lane);
}

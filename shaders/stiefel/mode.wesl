// The frame that maximises f(X) = tr(H X'J X) + tr(C'X).
import package::lib::limits::TINY;
import package::mcmc::chain::{data, work};
import package::stiefel::columns::{
  ROUNDING, addScaled, clear, copy, inner, innerData, polarFactor, rescale
};

@if(F64) const TOLERANCE = 1e-11;
@if(!F64) const TOLERANCE = 1e-5;
const PLAIN_STEPS = 6u;
const MOST_STEPS = 200u;

// In `data` from j: J, H, a frame, and J's largest eigenvalue. In `work`: C, and
// room for the frames and the two squares below.
struct Step { n: u32, r: u32, j: u32, c: u32, room: u32, scale: f32 }

const GRADIENT = 0u;
const TANGENT = 1u;
const MOVE = 2u;
const DIRECTION = 3u;
const IMAGE = 4u;
const SPARE = 5u;
const SQUARES = 6u;

fn slot(task: Step, which: u32) -> u32 {
  return task.room + which * task.n * task.r;
}

// out += factor J X H.
fn addCurved(task: Step, out: u32, factor: f32, x: u32) {
  let n = task.n;
  let pulled = slot(task, SPARE);
  for (var b = 0u; b < task.r; b++) {
    for (var i = 0u; i < n; i++) {
      work[pulled + i] = innerData(task.j + i * n, x + b * n, n);
    }
    for (var a = 0u; a < task.r; a++) {
      addScaled(out + a * n, factor * data[task.j + n * n + a * task.r + b], pulled, n);
    }
  }
}

// out += factor X S, for a symmetric S.
fn addMixed(task: Step, out: u32, factor: f32, x: u32, s: u32) {
  for (var k = 0u; k < task.r * task.r; k++) {
    addScaled(out + (k / task.r) * task.n, factor * work[s + k], x + (k % task.r) * task.n, task.n);
  }
}

// V becomes V - X S, tangent at X. S = (X'V + V'X) / 2 is left at s.
fn makeTangent(task: Step, x: u32, v: u32, s: u32) {
  for (var k = 0u; k < task.r * task.r; k++) {
    let a = (k / task.r) * task.n;
    let b = (k % task.r) * task.n;
    work[s + k] = 0.5 * (inner(x + a, v + b, task.n) + inner(x + b, v + a, task.n));
  }
  addMixed(task, v, -1.0, x, s);
}

// Returns f, the relative size of the tangent gradient, and the rounding error of f.
fn measure(task: Step, x: u32) -> vec3f {
  let size = task.n * task.r;
  let g = slot(task, GRADIENT);
  let tangent = slot(task, TANGENT);
  copy(g, task.c, size);
  addCurved(task, g, 2.0, x);
  copy(tangent, g, size);
  makeTangent(task, x, tangent, slot(task, SQUARES));
  let value = 0.5 * (inner(g, x, size) + inner(task.c, x, size));
  let gap = sqrt(inner(tangent, tangent, size)) / task.scale;
  return vec3f(value, gap, 16.0 * ROUNDING * (abs(value) + task.scale));
}

// Newton's move at a measured X, by conjugate gradients, cut to a length of 1.
// The Hessian takes V to the tangent part of 2 J V H - V S.
fn findMove(task: Step, x: u32) {
  let size = task.n * task.r;
  let rest = slot(task, TANGENT);
  let total = slot(task, MOVE);
  let direction = slot(task, DIRECTION);
  let image = slot(task, IMAGE);
  let s = slot(task, SQUARES);
  clear(total, size);
  // Rounding leaves a normal part, which matters once the tangent part is small.
  makeTangent(task, x, rest, s + task.r * task.r);
  copy(direction, rest, size);
  var squares = inner(rest, rest, size);
  let enough = max(1e-6 * squares, TINY);
  for (var k = 0u; k < 2u * size && squares > enough; k++) {
    clear(image, size);
    addMixed(task, image, 1.0, direction, s);
    addCurved(task, image, -2.0, direction);
    makeTangent(task, x, image, s + task.r * task.r);
    let curvature = inner(direction, image, size);
    let reach = sqrt(inner(direction, direction, size));
    if (curvature <= squares * reach + TINY) {
      addScaled(total, 1.0 / max(reach, TINY), direction, size);
      return;
    }
    addScaled(total, squares / curvature, direction, size);
    addScaled(rest, -squares / curvature, image, size);
    let next = inner(rest, rest, size);
    rescale(direction, next / squares, size);
    addScaled(direction, 1.0, rest, size);
    squares = next;
  }
}

// Takes Newton's move, halved until f rises. X is left measured.
fn newtonStep(task: Step, x: u32, here: vec3f) -> vec3f {
  let size = task.n * task.r;
  let before = slot(task, DIRECTION);
  let trial = slot(task, IMAGE);
  findMove(task, x);
  copy(before, x, size);
  var found = here;
  for (var halvings = 0u; halvings <= 12u; halvings++) {
    copy(trial, before, size);
    addScaled(trial, select(1.0, 0.0, halvings == 12u), slot(task, MOVE), size);
    let least = polarFactor(trial, task.n, task.r, slot(task, SQUARES), x);
    found = measure(task, x);
    if (found.x > here.x + here.z || (found.x > here.x - here.z && found.y < here.y)) {
      break;
    }
    rescale(slot(task, MOVE), 0.5, size);
  }
  return found;
}

// X <- polar(C + 2 (J - jI) X H) never lowers f, but slows when j |H| outweighs D. So
// Newton steps join in after a few. Returns f and the relative size of the tangent gradient.
fn ascend(task: Step, x: u32) -> vec2f {
  let n = task.n;
  let r = task.r;
  let h = task.j + n * n;
  let g = slot(task, GRADIENT);
  var found = vec3f();
  for (var steps = 0u; steps <= MOST_STEPS; steps++) {
    found = measure(task, x);
    if (steps >= PLAIN_STEPS && found.y >= TOLERANCE) {
      found = newtonStep(task, x, found);
    }
    if ((steps > 0u && found.y < TOLERANCE) || steps == MOST_STEPS) {
      break;
    }
    for (var k = 0u; k < r * r; k++) {
      addScaled(g + (k / r) * n, -2.0 * data[h + (r + n) * r] * data[h + k], x + (k % r) * n, n);
    }
    // This adds a constant to f, and keeps X where C has no rank.
    addScaled(g, 0.1 * TOLERANCE * task.scale, x, n * r);
    let least = polarFactor(g, n, r, slot(task, SQUARES), x);
  }
  return found.xy;
}

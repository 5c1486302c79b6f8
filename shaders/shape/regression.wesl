// The Gibbs sweep of size-and-shape regression: Y_i R_i = sum_j beta_j x_ij + noise, with
// R_i = Gamma_i'. The design is orthogonal, with columns of mean square 1.
// src/kernels/shape/regression.ts lays out the data and the state.
import constants::{EULER, LANES, PLANAR};
import package::lib::elementary::{exp, log};
import package::lib::group::{groupSum, groupSum4, synchronise};
import package::lib::random::{nextGamma, nextNormal4, nextUniform4};
import package::mcmc::chain::{
  Chain, data, data4, isWarmup, keep, setState4, setWork4, state, state4, streamOf, work4
};
import package::shape::euler::{EulerStep, stepEuler};
import package::shape::rotation::{Rows, drawRotation, rotationOf, turned};

// Counts, and where each part starts.
struct Model {
  n: u32, rows: u32, terms: u32, design: u32, shapes: u32,
  beta: u32, sums: u32, specimens: u32, steps: u32,
}

const HEADER = 20u;
// A specimen's quaternion, its sum of squares, and the peak and sum of a log-sum-exp.
const SPECIMEN = 7u;
const AXES = select(3u, 2u, PLANAR);

fn modelOf(chain: Chain) -> Model {
  let n = u32(data[chain.data]);
  let rows = u32(data[chain.data + 1u]);
  let terms = u32(data[chain.data + 2u]);
  let design = chain.data + HEADER;
  let beta = chain.state + 3u;
  let size = 4u * rows * terms;
  let specimens = beta + 2u * size;
  return Model(
    n, rows, terms, design, design + n * terms,
    beta, beta + size, specimens, specimens + SPECIMEN * n,
  );
}

fn priorOf(chain: Chain) -> Rows {
  return Rows(data4(chain.data + 8u), data4(chain.data + 12u), data4(chain.data + 16u));
}

fn fitted(m: Model, i: u32, row: u32) -> vec4f {
  var total = state4(m.beta + 4u * row);
  for (var j = 1u; j < m.terms; j++) {
    total += data[m.design + i * m.terms + j] * state4(m.beta + 4u * (j * m.rows + row));
  }
  return total;
}

fn observed(m: Model, i: u32, row: u32) -> vec4f {
  return data4(m.shapes + 4u * (i * m.rows + row));
}

fn drawCoefficients(chain: Chain, m: Model, lane: u32) {
  let sd = 1.0 / sqrt(f32(m.n) * state[chain.state]);
  for (var e = lane; e < m.rows * m.terms; e += LANES) {
    var stream = streamOf(chain, 0u, e);
    // The intercept is lower triangular.
    let last = min(e, AXES - 1u);
    let free = select(vec4f(), vec4f(1.0), vec4u(0u, 1u, 2u, 3u) <= vec4u(last));
    let centre = state4(m.beta + 4u * e) + state4(m.sums + 4u * e) / f32(m.n);
    setState4(m.beta + 4u * e, free * (centre + sd * nextNormal4(&stream)));
  }
}

// A slope can absorb a rotation that grows with its covariate, and Gibbs steps crawl along
// that ridge. This Metropolis step adds beta_0 Omega to one slope and turns specimen i by
// about x_ij Omega. It keeps volume, and -Omega undoes it. The rotations are drawn afresh
// next, so only the slope is stored.
fn twist(chain: Chain, m: Model, lane: u32) {
  let j = 1u + chain.iteration % (m.terms - 1u);
  var stream = streamOf(chain, 1u, 0u);
  let axes = select(vec4f(0.0, 1.0, 1.0, 1.0), vec4f(0.0, 0.0, 0.0, 1.0), PLANAR);
  let half = state[m.steps + j] * axes * nextNormal4(&stream);
  let a = 2.0 * half;
  let omega = Rows(
    vec4f(0.0, -a.w, a.z, 0.0), vec4f(a.w, 0.0, -a.y, 0.0), vec4f(-a.z, a.y, 0.0, 0.0),
  );
  let prior = priorOf(chain);
  var gain = 0.0;
  for (var i = lane; i < m.n; i += LANES) {
    let x = data[m.design + i * m.terms + j];
    let q = vec4f(1.0, 0.0, 0.0, 0.0) + x * half;
    let extra = rotationOf(q / sqrt(dot(q, q)));
    let old = rotationOf(state4(m.specimens + SPECIMEN * i));
    let next = Rows(turned(old.x, extra), turned(old.y, extra), turned(old.z, extra));
    var fall = vec4f();
    for (var row = 0u; row < m.rows; row++) {
      let y = observed(m, i, row);
      let centre = fitted(m, i, row);
      let before = turned(y, old) - centre;
      let after = turned(y, next) - centre - x * turned(state4(m.beta + 4u * row), omega);
      fall += (before - after) * (before + after);
    }
    gain += 0.5 * state[chain.state] * dot(fall, vec4f(1.0)) + dot(prior.x, next.x - old.x)
      + dot(prior.y, next.y - old.y) + dot(prior.z, next.z - old.z);
  }
  let total = groupSum(lane, gain);
  let accepted = select(0.0, 1.0, log(nextUniform4(&stream).x) < total);
  synchronise();
  for (var row = lane; row < m.rows; row += LANES) {
    let at = m.beta + 4u * (j * m.rows + row);
    setState4(at, state4(at) + accepted * turned(state4(m.beta + 4u * row), omega));
  }
  if (lane == 0u) {
    state[chain.state + 2u] = accepted;
    if (isWarmup(chain)) { state[m.steps + j] *= exp(0.1 * (accepted - 0.3)); }
  }
}

// Draws R_i, leaves its residuals in `work`, and returns their sum of squares and, for
// Euler angles, whether the middle one moved.
fn drawSpecimen(chain: Chain, m: Model, i: u32) -> vec4f {
  var f = Rows();
  for (var row = 0u; row < m.rows; row++) {
    let y = observed(m, i, row);
    let centre = fitted(m, i, row);
    f = Rows(f.x + y.x * centre, f.y + y.y * centre, f.z + y.z * centre);
  }
  let kappa = state[chain.state];
  let prior = priorOf(chain);
  var stream = streamOf(chain, 2u, i);
  f = Rows(prior.x + kappa * f.x, prior.y + kappa * f.y, prior.z + kappa * f.z);
  var next = EulerStep();
  // In the plane the one angle is von Mises, which is the exact draw.
  if (EULER && !PLANAR) {
    next = stepEuler(&stream, f, state4(m.specimens + SPECIMEN * i), data[chain.data + 5u]);
  } else {
    next.quaternion = drawRotation(&stream, f);
  }
  let q = next.quaternion;
  let rotation = rotationOf(q);
  var squares = vec4f();
  for (var row = 0u; row < m.rows; row++) {
    let residual = turned(observed(m, i, row), rotation) - fitted(m, i, row);
    setWork4(chain.work + 4u * (row * m.n + i), residual);
    squares += residual * residual;
  }
  let total = dot(squares, vec4f(1.0));
  setState4(m.specimens + SPECIMEN * i, q);
  state[m.specimens + SPECIMEN * i + 4u] = total;
  return vec4f(total, next.accepted, 0.0, 0.0);
}

fn sweep(chain: Chain, lane: u32) {
  let m = modelOf(chain);
  drawCoefficients(chain, m, lane);
  synchronise();
  if (m.terms > 1u && !EULER) { twist(chain, m, lane); }
  synchronise();
  var own = vec4f();
  for (var i = lane; i < m.n; i += LANES) { own += drawSpecimen(chain, m, i); }
  let totals = groupSum4(lane, own);
  let rss = totals.x;
  synchronise();
  // Sums of residuals, not of coordinates, so that f32 serves any number of specimens.
  for (var e = lane; e < m.rows * m.terms; e += LANES) {
    let column = m.design + e / m.rows;
    let residuals = chain.work + 4u * (e % m.rows) * m.n;
    var total = vec4f();
    for (var i = 0u; i < m.n; i++) {
      total += data[column + i * m.terms] * work4(residuals + 4u * i);
    }
    setState4(m.sums + 4u * e, total);
  }
  if (lane == 0u) {
    var stream = streamOf(chain, 3u, 0u);
    let shape = data[chain.data + 3u] + 0.5 * f32(AXES * m.rows * m.n);
    state[chain.state] = nextGamma(&stream, shape) / (data[chain.data + 4u] + 0.5 * rss);
    state[chain.state + 1u] = rss;
    if (EULER) { state[chain.state + 2u] = totals.y / f32(m.n); }
  }
}

// Columns: kappa, RSS, acceptance, the coefficients, the rotations, the log-likelihoods.
fn record(chain: Chain, lane: u32) {
  let m = modelOf(chain);
  let size = 3u * m.rows * m.terms;
  for (var c = lane; c < 3u; c += LANES) { keep(chain, c, state[chain.state + c]); }
  for (var c = lane; c < size; c += LANES) {
    keep(chain, 3u + c, state[m.beta + 4u * (c / 3u) + c % 3u]);
  }
  let kappa = state[chain.state];
  let constant = 0.5 * f32(AXES * m.rows) * log(kappa / 6.283185307179586);
  for (var i = lane; i < m.n; i += LANES) {
    let at = m.specimens + SPECIMEN * i;
    let r = rotationOf(state4(at));
    let entries = array<f32, 9>(r.x.x, r.x.y, r.x.z, r.y.x, r.y.y, r.y.z, r.z.x, r.z.y, r.z.z);
    for (var c = 0u; c < 9u; c++) { keep(chain, 3u + size + 9u * i + c, entries[c]); }
    let logLik = constant - 0.5 * kappa * state[at + 4u];
    keep(chain, 3u + size + 9u * m.n + i, logLik);
    let peak = max(state[at + 5u], logLik);
    state[at + 6u] = state[at + 6u] * exp(max(state[at + 5u] - peak, -80.0))
      + exp(max(logLik - peak, -80.0));
    state[at + 5u] = peak;
  }
}

// A thread for each subject: the posterior of its standardised scores z, where y = X z + N(0, I).
// Standard normal priors give a closed form. Tabulated priors need Metropolis-Hastings.
import constants::{LANES, ORDER, CELLS, REACH};
import package::lib::dense::{Matrix, Vector, cholesky, solveCholesky, solveUpper};
import package::lib::elementary::{exp, log};
import package::lib::launch::launch;
import package::lib::limits::TINY;
import package::lib::random::{Stream, nextNormal4, nextUniform4, openStream};

// The mean, the covariance, and a chain's least effective sample size or the exact deviance.
const RESULTS = ORDER + ORDER * ORDER + 1u;
const BATCHES = 40u;
// Independent proposals are this much wider than the closed form.
const WIDER = 1.3;

struct Subject { start: u32, count: u32, table: u32, replicate: u32 }
struct Schedule { warmup: u32, batch: u32, chain: u32 }

@group(0) @binding(0) var<uniform> schedule: Schedule;
@group(0) @binding(1) var<storage, read> subjects: array<Subject>;
// A row of X, then y.
@group(0) @binding(2) var<storage, read> rows: array<f32>;
@group(0) @binding(3) var<storage, read_write> results: array<f32>;
// For each score, CELLS + 1 values of its log prior.
@group(0) @binding(4) var<storage, read> tables: array<f32>;
@group(0) @binding(5) var<storage, read> keys: array<vec4u>;

// The posterior under normal priors: its mean, and the factor L of its precision I + X'X.
fn closedForm(subject: Subject, lower: ptr<function, Matrix>, centre: ptr<function, Vector>) {
  for (var k = 0u; k < ORDER; k++) { (*lower)[k * ORDER + k] = 1.0; }
  for (var row = 0u; row < subject.count; row++) {
    let at = (subject.start + row) * (ORDER + 1u);
    for (var k = 0u; k < ORDER; k++) {
      (*centre)[k] += rows[at + k] * rows[at + ORDER];
      for (var l = 0u; l <= k; l++) { (*lower)[k * ORDER + l] += rows[at + k] * rows[at + l]; }
    }
  }
  let isPositive = cholesky(lower, ORDER);
  solveCholesky(lower, centre, ORDER);
}

// Minus twice the log density of y, less n log(2 pi): |y - X z|^2 + |z|^2 + log det(I + X'X).
fn deviance(subject: Subject, lower: ptr<function, Matrix>, centre: ptr<function, Vector>) -> f32 {
  var total = 0.0;
  for (var k = 0u; k < ORDER; k++) {
    total += (*centre)[k] * (*centre)[k] + 2.0 * log(max((*lower)[k * ORDER + k], 1.0));
  }
  for (var row = 0u; row < subject.count; row++) {
    let at = (subject.start + row) * (ORDER + 1u);
    var missed = rows[at + ORDER];
    for (var k = 0u; k < ORDER; k++) { missed -= rows[at + k] * (*centre)[k]; }
    total += missed * missed;
  }
  return total;
}

@compute @workgroup_size(LANES)
fn exact(@builtin(global_invocation_id) id: vec3u) {
  let item = launch.base + id.x;
  if (item >= launch.count) { return; }
  var lower = Matrix();
  var centre = Vector();
  closedForm(subjects[item], &lower, &centre);
  results[item * RESULTS + RESULTS - 1u] = deviance(subjects[item], &lower, &centre);
  for (var k = 0u; k < ORDER; k++) {
    results[item * RESULTS + k] = centre[k];
    var column = Vector();
    column[k] = 1.0;
    solveCholesky(&lower, &column, ORDER);
    for (var l = 0u; l < ORDER; l++) { results[item * RESULTS + (k + 1u) * ORDER + l] = column[l]; }
  }
}

// The table is even in z / (REACH + |z|), so it covers the whole line.
fn logPrior(table: u32, z: f32) -> f32 {
  let place = (0.5 + 0.5 * z / (REACH + abs(z))) * f32(CELLS);
  let cell = min(u32(place), CELLS - 1u);
  let left = tables[table + cell];
  return left + (place - f32(cell)) * (tables[table + cell + 1u] - left);
}

// The chain moves in w, with z = centre + L'^-1 w: there the closed form is standard normal.
struct Point { w: Vector, offset: Vector, squares: f32, density: f32 }

fn pointAt(
  w: Vector, table: u32, lower: ptr<function, Matrix>, centre: ptr<function, Vector>,
) -> Point {
  var offset = w;
  var squares = 0.0;
  for (var k = 0u; k < ORDER; k++) { squares += offset[k] * offset[k]; }
  solveUpper(lower, &offset, ORDER);
  var density = -0.5 * squares;
  for (var k = 0u; k < ORDER; k++) {
    let z = (*centre)[k] + offset[k];
    density += logPrior(table + k * (CELLS + 1u), z) + 0.5 * z * z;
  }
  return Point(w, offset, squares, density);
}

@compute @workgroup_size(LANES)
fn sample(@builtin(global_invocation_id) id: vec3u) {
  let item = launch.base + id.x;
  if (item >= launch.count) { return; }
  let subject = subjects[item];
  let out = item * RESULTS;
  var lower = Matrix();
  var centre = Vector();
  closedForm(subject, &lower, &centre);
  var stream = openStream(keys[item], subject.replicate, schedule.chain, 0u);
  var here = pointAt(Vector(), subject.table, &lower, &centre);
  var stride = 2.4 / sqrt(f32(ORDER));
  var batchSum = Vector();
  var total = Vector();
  var between = Vector();
  var products = Matrix();
  let draws = BATCHES * schedule.batch;
  for (var sweep = 0u; sweep < schedule.warmup + draws; sweep++) {
    let chance = nextUniform4(&stream);
    // An independent proposal, then a step of a random walk.
    for (var turn = 0u; turn < 2u; turn++) {
      var w = Vector();
      for (var k = 0u; k < ORDER; k += 2u) {
        let noise = nextNormal4(&stream);
        w[k] = noise.x;
        w[min(k + 1u, ORDER - 1u)] = noise.z;
      }
      for (var k = 0u; k < ORDER; k++) {
        w[k] = select(here.w[k] + stride * w[k], WIDER * w[k], turn == 0u);
      }
      let there = pointAt(w, subject.table, &lower, &centre);
      let hastings = 0.5 * (there.squares - here.squares) / (WIDER * WIDER);
      let ratio = there.density - here.density + select(0.0, hastings, turn == 0u);
      let isAccepted = log(select(chance.x, chance.y, turn == 1u)) < ratio;
      if (isAccepted) { here = there; }
      if (turn == 1u && sweep < schedule.warmup) {
        stride *= exp(select(-0.3, 0.7, isAccepted) / sqrt(f32(sweep + 1u)));
      }
    }
    if (sweep >= schedule.warmup) {
      let endsBatch = (sweep - schedule.warmup + 1u) % schedule.batch == 0u;
      for (var k = 0u; k < ORDER; k++) {
        batchSum[k] += here.offset[k];
        for (var l = 0u; l < ORDER; l++) {
          products[k * ORDER + l] += here.offset[k] * here.offset[l];
        }
        if (endsBatch) {
          let batchMean = batchSum[k] / f32(schedule.batch);
          total[k] += batchMean / f32(BATCHES);
          between[k] += batchMean * batchMean / f32(BATCHES);
          batchSum[k] = 0.0;
        }
      }
    }
  }
  // By batch means, the effective size is the draws' variance over that of their mean.
  var effective = f32(draws);
  for (var k = 0u; k < ORDER; k++) {
    results[out + k] = centre[k] + total[k];
    for (var l = 0u; l < ORDER; l++) {
      let covariance = products[k * ORDER + l] / f32(draws) - total[k] * total[l];
      results[out + (k + 1u) * ORDER + l] = covariance;
    }
    let ofMean = (between[k] - total[k] * total[k]) / f32(BATCHES - 1u);
    effective = min(effective, results[out + (k + 1u) * ORDER + k] / max(ofMean, TINY));
  }
  results[out + RESULTS - 1u] = effective;
}

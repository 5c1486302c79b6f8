// One pass over a subject's rows: the loss, J'Wr and J'WJ at the trial point.
import constants::{COLUMNS, LANES, PARAMETERS};
import package::generated::model::{Columns, Outputs, Parameters, Prepared, outputs, prepare};
import package::lib::group::{groupSum, groupSum4, sumOf, synchronise};
import package::lsq::family::rowTerms;
import package::lsq::problem::{
  Problem, data, problemOf, responseAt, scratch, settings, spareScratch, weightAt,
};
import package::lsq::state::{CHUNK, PAIRS, pair, searches};

fn prepareTrial(item: u32) -> Prepared {
  var parameters: Parameters;
  for (var j = 0u; j < PARAMETERS; j++) {
    parameters[j] = vec4f(searches[item].trial.parameters[j]);
  }
  return prepare(parameters);
}

// The mean of four rows, then its derivative in each parameter.
fn modelAt(problem: Problem, prepared: Prepared, quad: u32) -> Outputs {
  var columns: Columns;
  for (var c = 0u; c < COLUMNS; c++) {
    columns[c] = data[problem.columns + c * problem.quads + quad];
  }
  return outputs(prepared, columns);
}

// Loss, score and normal matrix, rounded up to whole fours.
const SUMS = (1u + PARAMETERS + PAIRS + 3u) / 4u * 4u;

// Few parameters: each lane keeps all the sums for its own rows.
@if(!WIDE)
fn evaluateTrial(item: u32, lane: u32) {
  let problem = problemOf(item);
  let prepared = prepareTrial(item);
  var sums: array<vec4f, SUMS>;
  for (var quad = lane; quad < problem.quads; quad += LANES) {
    let model = modelAt(problem, prepared, quad);
    let weight = weightAt(problem, item, quad);
    let row = rowTerms(responseAt(problem, item, quad), model[0]);
    let information = weight * row.information;
    let score = weight * row.score;
    sums[0] += weight * row.deviance;
    for (var i = 0u; i < PARAMETERS; i++) {
      sums[1u + i] += score * model[1u + i];
      let weighted = information * model[1u + i];
      for (var j = 0u; j <= i; j++) {
        sums[1u + PARAMETERS + pair(i, j)] += weighted * model[1u + j];
      }
    }
  }
  var totals: array<f32, SUMS>;
  for (var k = 0u; k < SUMS; k += 4u) {
    let mine = vec4f(
      sumOf(sums[k]), sumOf(sums[k + 1u]), sumOf(sums[k + 2u]), sumOf(sums[k + 3u]),
    );
    let four = groupSum4(lane, mine);
    for (var i = 0u; i < 4u; i++) {
      totals[k + i] = four[i];
    }
  }
  if (lane == 0u) {
    let trial = &searches[item].trial;
    (*trial).loss = totals[0];
    for (var i = 0u; i < PARAMETERS; i++) {
      (*trial).score[i] = totals[1u + i];
    }
    for (var k = 0u; k < PAIRS; k++) {
      (*trial).normal[k] = totals[1u + PARAMETERS + k];
    }
  }
}

// Many parameters: lanes write a chunk of the Jacobian, then share out its products.
@if(WIDE)
fn evaluateTrial(item: u32, lane: u32) {
  let problem = problemOf(item);
  let prepared = prepareTrial(item);
  let trial = &searches[item].trial;
  // The chunk's columns: the Jacobian, the rows' scores, the rows' information.
  let chunk = spareScratch(item);
  let scores = chunk + PARAMETERS * CHUNK;
  var loss = vec4f();
  for (var first = 0u; first < problem.quads; first += CHUNK) {
    let quads = min(CHUNK, problem.quads - first);
    for (var q = lane; q < quads; q += LANES) {
      let model = modelAt(problem, prepared, first + q);
      let weight = weightAt(problem, item, first + q);
      let row = rowTerms(responseAt(problem, item, first + q), model[0]);
      loss += weight * row.deviance;
      scratch[scores + q] = weight * row.score;
      scratch[scores + CHUNK + q] = weight * row.information;
      for (var j = 0u; j < PARAMETERS; j++) {
        scratch[chunk + j * CHUNK + q] = model[1u + j];
      }
    }
    synchronise();
    for (var i = lane; i < PARAMETERS; i += LANES) {
      let column = chunk + i * CHUNK;
      var score = vec4f();
      for (var q = 0u; q < quads; q++) {
        score += scratch[column + q] * scratch[scores + q];
      }
      (*trial).score[i] = select(0.0, (*trial).score[i], first > 0u) + sumOf(score);
      for (var j = 0u; j <= i; j++) {
        var product = vec4f();
        for (var q = 0u; q < quads; q++) {
          let weighted = scratch[column + q] * scratch[scores + CHUNK + q];
          product += weighted * scratch[chunk + j * CHUNK + q];
        }
        let k = pair(i, j);
        (*trial).normal[k] = select(0.0, (*trial).normal[k], first > 0u) + sumOf(product);
      }
    }
    synchronise();
  }
  let total = groupSum(lane, sumOf(loss));
  if (lane == 0u) {
    (*trial).loss = total;
  }
}

// Adds theta' K theta to the loss, with its score and curvature.
fn addPenalty(item: u32) {
  let trial = &searches[item].trial;
  let matrix = problemOf(item).penalty;
  for (var i = 0u; i < PARAMETERS; i++) {
    var pull = 0.0;
    for (var j = 0u; j < PARAMETERS; j++) {
      let entry = settings[matrix + i * PARAMETERS + j];
      pull += entry * (*trial).parameters[j];
      if (j <= i) {
        (*trial).normal[pair(i, j)] += entry;
      }
    }
    (*trial).score[i] -= pull;
    (*trial).loss += pull * (*trial).parameters[i];
  }
}

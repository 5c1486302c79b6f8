// Bounded Levenberg-Marquardt. The lanes share the rows; lane 0 takes the steps.
import constants::PARAMETERS;
import package::lib::group::{broadcast, synchronise};
import package::lib::launch::{askToResume, launch};
import package::lib::limits::{EPSILON, isFinite};
import package::lsq::normal_equations::{addPenalty, evaluateTrial};
import package::lsq::problem::{problemOf, settings};
import package::lsq::state::{
  BAD_START, CONVERGED, OUT_OF_ITERATIONS, PAIRS, RUNNING, fits, pair, rules, searches,
};
import package::lsq::step::{proposeStep, withinBounds};

// Relative changes of the loss below this may be rounding.
const ROUNDING = 300.0 * EPSILON;
const MOST_POLISHES = 16.0;

fn begin(item: u32) {
  fits[item].status = RUNNING;
  searches[item].damping = rules.firstDamping;
  for (var j = 0u; j < PARAMETERS; j++) {
    let start = settings[problemOf(item).start + j];
    searches[item].trial.parameters[j] = withinBounds(item, j, start);
  }
}

fn isTrialFinite(item: u32) -> bool {
  var size = abs(searches[item].trial.loss);
  for (var j = 0u; j < PARAMETERS; j++) {
    size += searches[item].trial.normal[pair(j, j)];
  }
  return isFinite(size);
}

// Close to the minimum the losses cannot tell, but the slopes at the two ends
// of the step still can: the loss falls by step' (score + new score).
fn fallOf(item: u32) -> f32 {
  let best = &fits[item].best;
  let search = &searches[item];
  let fall = (*best).loss - (*search).trial.loss;
  let isClear = max(abs(fall), (*search).promised) > ROUNDING * abs((*best).loss);
  if (isClear || (*search).polishes >= MOST_POLISHES) {
    return fall;
  }
  (*search).polishes += 1.0;
  var bySlopes = 0.0;
  for (var j = 0u; j < PARAMETERS; j++) {
    let step = (*search).trial.parameters[j] - (*best).parameters[j];
    bySlopes += step * ((*best).score[j] + (*search).trial.score[j]);
  }
  return bySlopes;
}

fn acceptTrial(item: u32) {
  let best = &fits[item].best;
  let search = &searches[item];
  (*best).loss = (*search).trial.loss;
  for (var k = 0u; k < PAIRS; k++) {
    (*best).normal[k] = (*search).trial.normal[k];
  }
  for (var j = 0u; j < PARAMETERS; j++) {
    (*best).parameters[j] = (*search).trial.parameters[j];
    (*best).score[j] = (*search).trial.score[j];
    let remembered = rules.scaleMemory * (*search).scale[j];
    (*search).scale[j] = max(remembered, (*best).normal[pair(j, j)]);
  }
}

// Judges the trial point, then proposes the next one or ends the fit.
fn advance(item: u32) {
  let fit = &fits[item];
  let isFirst = (*fit).iterations == 0.0;
  (*fit).iterations += 1.0;
  @if(PENALISED) addPenalty(item);
  let isUsable = isTrialFinite(item);
  var fall = 0.0;
  if (isUsable && !isFirst) {
    fall = fallOf(item);
  }
  let improved = isUsable && (isFirst || fall > 0.0);
  // A step that gains under a quarter of its promise has overshot the valley.
  let keptPromise = improved && (isFirst || fall > 0.25 * searches[item].promised);
  var damping = searches[item].damping;
  if (improved) {
    acceptTrial(item);
    damping *= select(select(2.0, 0.2, keptPromise), 1.0, isFirst);
    damping = max(damping, EPSILON);
  } else if (isFirst) {
    (*fit).status = BAD_START;
    return;
  } else {
    damping *= 4.0;
  }

  // After a success, damping alone may be what keeps the promise small.
  let negligible = rules.tolerance * abs((*fit).best.loss);
  var promised = 0.0;
  for (var attempt = 0u; attempt < 64u; attempt++) {
    promised = proposeStep(item, damping);
    if (!keptPromise || !(promised <= negligible) || damping <= EPSILON) {
      break;
    }
    damping /= 25.0;
  }
  searches[item].damping = damping;
  searches[item].promised = promised;
  if (promised <= negligible || damping > 1.0 / (EPSILON * EPSILON)) {
    (*fit).status = CONVERGED;
  } else if ((*fit).iterations >= rules.mostIterations) {
    (*fit).status = OUT_OF_ITERATIONS;
  }
}

fn minimise(item: u32, lane: u32) {
  if (launch.done == 0u && lane == 0u) {
    begin(item);
  }
  for (var step = 0u; step < launch.budget; step++) {
    synchronise();
    if (broadcast(lane, u32(fits[item].status == RUNNING)) == 0u) {
      return;
    }
    evaluateTrial(item, lane);
    synchronise();
    if (lane == 0u) {
      advance(item);
    }
  }
  if (lane == 0u && fits[item].status == RUNNING) {
    askToResume();
  }
}

// The damped step: (J'WJ + damping D) step = J'Wr, by Cholesky factorisation.
import constants::PARAMETERS;
import package::lib::limits::{EPSILON, TINY};
import package::lsq::problem::{problemOf, settings};
import package::lsq::state::{fits, pair, searches};

// On a bound and pushed outward. Clipping such a parameter would stall the
// others, so it leaves the linear system.
fn isHeld(item: u32, j: u32) -> bool {
  let bounds = problemOf(item).bounds;
  let value = fits[item].best.parameters[j];
  let push = fits[item].best.score[j];
  return (value <= settings[bounds + j] && push <= 0.0)
    || (value >= settings[bounds + PARAMETERS + j] && push >= 0.0);
}

fn withinBounds(item: u32, j: u32, value: f32) -> f32 {
  let bounds = problemOf(item).bounds;
  return clamp(value, settings[bounds + j], settings[bounds + PARAMETERS + j]);
}

// Sets the trial point, and returns the fall in the loss that it promises.
fn proposeStep(item: u32, damping: f32) -> f32 {
  let best = &fits[item].best;
  let search = &searches[item];
  // The diagonal holds 1 / L_ii, or 0 for a parameter that is left out.
  for (var i = 0u; i < PARAMETERS; i++) {
    let diagonal = (*best).normal[pair(i, i)] + damping * (*search).scale[i];
    var pivot = diagonal;
    var forward = (*best).score[i];
    for (var j = 0u; j < i; j++) {
      var entry = (*best).normal[pair(i, j)];
      for (var k = 0u; k < j; k++) {
        entry -= (*search).factor[pair(i, k)] * (*search).factor[pair(j, k)];
      }
      entry *= (*search).factor[pair(j, j)];
      (*search).factor[pair(i, j)] = entry;
      pivot -= entry * entry;
      forward -= entry * (*search).step[j];
    }
    let isFree = pivot > max(EPSILON * diagonal, TINY) && !isHeld(item, i);
    let inverse = select(0.0, inverseSqrt(max(pivot, TINY)), isFree);
    (*search).factor[pair(i, i)] = inverse;
    (*search).step[i] = forward * inverse;
  }

  var promised = 0.0;
  var moves = false;
  for (var back = 1u; back <= PARAMETERS; back++) {
    let i = PARAMETERS - back;
    var step = (*search).step[i];
    for (var j = i + 1u; j < PARAMETERS; j++) {
      step -= (*search).factor[pair(j, i)] * (*search).step[j];
    }
    step *= (*search).factor[pair(i, i)];
    (*search).step[i] = step;
    promised += step * ((*best).score[i] + damping * (*search).scale[i] * step);
    let value = withinBounds(item, i, (*best).parameters[i] + step);
    moves = moves || value != (*best).parameters[i];
    (*search).trial.parameters[i] = value;
  }
  return select(0.0, promised, moves);
}

// The layout of the registration sampler; variational/sampler.ts mirrors it.
// Every vector takes ROW numbers, and every matrix POINTS vectors. "Hat" marks
// coordinates in the common eigenvectors of the penalties K1 and K2.
import constants::POINTS;
import package::mcmc::chain::{Chain, data4, setState4, state};
import package::register::cubic::cubicBetween;

const ROW = (POINTS + 3u) / 4u * 4u;
const STEPS = POINTS - 1u;
const MATRIX = POINTS * ROW;

// Data. First come gamma_R and the weights of second differences and of lines.
const EIGENVALUES = ROW;
const TO_HAT = 2u * ROW;
const FROM_HAT = TO_HAT + MATRIX;
const TO_CURVATURE = FROM_HAT + MATRIX;
// A curve's data. First comes the weight of the mean of w.
// v = CENTRE + B z, and the prior is PULL'z + sum(STIFFNESS z^2) / 2.
const OBSERVED_HAT = ROW;
const CENTRE = 2u * ROW;
const PULL = 3u * ROW;
const STIFFNESS = 4u * ROW;
const TO_V = 5u * ROW;
const FROM_V = TO_V + MATRIX;

// State: the precisions, then the target f.
const ETA = 0u;
const TAU0 = 2u;
const TAU1 = 3u;
const ETA_X = 4u;
const TAU_Y = 6u;
const TARGET_HAT = ROW;
const TARGET = 2u * ROW;
// A curve's state: scalars, then vectors. Second derivatives follow TARGET and CURVE.
const SHIFT = 0u;
const SCALE = 1u;
const LOG_STEP = 2u;
const MISFIT = 3u;
const CURVE = ROW;
const WARP = 3u * ROW;
const REGISTERED = 4u * ROW;
const REGISTERED_HAT = 5u * ROW;
const POSITION = 6u * ROW;
const MOMENTUM = 7u * ROW;
const GRADIENT = 8u * ROW;
const SAVED = 9u * ROW;
const SPARE = 10u * ROW;

fn dataOf(chain: Chain, curve: u32) -> u32 {
  return chain.data + TO_CURVATURE + MATRIX + curve * (FROM_V + MATRIX);
}

fn stateOf(chain: Chain, curve: u32) -> u32 {
  return chain.state + (4u + 14u * curve) * ROW;
}

// The state's vector `result` becomes the matrix's vectors, weighted by `weights`.
fn combine(matrix: u32, weights: u32, result: u32) {
  for (var k = 0u; k < ROW; k += 4u) {
    var even = vec4f();
    var odd = vec4f();
    for (var j = 0u; j + 1u < POINTS; j += 2u) {
      even += state[weights + j] * data4(matrix + j * ROW + k);
      odd += state[weights + j + 1u] * data4(matrix + (j + 1u) * ROW + k);
    }
    if (POINTS % 2u == 1u) {
      even += state[weights + STEPS] * data4(matrix + STEPS * ROW + k);
    }
    setState4(result + k, even + odd);
  }
}

fn splineAt(values: u32, time: f32) -> vec2f {
  let k = min(u32(i32(time)), STEPS - 1u);
  let at = values + k;
  let ends = vec4f(state[at], state[at + 1u], state[at + ROW], state[at + ROW + 1u]);
  return cubicBetween(ends, time - f32(k));
}

// The steps into a node of the lattice: all (a, b) up to SLOPE with no common factor.
//
// A step with a <= b gains the sum over its a edges u_p of <u_p, V_p>, where the blend
// V_p = sqrt(ab) sum_r w_pr v_r depends on the column alone; if a > b the curves swap
// roles. With slopes up to 7 that is 91 products a node in place of 237.
//
// The CPU runs these loops written out by src/kernels/elastic/steps.ts. A GPU keeps
// them, because SwiftShader takes many seconds to compile the long form.
import constants::{AXIS_STEPS, MATCHED, SLOPE};
import package::elastic::lattice_state::{Choice, fronts, sides};

// Bit a is set for each step (a, b) with a <= b. Up to 15, four primes find common factors.
fn partnersOf(b: u32) -> u32 {
  let multiples = vec4u(0x5555u, 0x9249u, 0x8421u, 0x4081u);
  let barred = select(vec4u(), multiples, ((multiples >> vec4u(b)) & vec4u(1u)) == vec4u(1u));
  return ~(barred.x | barred.y | barred.z | barred.w) & max((1u << b) - 2u, 2u);
}

// In ticks of 1/(ab), w_pr is the overlap of [p b, (p + 1) b] with [r a, (r + 1) a].
fn blend(side: u32) {
  var first = 0u;
  for (var b = 1u; b <= SLOPE; b++) {
    for (var left = partnersOf(b); left != 0u; left &= left - 1u) {
      let a = countTrailingZeros(left);
      for (var k = 0u; k < a * MATCHED; k++) {
        let p = k / MATCHED;
        var total = vec4f();
        for (var r = p * b / a; r * a < (p + 1u) * b; r++) {
          let ticks = min((p + 1u) * b, (r + 1u) * a) - max(p * b, r * a);
          total += f32(ticks) / sqrt(f32(a * b)) * sides[side].recent[r * MATCHED + k % MATCHED];
        }
        sides[side].blends[first + k] = total;
      }
      first += a * MATCHED;
    }
  }
}

fn better(best: Choice, gain: vec4f, a: u32, b: u32) -> Choice {
  return Choice(max(best.gain, gain), select(best.step, vec4u(16u * a + b), gain > best.gain));
}

// Ties go to the earliest step, so to (1, 1) first.
fn bestStep(row: u32, column: u32, front: u32) -> Choice {
  var best = Choice(vec4f(-1e30), vec4u(17u));
  var first = 0u;
  for (var b = 1u; b <= SLOPE; b++) {
    for (var left = partnersOf(b); left != 0u; left &= left - 1u) {
      let a = countTrailingZeros(left);
      var shallow = vec4f();
      var steep = vec4f();
      for (var k = 0u; k < a * MATCHED; k++) {
        shallow += sides[row].recent[k] * sides[column].blends[first + k];
        steep += sides[column].recent[k] * sides[row].blends[first + k];
      }
      best = better(best, fronts[front - b].rows[a - 1u] + shallow, a, b);
      best = better(best, fronts[front - a].rows[b - 1u] + steep, b, a);
      first += a * MATCHED;
    }
  }
  if (AXIS_STEPS) {
    best = better(best, fronts[front].rows[0], 1u, 0u);
  }
  return best;
}

// Primitives that turn free numbers into frames, stored column after column.
import constants::LANES;
import package::lib::limits::TINY;
import package::lib::trigonometry::{TWO_PI, sin4};
import package::mcmc::chain::work;
import package::mcmc::tape::adjoint;
import package::stiefel::columns::{addScaled, clear, copy, inner, orthogonalise, rotate};

// out = A B for r x r matrices. `down` and `across` are the strides of A.
fn multiplySquares(out: u32, a: u32, down: u32, across: u32, b: u32, r: u32) {
  for (var j = 0u; j < r; j++) {
    for (var i = 0u; i < r; i++) {
      var total = 0.0;
      for (var k = 0u; k < r; k++) {
        total += work[a + i * down + k * across] * work[b + j * r + k];
      }
      work[out + j * r + i] = total;
    }
  }
}

// Q = X K with X'X = E diag(s^2) E' and K = E diag(1/s) E', for each of `count` frames.
// Each keeps E, K, three more squares and s after the output.
fn polarForward(lane: u32, free: u32, out: u32, n: u32, r: u32, count: u32) {
  for (var t = lane; t < count; t += LANES) {
    let x = free + t * n * r;
    let q = out + t * n * r;
    let e = out + count * n * r + t * (5u * r + 1u) * r;
    let gram = e + 2u * r * r;
    let s = e + 5u * r * r;
    for (var a = 0u; a < r; a++) {
      for (var b = 0u; b <= a; b++) {
        work[gram + a * r + b] = inner(x + a * n, x + b * n, n);
        work[gram + b * r + a] = work[gram + a * r + b];
      }
    }
    orthogonalise(gram, r, r, e);
    for (var a = 0u; a < r; a++) {
      work[s + a] = sqrt(max(inner(gram + a * r, e + a * r, r), TINY));
    }
    clear(q, n * r);
    for (var a = 0u; a < r; a++) {
      for (var b = 0u; b < r; b++) {
        var total = 0.0;
        for (var k = 0u; k < r; k++) {
          total += work[e + k * r + a] * work[e + k * r + b] / work[s + k];
        }
        work[e + r * r + a * r + b] = total;
        addScaled(q + a * n, total, x + b * n, n);
      }
    }
  }
}

// G K + Q (E N E' - M K), with M = Q'G and N_ij = [E'(M - M')E]_ij / (s_i + s_j).
// Nothing is divided by s_i - s_j, so equal singular values do no harm.
fn polarReverse(lane: u32, free: u32, out: u32, n: u32, r: u32, count: u32) {
  for (var t = lane; t < count; t += LANES) {
    let q = out + t * n * r;
    let e = out + count * n * r + t * (5u * r + 1u) * r;
    let k = e + r * r;
    let m = k + r * r;
    let one = m + r * r;
    let two = one + r * r;
    let s = two + r * r;
    for (var i = 0u; i < r * r; i++) {
      work[m + i] = inner(q + (i % r) * n, adjoint(q) + (i / r) * n, n);
    }
    multiplySquares(one, m, 1u, r, e, r);
    multiplySquares(two, e, r, 1u, one, r);
    for (var a = 0u; a < r; a++) {
      for (var b = 0u; b < r; b++) {
        let skew = work[two + a * r + b] - work[two + b * r + a];
        work[one + a * r + b] = skew / (work[s + a] + work[s + b]);
      }
    }
    multiplySquares(two, e, 1u, r, one, r);
    multiplySquares(one, m, 1u, r, k, r);
    for (var a = 0u; a < r; a++) {
      let column = adjoint(free) + (t * r + a) * n;
      for (var b = 0u; b < r; b++) {
        var total = -work[one + a * r + b];
        for (var l = 0u; l < r; l++) {
          total += work[two + l * r + b] * work[e + l * r + a];
        }
        addScaled(column, total, q + b * n, n);
        addScaled(column, work[k + a * r + b], adjoint(q) + b * n, n);
      }
    }
  }
}

fn turnOf(angle: f32) -> vec2f {
  return sin4(vec4f(angle + 0.25 * TWO_PI, angle, 0.0, 0.0)).xy;
}

// (3.6) of Pourzanjani et al. (2021): rotations of the first columns of the identity.
fn givensForward(lane: u32, angles: u32, out: u32, n: u32, r: u32) {
  if (lane > 0u) {
    return;
  }
  clear(out, n * r);
  var at = angles + n * r - r * (r + 1u) / 2u;
  for (var back = 0u; back < r; back++) {
    let i = r - 1u - back;
    work[out + i * n + i] = 1.0;
    for (var j = n - 1u; j > i; j--) {
      at--;
      rotate(out + i * n + i, out + i * n + j, r - i, n, turnOf(work[at]));
    }
  }
}

// Undoes the rotations on copies of the frame and its adjoint, so it needs no tape.
fn givensReverse(lane: u32, angles: u32, out: u32, n: u32, r: u32) {
  if (lane > 0u) {
    return;
  }
  let y = out + n * r;
  let g = y + n * r;
  copy(y, out, n * r);
  copy(g, adjoint(out), n * r);
  var at = angles;
  for (var i = 0u; i < r; i++) {
    for (var j = i + 1u; j < n; j++) {
      for (var column = i * n; column < n * r; column += n) {
        work[adjoint(at)] += work[g + column + j] * work[y + column + i]
          - work[g + column + i] * work[y + column + j];
      }
      rotate(y + i, y + j, 2u * r, n, turnOf(-work[at]));
      at++;
    }
  }
}

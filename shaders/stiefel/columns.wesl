// Vectors and small matrices in `work`, for one invocation. A frame of n rows
// and r columns is stored column after column.
import package::lib::group::sumOf;
import package::lib::limits::TINY;
import package::mcmc::chain::{data, data4, setWork4, work, work4};

@if(F64) const ROUNDING = 1e-15;
@if(!F64) const ROUNDING = 2e-7;

fn inner(x: u32, y: u32, n: u32) -> f32 {
  var four = vec4f();
  let whole = n & ~3u;
  for (var i = 0u; i < whole; i += 4u) {
    four += work4(x + i) * work4(y + i);
  }
  var total = sumOf(four);
  for (var i = whole; i < n; i++) {
    total += work[x + i] * work[y + i];
  }
  return total;
}

// y += factor x.
fn addScaled(y: u32, factor: f32, x: u32, n: u32) {
  let whole = n & ~3u;
  for (var i = 0u; i < whole; i += 4u) {
    setWork4(y + i, work4(y + i) + factor * work4(x + i));
  }
  for (var i = whole; i < n; i++) {
    work[y + i] += factor * work[x + i];
  }
}

// The same two with x in `data`.
fn innerData(x: u32, y: u32, n: u32) -> f32 {
  var four = vec4f();
  let whole = n & ~3u;
  for (var i = 0u; i < whole; i += 4u) {
    four += data4(x + i) * work4(y + i);
  }
  var total = sumOf(four);
  for (var i = whole; i < n; i++) {
    total += data[x + i] * work[y + i];
  }
  return total;
}

fn addScaledData(y: u32, factor: f32, x: u32, n: u32) {
  let whole = n & ~3u;
  for (var i = 0u; i < whole; i += 4u) {
    setWork4(y + i, work4(y + i) + factor * data4(x + i));
  }
  for (var i = whole; i < n; i++) {
    work[y + i] += factor * data[x + i];
  }
}

fn clear(x: u32, n: u32) {
  for (var i = 0u; i < n; i++) {
    work[x + i] = 0.0;
  }
}

fn copy(out: u32, x: u32, n: u32) {
  for (var i = 0u; i < n; i++) {
    work[out + i] = work[x + i];
  }
}

fn rescale(x: u32, factor: f32, n: u32) {
  for (var i = 0u; i < n; i++) {
    work[x + i] *= factor;
  }
}

// (u, v) becomes (c u - s v, s u + c v), where turn = (c, s).
fn rotate(u: u32, v: u32, count: u32, stride: u32, turn: vec2f) {
  for (var i = 0u; i < count; i++) {
    let a = work[u + i * stride];
    let b = work[v + i * stride];
    work[u + i * stride] = turn.x * a - turn.y * b;
    work[v + i * stride] = turn.y * a + turn.x * b;
  }
}

// Gram-Schmidt, to clear the rounding that rotations leave.
fn tidy(x: u32, n: u32, r: u32) {
  for (var a = 0u; a < r; a++) {
    let column = x + a * n;
    for (var b = 0u; b < a; b++) {
      addScaled(column, -inner(column, x + b * n, n), x + b * n, n);
    }
    rescale(column, inverseSqrt(max(inner(column, column, n), TINY)), n);
  }
}

// One-sided Jacobi: W becomes W E, with orthogonal columns. E is r x r.
fn orthogonalise(w: u32, n: u32, r: u32, e: u32) {
  for (var i = 0u; i < r * r; i++) {
    work[e + i] = select(0.0, 1.0, i % (r + 1u) == 0u);
  }
  var hasTurned = r > 1u;
  for (var sweeps = 0u; sweeps < 30u && hasTurned; sweeps++) {
    hasTurned = false;
    for (var a = 0u; a < r; a++) {
      for (var b = a + 1u; b < r; b++) {
        let aa = inner(w + a * n, w + a * n, n);
        let bb = inner(w + b * n, w + b * n, n);
        let ab = inner(w + a * n, w + b * n, n);
        if (abs(ab) > ROUNDING * sqrt(aa) * sqrt(bb) + TINY) {
          // Bounded, so that its square is finite.
          let zeta = (bb - aa) / (2.0 * sign(ab) * max(abs(ab), 1e-18 * abs(bb - aa)));
          let tangent = select(1.0, -1.0, zeta < 0.0) / (abs(zeta) + sqrt(1.0 + zeta * zeta));
          let turn = vec2f(1.0, tangent) / sqrt(1.0 + tangent * tangent);
          rotate(w + a * n, w + b * n, n, 1u, turn);
          rotate(e + a * r, e + b * r, r, 1u, turn);
          hasTurned = true;
        }
      }
    }
  }
}

// The polar factor of W, which is overwritten. Returns the smallest singular value.
fn polarFactor(w: u32, n: u32, r: u32, e: u32, out: u32) -> f32 {
  orthogonalise(w, n, r, e);
  clear(out, n * r);
  var least = 1e30;
  for (var k = 0u; k < r; k++) {
    let singular = sqrt(inner(w + k * n, w + k * n, n));
    least = min(least, singular);
    for (var j = 0u; j < r; j++) {
      addScaled(out + j * n, work[e + k * r + j] / max(singular, 1e-18), w + k * n, n);
    }
  }
  return least;
}

// The probit eigenmodel: eta_ij = c + sum over k of lambda_k U_ik U_jk, for j < i.
// src/kernels/stiefel/probit.ts mirrors the layout of the triangle.
import constants::LANES;
import package::lib::elementary::exp4;
import package::lib::group::{groupSum4, sumOf, synchronise};
import package::mcmc::chain::{data4, masked, setWork4, work, work4};
import package::mcmc::tape::adjoint;
import package::stiefel::columns::{addScaled, inner};

// Row i of a triangle has room for i + 1 numbers, padded to fours.
fn rowStart(i: u32) -> u32 {
  return 4u * (i / 4u + 1u) * (2u * (i / 4u) + i % 4u);
}

// Columns k to k + 3 of U. The last one stands in for any beyond it.
fn fourColumns(u: u32, k: u32, n: u32, r: u32) -> vec4u {
  return u + n * min(k + vec4u(0u, 1u, 2u, 3u), vec4u(r - 1u));
}

fn predictRow(i: u32, u: u32, values: u32, c: f32, row: u32, n: u32, r: u32) {
  for (var k = 0u; k < r; k += 4u) {
    let at = fourColumns(u, k, n, r);
    let own = vec4f(work[at.x + i], work[at.y + i], work[at.z + i], work[at.w + i]);
    let isReal = k + vec4u(0u, 1u, 2u, 3u) < vec4u(r);
    let w = select(vec4f(), work4(values + k) * own, isReal);
    for (var j = 0u; j < i; j += 4u) {
      var eta = vec4f(c);
      if (k > 0u) {
        eta = work4(row + j);
      }
      eta += w.x * work4(at.x + j) + w.y * work4(at.y + j);
      setWork4(row + j, eta + (w.z * work4(at.z + j) + w.w * work4(at.w + j)));
    }
  }
}

struct LogCdf { value: vec4f, slope: vec4f }

// log Phi(x) and its derivative, from a table of cubics: 32 to a unit, from -16 to 8.
// The first and the last continue beyond it.
fn logCdf(x: vec4f, table: u32) -> LogCdf {
  // Clamped as integers, so that even a NaN stays in the table.
  let cell = clamp(vec4i(floor(32.0 * x)), vec4i(-512), vec4i(255));
  let t = 32.0 * x - vec4f(cell);
  let at = vec4u(4 * cell + i32(table + 2048u));
  let a = data4(at.x);
  let b = data4(at.y);
  let c = data4(at.z);
  let d = data4(at.w);
  let linear = vec4f(a.y, b.y, c.y, d.y);
  let cubic = t * vec4f(a.w, b.w, c.w, d.w);
  let curved = vec4f(a.z, b.z, c.z, d.z) + cubic;
  let rise = linear + t * curved;
  return LogCdf(vec4f(a.x, b.x, c.x, d.x) + t * rise, 32.0 * (rise + t * (curved + cubic)));
}

// The sum of log Phi(s eta) over a row, and of its derivatives, which replace eta.
fn scoreRow(row: u32, signs: u32, table: u32, count: u32) -> vec2f {
  var logs = vec4f();
  var slopes = vec4f();
  for (var j = 0u; j < count; j += 4u) {
    let s = data4(signs + j);
    let found = logCdf(select(vec4f(), s * work4(row + j), s != vec4f()), table);
    logs += s * s * found.value;
    slopes += s * found.slope;
    setWork4(row + j, s * found.slope);
  }
  return vec2f(sumOf(logs), sumOf(slopes));
}

// Row i of E U from the pairs left of the diagonal, for four columns of U.
fn pullFromLeft(i: u32, k: u32, u: u32, row: u32, pulls: u32, n: u32, r: u32) {
  let at = fourColumns(u, k, n, r);
  var sums = array<vec4f, 4>();
  let whole = i & ~3u;
  for (var j = 0u; j < whole; j += 4u) {
    let slope = work4(row + j);
    for (var m = 0u; m < 4u; m++) {
      sums[m] += slope * work4(at[m] + j);
    }
  }
  for (var m = 0u; m < 4u; m++) {
    if (k + m < r) {
      let rest = masked(work4(row + whole) * work4(at[m] + whole), whole, i);
      work[pulls + (k + m) * n + i] = sumOf(sums[m] + rest);
    }
  }
}

// Rows j to j + 3 of E U gain their part from the rows below, for four columns of U.
fn pullFromBelow(j: u32, k: u32, u: u32, e: u32, pulls: u32, n: u32, r: u32) {
  let at = fourColumns(u, k, n, r);
  var sums = array<vec4f, 4>();
  var place = e + rowStart(j + 1u) + j;
  for (var i = j + 1u; i < n; i++) {
    let slope = work4(place);
    place += (i | 3u) + 1u;
    for (var m = 0u; m < 4u; m++) {
      sums[m] += slope * work[at[m] + i];
    }
  }
  for (var m = 0u; m < 4u; m++) {
    for (var l = 0u; l < 4u; l++) {
      if (k + m < r && j + l < n) {
        work[pulls + (k + m) * n + j + l] += sums[m][l];
      }
    }
  }
}

// The log likelihood. After it come its derivative in c, E U, and the triangle E.
fn probitForward(
  lane: u32, u: u32, values: u32, c: u32, table: u32, signs: u32, out: u32, n: u32, r: u32,
) {
  let pulls = out + 2u;
  let e = pulls + n * r;
  var own = vec2f();
  for (var i = lane; i < n; i += LANES) {
    let row = rowStart(i);
    predictRow(i, u, values, work[c], e + row, n, r);
    own += scoreRow(e + row, signs + row, table, i);
    for (var k = 0u; k < r; k += 4u) {
      pullFromLeft(i, k, u, e + row, pulls, n, r);
    }
  }
  synchronise();
  let total = groupSum4(lane, vec4f(own.x, own.y, 0.0, 0.0));
  if (lane == 0u) {
    work[out] = total.x;
    work[out + 1u] = total.y;
  }
  for (var j = 4u * lane; j < n; j += 4u * LANES) {
    for (var k = 0u; k < r; k += 4u) {
      pullFromBelow(j, k, u, e, pulls, n, r);
    }
  }
}

fn probitReverse(
  lane: u32, u: u32, values: u32, c: u32, table: u32, signs: u32, out: u32, n: u32, r: u32,
) {
  let seed = work[adjoint(out)];
  for (var k = lane; k < r; k += LANES) {
    addScaled(adjoint(u) + k * n, seed * work[values + k], out + 2u + k * n, n);
    work[adjoint(values) + k] += 0.5 * seed * inner(u + k * n, out + 2u + k * n, n);
  }
  if (lane == 0u) {
    work[adjoint(c)] += seed * work[out + 1u];
  }
}

// Phi(eta) as a triangle, with zeros from the diagonal on. It is recorded, never differentiated.
fn chancesForward(lane: u32, u: u32, values: u32, c: u32, table: u32, out: u32, n: u32, r: u32) {
  for (var i = lane; i < n; i += LANES) {
    let row = out + rowStart(i);
    predictRow(i, u, values, work[c], row, n, r);
    for (var j = 0u; j <= i; j += 4u) {
      let found = logCdf(masked(work4(row + j), j, i), table);
      setWork4(row + j, masked(exp4(found.value), j, i));
    }
  }
}

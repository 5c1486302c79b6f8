// A thread for each symmetric system: the Cholesky factor L in place, its log determinant,
// solves, and on request the inverse.
import constants::LANES;
import package::lib::elementary::log;
import package::lib::launch::launch;

// From `start`: n rows of the matrix, the right-hand sides, and n rows of zeros to invert in.
struct System { start: u32, n: u32, rights: u32, invert: u32 }

@group(0) @binding(0) var<storage, read> systems: array<System>;
@group(0) @binding(1) var<storage, read_write> cells: array<f32>;
// 1 if the matrix is positive definite, and log det L.
@group(0) @binding(2) var<storage, read_write> outcomes: array<f32>;

fn four(i: u32) -> vec4f {
  return vec4f(cells[i], cells[i + 1u], cells[i + 2u], cells[i + 3u]);
}

fn inner(a: u32, b: u32, count: u32) -> f32 {
  var sums = vec4f();
  var k = 0u;
  for (; k + 4u <= count; k += 4u) { sums += four(a + k) * four(b + k); }
  var total = dot(sums, vec4f(1.0));
  for (; k < count; k++) { total += cells[a + k] * cells[b + k]; }
  return total;
}

// Solves L x = b in place, for the entries from `first` up to `end`. Earlier ones are 0.
fn substitute(lower: u32, n: u32, x: u32, first: u32, end: u32) {
  for (var j = first; j < end; j++) {
    let row = lower + j * n;
    cells[x + j] = (cells[x + j] - inner(row + first, x + first, j - first)) / cells[row + j];
  }
}

@compute @workgroup_size(LANES)
fn factorise(@builtin(global_invocation_id) id: vec3u) {
  let item = launch.base + id.x;
  if (item >= launch.count) { return; }
  let s = systems[item];
  let n = s.n;
  var logDet = 0.0;
  for (var i = 0u; i < n; i++) {
    let row = s.start + i * n;
    substitute(s.start, n, row, 0u, i);
    let pivot = cells[row + i] - inner(row, row, i);
    if (!(pivot > 0.0)) { return; }
    cells[row + i] = sqrt(pivot);
    logDet += 0.5 * log(pivot);
  }
  outcomes[2u * item] = 1.0;
  outcomes[2u * item + 1u] = logDet;
  let y = s.start + n * n;
  for (var r = 0u; r < s.rights; r++) { substitute(s.start, n, y + r * n, 0u, n); }
  // The first right-hand side goes on through L'.
  for (var i = n; i > 0u; i--) {
    let row = s.start + (i - 1u) * n;
    let x = cells[y + i - 1u] / cells[row + i - 1u];
    cells[y + i - 1u] = x;
    for (var j = 0u; j + 1u < i; j++) { cells[y + j] -= x * cells[row + j]; }
  }
  if (s.invert == 0u) { return; }
  let columns = y + s.rights * n;
  for (var i = 0u; i < n; i++) {
    cells[columns + i * n + i] = 1.0;
    substitute(s.start, n, columns + i * n, i, n);
  }
  for (var i = 0u; i < n; i++) {
    for (var j = 0u; j <= i; j++) {
      let entry = inner(columns + i * n + i, columns + j * n + i, n - i);
      cells[s.start + i * n + j] = entry;
      cells[s.start + j * n + i] = entry;
    }
  }
}

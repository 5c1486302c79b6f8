/**
 * The symmetric eigenproblem on flat arrays: Householder's reduction, then implicit QL steps
 * (Golub and Van Loan, Matrix Computations, 8.3). The basis is held as rows, so that every
 * inner loop runs along memory.
 */

/** Makes `a` tridiagonal, from its last row up. Each row is left holding its unit reflector. */
function reduce(
  a: Float64Array,
  n: number,
  diagonal: Float64Array,
  beside: Float64Array,
): void {
  const image = new Float64Array(n);
  for (let i = n - 1; i > 0; i--) {
    const u = i * n;
    let squares = 0;
    for (let k = 0; k < i; k++) squares += a[u + k] ** 2;
    diagonal[i] = a[u + i];
    if (squares < 1e-280) {
      a.fill(0, u, u + i);
      continue;
    }
    const last = a[u + i - 1];
    beside[i - 1] = last > 0 ? -Math.sqrt(squares) : Math.sqrt(squares);
    a[u + i - 1] -= beside[i - 1];
    const length = Math.sqrt(2 * (squares - last * beside[i - 1]));
    for (let k = 0; k < i; k++) a[u + k] /= length;
    // With w = 2 (A u - u'A u u), the reflection takes A to A - u w' - w u'.
    for (let j = 0; j < i; j++) {
      const uj = a[u + j];
      let total = a[j * n + j] * uj;
      for (let k = 0; k < j; k++) {
        total += a[j * n + k] * a[u + k];
        image[k] += a[j * n + k] * uj;
      }
      image[j] = total;
    }
    let form = 0;
    for (let k = 0; k < i; k++) form += image[k] * a[u + k];
    for (let k = 0; k < i; k++) image[k] = 2 * (image[k] - form * a[u + k]);
    for (let j = 0; j < i; j++) {
      const uj = a[u + j];
      const wj = image[j];
      for (let k = 0; k <= j; k++)
        a[j * n + k] -= uj * image[k] + wj * a[u + k];
    }
  }
  diagonal[0] = a[0];
}

/** The product of the reflections. */
function basisOf(reflectors: Float64Array, n: number): Float64Array {
  const basis = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    basis[i * n + i] = 1;
    for (let row = 0; row < i * n; row += n) {
      let along = 0;
      for (let k = 0; k < i; k++)
        along += basis[row + k] * reflectors[i * n + k];
      for (let k = 0; k < i; k++)
        basis[row + k] -= 2 * along * reflectors[i * n + k];
    }
  }
  return basis;
}

/** One QL step with Wilkinson's shift, on the rows from `first` to `last`. */
function step(
  d: Float64Array,
  e: Float64Array,
  basis: Float64Array,
  first: number,
  last: number,
): void {
  const n = d.length;
  const half = (d[first + 1] - d[first]) / (2 * e[first]);
  const root = Math.sqrt(half * half + 1);
  let g = d[last] - d[first] + e[first] / (half + (half < 0 ? -root : root));
  let sin = 1;
  let cos = 1;
  let moved = 0;
  for (let i = last - 1; i >= first; i--) {
    const bulge = sin * e[i];
    const kept = cos * e[i];
    const radius = Math.sqrt(bulge * bulge + g * g);
    e[i + 1] = radius;
    sin = radius > 0 ? bulge / radius : 0;
    cos = radius > 0 ? g / radius : 1;
    const lower = d[i + 1] - moved;
    const mixed = (d[i] - lower) * sin + 2 * cos * kept;
    moved = sin * mixed;
    d[i + 1] = lower + moved;
    g = cos * mixed - kept;
    for (let k = i * n; k < (i + 1) * n; k++) {
      const x = basis[k];
      const y = basis[k + n];
      basis[k] = cos * x - sin * y;
      basis[k + n] = sin * x + cos * y;
    }
  }
  d[first] -= moved;
  e[first] = g;
  e[last] = 0;
}

const MOST_STEPS = 100;

/** Reads the lower triangle of `a`, and overwrites it. The values are in no order; their vectors are rows. */
export function symmetricEigen(
  a: Float64Array,
  n: number,
): { values: Float64Array; vectors: Float64Array } {
  // At this scale no square overflows, and rounding is relative to 1.
  let scale = 0;
  for (let k = 0; k < a.length; k++) scale = Math.max(scale, Math.abs(a[k]));
  scale = scale === 0 ? 1 : 2 ** Math.floor(Math.log2(scale));
  for (let k = 0; k < a.length; k++) a[k] /= scale;
  const values = new Float64Array(n);
  const beside = new Float64Array(n);
  reduce(a, n, values, beside);
  const vectors = basisOf(a, n);
  let largest = 1e-100;
  for (let first = 0; first < n; first++) {
    largest = Math.max(
      largest,
      Math.abs(values[first]) + Math.abs(beside[first]),
    );
    for (let steps = 0; steps < MOST_STEPS; steps++) {
      let last = first;
      while (last < n - 1 && Math.abs(beside[last]) > Number.EPSILON * largest)
        last++;
      if (last === first) break;
      step(values, beside, vectors, first, last);
    }
  }
  for (let k = 0; k < n; k++) values[k] *= scale;
  return { values, vectors };
}

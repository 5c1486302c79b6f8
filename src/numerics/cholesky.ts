/**
 * Small symmetric matrices as flat row-major arrays, for loops over many
 * subjects. Larger or one-off algebra uses ml-matrix.
 */

/** The lower factor L with A = L L', or undefined if A is not positive definite. */
export function cholesky(
  matrix: ArrayLike<number>,
  size: number,
): Float64Array | undefined {
  const lower = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = matrix[i * size + j];
      for (let k = 0; k < j; k++)
        rest -= lower[i * size + k] * lower[j * size + k];
      if (j < i) lower[i * size + j] = rest / lower[j * size + j];
      else if (rest > 0) lower[i * size + i] = Math.sqrt(rest);
      else return undefined;
    }
  }
  return lower;
}

/** Solves L L' x = right. */
export function solveCholesky(
  lower: Float64Array,
  right: ArrayLike<number>,
): Float64Array {
  const size = right.length;
  const x = new Float64Array(right);
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < i; k++) x[i] -= lower[i * size + k] * x[k];
    x[i] /= lower[i * size + i];
  }
  for (let i = size - 1; i >= 0; i--) {
    for (let k = i + 1; k < size; k++) x[i] -= lower[k * size + i] * x[k];
    x[i] /= lower[i * size + i];
  }
  return x;
}

/** The inverse, or undefined if the matrix is not positive definite. */
export function invertSymmetric(
  matrix: ArrayLike<number>,
  size: number,
): Float64Array | undefined {
  const lower = cholesky(matrix, size);
  if (!lower) return undefined;
  const inverse = new Float64Array(size * size);
  const unit = new Float64Array(size);
  for (let j = 0; j < size; j++) {
    unit.fill(0)[j] = 1;
    inverse.set(solveCholesky(lower, unit), j * size);
  }
  return inverse;
}

/** v' A v. */
export function quadraticForm(
  matrix: ArrayLike<number>,
  v: ArrayLike<number>,
): number {
  let total = 0;
  for (let i = 0; i < v.length; i++) {
    for (let j = 0; j < v.length; j++)
      total += v[i] * matrix[i * v.length + j] * v[j];
  }
  return total;
}

/** The full matrix from its lower triangle, stored row after row. */
export function fromTriangle(
  triangle: ArrayLike<number>,
  size: number,
): Float64Array {
  const matrix = new Float64Array(size * size);
  for (let i = 0, pair = 0; i < size; i++) {
    for (let j = 0; j <= i; j++, pair++) {
      matrix[i * size + j] = matrix[j * size + i] = triangle[pair];
    }
  }
  return matrix;
}

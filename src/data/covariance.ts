/** The check of a covariance matrix that a caller gives. */
import { lowerFactor, type Rows } from "../numerics/row-matrices.js";
import { checkVector } from "./angles.js";
import { InputError } from "./errors.js";

export function checkCovariance(
  name: string,
  value: unknown,
  size: number,
): Rows {
  if (!Array.isArray(value) || value.length !== size)
    throw new InputError(`${name} must have ${size} rows of ${size} numbers.`);
  const rows = value.map((row, i) =>
    checkVector(`Row ${i + 1} of ${name}`, row, size),
  );
  const isSymmetric = rows.every((row, i) =>
    row.every(
      (x, j) =>
        Math.abs(x - rows[j][i]) <= 1e-6 * Math.sqrt(row[i] * rows[j][j]),
    ),
  );
  if (isSymmetric && lowerFactor(rows)) return rows;
  throw new InputError(`${name} must be symmetric and positive definite.`);
}

/** Many frames to their Givens angles, or back. */
import { InputError } from "../../data/errors.js";
import { type Matrices, requireEveryCell } from "../../data/matrices.js";
import type { Rows } from "../../numerics/row-matrices.js";
import { checkRank } from "./geometry.js";
import {
  anglesFromFrame,
  frameFromAngles,
  givensGradients,
  givensLogMeasure,
  givensQr,
  planesOf,
} from "./givens.js";

interface Conversion {
  qr?: boolean;
  /** Cell (i, j) of the input is the angle in the plane of rows i and j. */
  inverse?: boolean;
  columns?: number;
  gradient?: Rows;
}

interface Converted {
  id: string;
  frame: Rows;
  angles: number[];
  triangle?: Rows;
  logMeasure: number;
  gradients: ReturnType<typeof givensGradients>;
}

function anglesIn(cells: Rows, n: number, p: number): number[] {
  // The first column is labelled 2.
  return planesOf(n, p).map(([i, j]) => {
    const angle = cells[i][j - 1];
    const limit = j === i + 1 ? Infinity : Math.PI / 2;
    if (Math.abs(angle) <= limit) return angle;
    throw new InputError(
      `The angle in row ${i + 1}, column ${j + 1} is ${Number.isNaN(angle) ? "missing" : `${angle}, and must be within pi/2 radians of 0`}.`,
    );
  });
}

export function convertAngles(
  given: Matrices,
  { qr, inverse, columns, gradient }: Conversion,
): Converted[] {
  const [height, width] = [given.rowLabels.length, given.columnLabels.length];
  const n = inverse ? width + 1 : height;
  const p = inverse ? (columns ?? height) : width;
  if (!inverse) requireEveryCell(given);
  else if (given.columnLabels.some((label, j) => Number(label) !== j + 2))
    throw new InputError(
      `Angles have the columns 2, 3, and so on, not ${given.columnLabels.join(", ")}. For frames, leave out --inverse.`,
    );
  else
    checkRank(
      "columns",
      p,
      height === width ? n : height,
      "the angles",
      height,
    );
  return given.values.map((cells, k) => {
    const id = given.ids[k];
    try {
      const found = qr
        ? givensQr(cells)
        : { angles: inverse ? anglesIn(cells, n, p) : anglesFromFrame(cells) };
      return {
        id,
        frame: frameFromAngles(found.angles, n, p),
        ...found,
        logMeasure: givensLogMeasure(found.angles, n, p),
        gradients: givensGradients(found.angles, n, p, gradient),
      };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`Subject ${id}: ${error.message}`);
    }
  });
}

/** Rows of angles in radians and in groups, and what is wrong with their fits. */
import {
  fromRadians,
  inRadians,
  periodOf,
  type RowsInput,
  tableOfRows,
} from "../../data/angles.js";
import { InputError } from "../../data/errors.js";
import { observationsIn } from "../../data/observations.js";
import { groupRows, textsIn } from "../../data/table.js";
import { circularMean, TWO_PI } from "../../numerics/angles.js";
import { type Rows, transpose } from "../../numerics/row-matrices.js";
import type { Run } from "../../runtime/run.js";
import type { Estimate } from "./estimators.js";
import type { TorusOptions } from "./search.js";

export interface Sample {
  /** Absent for all the rows together. */
  group?: string;
  ids: string[];
  /** In radians, with the linear columns first. */
  rows: Rows;
}

export interface Angles {
  source: string;
  names: string[];
  linearNames: string[];
  period: number;
  /** The caller's units in a radian. */
  scale: number;
  /** An angle of this column, in the caller's unit and range. */
  restore(angle: number, column: number): number;
  /** All the rows, then each group. */
  samples: Sample[];
}

const MOST_COLUMNS = 24;

export function readAngles(
  run: Run,
  data: RowsInput,
  options: TorusOptions,
  linear: string[] = [],
): Angles {
  const table = tableOfRows(data);
  const except = [...linear, ...(options.group ? [options.group] : [])];
  const {
    ids,
    names,
    rows: given,
  } = observationsIn(
    table,
    {
      columns: options.angles,
      except,
      option: "angles",
    },
    (message) => run.warn(message),
  );
  const plain =
    linear.length > 0
      ? observationsIn(table, { columns: linear, option: "linear" })
      : undefined;
  const all = [...names, ...(plain?.names ?? [])];
  const twice = all.find((name, j) => all.indexOf(name) < j);
  if (twice) throw new InputError(`Column ${twice} is named twice.`);
  if (all.length > MOST_COLUMNS)
    throw new InputError(
      `${table.source} has ${all.length} columns to fit, and the limit is ${MOST_COLUMNS}. Choose some with --angles.`,
    );
  const rows = inRadians(given, options, (text) => run.warn(text)).map(
    (row, i) => [...(plain?.rows[i] ?? []), ...row],
  );
  const groups = options.group
    ? [...groupRows(textsIn(table, options.group, "group"))]
    : [];
  const period = periodOf(options);
  const signed = names.map((_, j) => given.some((row) => row[j] < 0));
  return {
    source: table.source,
    names,
    linearNames: plain?.names ?? [],
    period,
    scale: period / TWO_PI,
    restore: (angle, j) => fromRadians(angle, period, signed[j]),
    samples: [
      { ids, rows },
      ...groups.map(([group, members]) => ({
        group,
        ids: members.map((i) => ids[i]),
        rows: members.map((i) => rows[i]),
      })),
    ],
  };
}

/** Says what is wrong with a fit. Only a failure on all the rows, without groups, is an error. */
export function judge(
  run: Run,
  angles: Angles,
  { group, rows }: Sample,
  fit: Estimate,
): void {
  const where = group === undefined ? angles.source : `group ${group}`;
  const names = [...angles.linearNames, ...angles.names];
  const linear = angles.linearNames.length;
  if (fit.status === "singular") {
    const constant = names.find((_, j) =>
      rows.every(
        (row) => Math.abs(Math.sin((row[j] - rows[0][j]) / 2)) < 1e-12,
      ),
    );
    const cause =
      rows.length <= names.length
        ? `${names.length} columns need more than ${rows.length} rows`
        : constant
          ? `column ${constant} is constant`
          : "some columns determine another";
    const message = `The covariance of ${where} is singular: ${cause}. Choose other columns with --angles.`;
    if (group === undefined) throw new InputError(message);
    return run.warn(message);
  }
  if (fit.status === "not converged")
    run.warn(`The fit to ${where} did not converge. Raise maxIterations.`);
  transpose(rows).forEach((column, j) => {
    // Rayleigh's test at 5%, or a standard deviation near pi.
    const isFlat =
      rows.length * circularMean(column).resultant ** 2 < 3 &&
      fit.covariance[j][j] > 2;
    if (j >= linear && (isFlat || fit.covariance[j][j] > 9))
      run.warn(
        `In ${where}, ${names[j]} is too near uniform to have a mean direction. Do not rely on its mean or variance.`,
      );
  });
}

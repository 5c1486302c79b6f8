/** The directions in a table, as unit vectors. */
import {
  inRadians,
  periodOf,
  type RowsInput,
  tableOfRows,
  type UnitOptions,
} from "../../data/angles.js";
import { InputError } from "../../data/errors.js";
import { observationsIn } from "../../data/observations.js";
import { checkNumber } from "../../data/options.js";
import { findColumn, placeOf, type Table } from "../../data/table.js";
import { TWO_PI } from "../../numerics/angles.js";
import { chiSquareTail } from "../../numerics/distributions.js";
import { columnMeans, type Rows } from "../../numerics/row-matrices.js";
import type { Run } from "../../runtime/run.js";
import {
  DEGREE,
  fromAngles,
  fromDecInc,
  type Notation,
  unitVector,
} from "./notation.js";

/** Default: columns dec and inc if there are any; or else one column is an angle, and more are a vector. */
export interface DirectionOptions extends UnitOptions {
  /** The columns of a vector, which is scaled to length 1. */
  vector?: string[];
  /** An angle on the circle, or an azimuth followed by colatitudes. */
  angles?: string[];
  /** Declination and inclination, by default in degrees. */
  dec?: string;
  inc?: string;
  /** The latitude to which inclinations are moved, from those in column `latitude` ("lat"). */
  relocate?: number;
  latitude?: string;
}

export interface Directions {
  table: Table;
  ids: string[];
  rows: Rows;
  notation: Notation;
}

function readGeological(
  run: Run,
  table: Table,
  options: DirectionOptions,
): Directions {
  const read = (
    name: string,
    option: string,
  ): ReturnType<typeof observationsIn> =>
    observationsIn(table, { columns: [name], option });
  const [dec, inc] = [
    read(options.dec ?? "dec", "dec"),
    read(options.inc ?? "inc", "inc"),
  ];
  const units =
    options.period === undefined
      ? { unit: options.unit ?? "degrees" }
      : options;
  const period = periodOf(units);
  const angles = inRadians(
    dec.rows.map(([d], i) => [d, inc.rows[i][0]]),
    units,
    (text) => run.warn(text),
  );
  if (options.latitude && options.relocate === undefined)
    throw new InputError("Option latitude needs option relocate.");
  const limits = { min: -period / 4, max: period / 4 };
  const sites =
    options.relocate === undefined
      ? undefined
      : read(options.latitude ?? "lat", "latitude").rows;
  // The inclination of an axial dipole's field at a latitude.
  const dipole = (latitude: number): number =>
    Math.atan(2 * Math.tan((latitude * TWO_PI) / period));
  const common = sites
    ? dipole(checkNumber("relocate", options.relocate, limits))
    : 0;
  const rows = angles.map(([d, i], row) => {
    const isSteep = Math.abs(i) > Math.PI / 2 + 1e-4;
    if (isSteep || (sites && Math.abs(sites[row][0]) > limits.max))
      throw new InputError(
        `${placeOf(table, row)}: the ${isSteep ? "inclination" : "latitude"} is past a right angle. Check the columns and --unit.`,
      );
    return fromDecInc(
      d / DEGREE,
      (i + (sites ? common - dipole(sites[row][0]) : 0)) / DEGREE,
    );
  });
  const signed = dec.rows.some(([d]) => d < 0);
  return {
    table,
    ids: dec.ids,
    rows,
    notation: {
      kind: "geological",
      columns: [...dec.names, ...inc.names],
      period,
      signed,
    },
  };
}

export function readDirections(
  run: Run,
  data: RowsInput,
  options: DirectionOptions & { formula?: string },
): Directions {
  const table = tableOfRows(data);
  const { vector, angles } = options;
  const ways = [vector, angles, options.dec ?? options.inc].filter(
    Boolean,
  ).length;
  if (ways > 1)
    throw new InputError(
      "Give only one of --vector, --angles, and --dec with --inc.",
    );
  const hasBoth = ["dec", "inc"].every(
    (name) => findColumn(table.names, name) >= 0,
  );
  if (options.dec || options.inc || (ways === 0 && hasBoth))
    return readGeological(run, table, options);
  if (options.relocate !== undefined)
    throw new InputError("Option relocate needs --dec and --inc.");
  if (ways === 0 && options.formula)
    throw new InputError(
      "With a formula, name the columns of the directions with --vector or --angles.",
    );
  const {
    ids,
    names,
    rows: given,
  } = observationsIn(
    table,
    {
      columns: vector ?? angles,
      option: angles ? "angles" : "vector",
    },
    (message) => run.warn(message),
  );
  const isAngles =
    angles ||
    (!vector && (names.length === 1 || options.unit || options.period));
  const notation: Notation = {
    kind: isAngles ? "angles" : "vector",
    columns: names,
    period: periodOf(options),
    signed: given.some(([x]) => x < 0),
  };
  if (isAngles)
    return {
      table,
      ids,
      notation,
      rows: inRadians(given, options, (text) => run.warn(text)).map(fromAngles),
    };
  if (names.length < 2)
    throw new InputError(
      "Option vector needs at least 2 columns. For an angle use --angles.",
    );
  if (
    ways === 0 &&
    given.some((row) => Math.abs(Math.hypot(...row) - 1) > 0.01)
  )
    run.warn(
      `Columns ${names.join(", ")} were read as a vector and scaled to length 1. Settle it with --vector or --angles.`,
    );
  return {
    table,
    ids,
    notation,
    rows: given.map((row, i) => unitVector(placeOf(table, i), row)),
  };
}

/** Rayleigh's test at 5%. */
export function warnIfUniform(run: Run, rows: Rows): void {
  const [n, p] = [rows.length, rows[0].length];
  const resultant = Math.hypot(...columnMeans(rows));
  if (resultant < 0.8 && chiSquareTail(n * p * resultant ** 2, p) > 0.05)
    run.warn(
      `The directions are too near uniform, or too evenly opposed, to have a mean (resultant length ${resultant.toFixed(3)}). Do not rely on the mean direction.`,
    );
}

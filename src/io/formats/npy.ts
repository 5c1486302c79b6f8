/** NumPy's array files, versions 1 to 3. */
import { InputError } from "../../data/errors.js";
import { range } from "../../numerics/summaries.js";
import { damaged, wholeOf } from "../bytes.js";
import type { Columns } from "../columns.js";
import { checkWidth } from "../header.js";
import type { Cube } from "../open.js";
import { LIMITS } from "../options.js";
import type { Bytes } from "../source.js";

const GETTERS = {
  f8: "getFloat64",
  f4: "getFloat32",
  i8: "getBigInt64",
  i4: "getInt32",
  i2: "getInt16",
  i1: "getInt8",
  u8: "getBigUint64",
  u4: "getUint32",
  u2: "getUint16",
  u1: "getUint8",
  b1: "getUint8",
} as const;

interface NpyArray {
  shape: number[];
  at(i: number, j?: number, k?: number): number;
}

export function parseNpy(name: string, bytes: Uint8Array): NpyArray {
  const broken = (problem: string): Error =>
    damaged(name, "NPY", new Error(problem));
  if (bytes.length < 12) throw broken("it has no header");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const start =
    bytes[6] === 1
      ? 10 + view.getUint16(8, true)
      : 12 + view.getUint32(8, true);
  const header = new TextDecoder().decode(
    bytes.subarray(10, Math.min(start, 2 ** 16)),
  );
  const sizes = /'shape':\s*\(([\d, ]*)\)/.exec(header)?.[1];
  if (sizes === undefined) throw broken("its header has no shape");
  const shape = sizes.match(/\d+/g)?.map(Number) ?? [];
  const [, order, type] = /'descr':\s*'([<>|=])(\w\d+)'/.exec(header) ?? [];
  const getter = GETTERS[type as keyof typeof GETTERS];
  if (!getter || shape.length < 1 || shape.length > 3 || shape.includes(0))
    throw new InputError(
      `${name} must hold real or whole numbers on one to three axes, none of them empty.`,
    );
  const width = Number(type[1]);
  const [a, b = 1, c = 1] = shape;
  if (start + a * b * c * width > bytes.length)
    throw broken(`it is too short for the shape (${sizes})`);
  const strides = /'fortran_order':\s*True/.test(header)
    ? [1, a, a * b]
    : [b * c, c, 1];
  return {
    shape,
    at: (i, j = 0, k = 0) =>
      Number(
        view[getter](
          start + width * (i * strides[0] + j * strides[1] + k * strides[2]),
          order !== ">",
        ),
      ),
  };
}

export async function openNpy(file: Bytes, cube: Cube): Promise<Columns> {
  const source = file.name;
  const { shape, at } = parseNpy(
    source,
    await wholeOf(file, LIMITS.binaryBytes),
  );
  const [a, b, c] = shape;
  const table = (
    rows: number,
    columns: [string, (row: number) => number][],
  ): Columns => ({
    source,
    names: columns.map(([name]) => name),
    data: columns.map(([, cell]) =>
      new Float64Array(rows).map((_, row) => cell(row)),
    ),
  });
  if (shape.length === 1)
    return table(a, [
      ["t", (i) => i + 1],
      ["value", (i) => at(i)],
    ]);
  if (shape.length === 2 && cube === "points") {
    checkWidth(source, b);
    return table(
      a,
      range(b).map((j) => [String(j + 1), (i) => at(i, j)]),
    );
  }
  if (cube === "cells") {
    const [count, rows, columns] = shape.length === 2 ? [1, a, b] : shape;
    const place = (n: number): [number, number, number] => [
      Math.floor(n / (rows * columns)),
      Math.floor(n / columns) % rows,
      n % columns,
    ];
    const value = (n: number): number =>
      shape.length === 2 ? at(place(n)[1], place(n)[2]) : at(...place(n));
    const axes = ["id", "row", "col"].map(
      (name, axis): [string, (n: number) => number] => [
        name,
        (n) => place(n)[axis] + 1,
      ],
    );
    return table(count * rows * columns, [...axes, ["value", value]]);
  }
  if (c < 2 || c > 3)
    throw new InputError(
      `${source} has the shape (${shape.join(", ")}), but points need 2 or 3 coordinates on the last axis.`,
    );
  const coordinates = range(c).map((k): [string, (n: number) => number] => [
    "xyz"[k],
    (n) => at(Math.floor(n / b), n % b, k),
  ]);
  return table(a * b, [
    ["id", (n) => Math.floor(n / b) + 1],
    ["landmark", (n) => (n % b) + 1],
    ...coordinates,
  ]);
}

/** For rows of float64, in version 1.0 of the format. */
export function npyHeader(rows: number, columns: number): Uint8Array {
  const fields = `{'descr': '<f8', 'fortran_order': False, 'shape': (${rows}, ${columns}), }`;
  const header = `${fields.padEnd(128 - 11)}\n`;
  return Uint8Array.from(
    `\x93NUMPY\x01\x00${String.fromCharCode(header.length)}\x00${header}`,
    (mark) => mark.charCodeAt(0),
  );
}

export function* toNpy(rows: ArrayLike<number | null>[]): Iterable<Uint8Array> {
  const width = rows[0]?.length ?? 0;
  yield npyHeader(rows.length, width);
  for (const row of rows) {
    if (row.length !== width)
      throw new InputError("The rows of an NPY matrix must be equally long.");
    const numbers = ArrayBuffer.isView(row)
      ? new Float64Array(row as Float64Array)
      : Float64Array.from(row, (x) => x ?? NaN);
    yield new Uint8Array(numbers.buffer);
  }
}

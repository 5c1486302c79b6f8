/** What a density can do with vectors, beyond elementwise arithmetic. */
import shader from "../../../shaders/mcmc/tape.wesl";
import { InputError } from "../../data/errors.js";
import { asTerm, type Operand, type Term } from "../term.js";
import { applyPrimitive, currentGraph } from "./graph.js";

function size(x: Operand): number {
  return currentGraph().sizeOf(x);
}

function of(values: ArrayLike<number>): Term {
  const copy = Float64Array.from(values);
  const datum = { name: "a constant", size: copy.length, read: () => copy };
  return currentGraph().addDatum(datum);
}

function sum(x: Operand): Term {
  const graph = currentGraph();
  const term = graph.hoist(asTerm(x));
  return graph.addValue({ kind: "sum", term, rows: size(x), size: 1 });
}

/** Each row's group, the rows sorted by group, and each group's start among them. */
function indexOf(index: Term, groups: number): Term {
  const graph = currentGraph();
  const { name, size: rows, read } = graph.datumOf(index, "An index");
  return graph.addDatum({
    name,
    size: 2 * rows + groups + 1,
    read(data) {
      const group = read(data);
      const packed = new Float64Array(2 * rows + groups + 1);
      const starts = packed.subarray(2 * rows);
      for (let i = 0; i < rows; i++) {
        if (!(Number.isInteger(group[i]) && group[i] >= 0 && group[i] < groups))
          throw new InputError(
            `Index ${name} has ${group[i]} in row ${i + 1}. It needs whole numbers from 0 to ${groups - 1}.`,
          );
        starts[group[i] + 1]++;
      }
      for (let g = 0; g < groups; g++) starts[g + 1] += starts[g];
      const next = starts.slice();
      for (let i = 0; i < rows; i++) packed[rows + next[group[i]]++] = i;
      packed.set(group);
      return packed;
    },
  });
}

function take(x: Operand, index: Term | number | ArrayLike<number>): Term {
  const positions =
    typeof index === "number" || !("length" in index)
      ? asTerm(index)
      : of(index);
  const [rows, groups] = [size(positions), size(x)];
  return applyPrimitive({
    shader,
    name: "take",
    inputs: [x],
    data: [indexOf(positions, groups)],
    integers: [rows, groups],
    size: rows,
    cost: 20 * rows,
  });
}

function sumBy(x: Operand, group: Term, groups: number): Term {
  const rows = size(group);
  if (size(x) !== rows)
    throw new InputError(
      `vector.sumBy has ${size(x)} values but ${rows} group numbers.`,
    );
  return applyPrimitive({
    shader,
    name: "sumBy",
    inputs: [x],
    data: [indexOf(group, groups)],
    integers: [rows, groups],
    size: groups,
    cost: 20 * rows,
  });
}

function multiply(matrix: Term, x: Operand): Term {
  const graph = currentGraph();
  const datum = graph.datumOf(matrix, "The matrix of vector.multiply");
  const { name, columns } = datum;
  if (columns !== size(x))
    throw new InputError(
      `vector.multiply needs ${name} to be a matrix with ${size(x)} columns.`,
    );
  const rows = datum.size / columns;
  const padded = 16 * Math.ceil(rows / 16);
  const byColumn = graph.addDatum({
    name,
    size: padded * columns,
    read(data) {
      const byRow = datum.read(data);
      const packed = new Float64Array(padded * columns);
      for (let i = 0; i < rows; i++) {
        for (let j = 0; j < columns; j++)
          packed[j * padded + i] = byRow[i * columns + j];
      }
      return packed;
    },
  });
  return applyPrimitive({
    shader,
    name: "multiply",
    inputs: [x],
    data: [byColumn],
    integers: [padded, columns],
    size: rows,
    scratch: padded - rows,
    cost: 4 * padded * columns,
  });
}

function cumulativeSum(x: Operand): Term {
  const length = size(x);
  return applyPrimitive({
    shader,
    name: "cumulative",
    inputs: [x],
    integers: [length],
    size: length,
    cost: 8 * length,
  });
}

export const vector = {
  /** The number of elements. */
  size,
  /** A vector of constants. */
  of,
  sum,
  /** The elements of x at the given positions, counted from 0. */
  take,
  /** The sum of x within each group. Groups are counted from 0. */
  sumBy,
  /** A matrix of the data times a vector. */
  multiply,
  cumulativeSum,
};

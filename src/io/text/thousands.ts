/**
 * Whether 3.086 is a fraction or over three thousand, where the first rows do
 * not show the decimal mark. The rest of its column decides: fractions bring
 * cells such as 2.5 or 0.125, and grouped counts bring whole numbers under 1000.
 */
import {
  EITHER,
  FRACTION,
  GROUPED,
  type Notation,
  readNumber,
} from "./numbers.js";

/** What a cell says of the mark that is taken to be decimal. */
export const enum Sign {
  None,
  /** 3.086 */
  Doubtful,
  /** 2.5, 0.125 or 1,234,567 */
  Decimal,
  /** 2,5 or 1.234.567 */
  Grouping,
}

/** Fewer different values may be stand-ins, such as detection limits over root 2. */
export const MANY_VALUES = 10;

/** Of some rows of one column; plain data, so that a thread can send it. */
export interface Evidence {
  doubtful: number;
  /** The row of the first doubtful cell, and its value as a fraction. */
  row: number;
  example: number;
  /** The different sizes of the doubtful cells, up to MANY_VALUES of them. */
  values: number[];
  /** Whether one is like 2.610, which a writer of bare whole numbers would shorten. */
  endsInZero: boolean;
  largestDoubtful: number;
  /** -1 if there is none. */
  largestWhole: number;
  isDecimal: boolean;
  isGrouping: boolean;
  /** Whether other cells are typed as numbers, so that these failed to become one. */
  isAmongTyped?: boolean;
}

export function isInDoubt({ isStated, isShown }: Notation): boolean {
  return !isStated && !isShown;
}

export function signOf(text: string, { decimal }: Notation): Sign {
  if (EITHER.test(text))
    return text.includes(decimal) ? Sign.Doubtful : Sign.None;
  if (FRACTION.test(text))
    return text.includes(decimal) ? Sign.Decimal : Sign.Grouping;
  const mark = GROUPED.exec(text)?.[2];
  if (!mark) return Sign.None;
  return mark === decimal ? Sign.Grouping : Sign.Decimal;
}

function weigh(signs: ArrayLike<Sign>, numbers: ArrayLike<number>): Evidence {
  let [doubtful, first, largestDoubtful, largestWhole] = [0, 0, 0, -1];
  let [isDecimal, isGrouping, endsInZero] = [false, false, false];
  const values: number[] = [];
  for (let row = 0; row < numbers.length; row++) {
    const size = Math.abs(numbers[row]);
    if (signs[row] === Sign.Doubtful) {
      if (doubtful++ === 0) first = row;
      if (size > largestDoubtful) largestDoubtful = size;
      if (values.length < MANY_VALUES && !values.includes(size))
        values.push(size);
      endsInZero ||= Math.round(1000 * size) % 10 === 0;
    } else if (signs[row] === Sign.Grouping) isGrouping = true;
    else if (signs[row] === Sign.Decimal) isDecimal = true;
    else if (size > largestWhole) largestWhole = size;
  }
  const found = { largestDoubtful, largestWhole, isDecimal, isGrouping };
  const example = numbers[first];
  return { doubtful, row: first, example, values, endsInZero, ...found };
}

/** Of whole numbers only their range matters, and a few hundred show it. */
export function weighWhole(numbers: Float64Array): Evidence {
  const step = Math.ceil(numbers.length / 256);
  const some = new Float64Array(Math.ceil(numbers.length / step) || 0).map(
    (_, k) => numbers[k * step],
  );
  return weigh(new Uint8Array(some.length), some);
}

/** Where every cell is doubtful, the first few hundred say as much as all. */
export function weighMarked(
  signs: Uint8Array,
  numbers: Float64Array,
): Evidence {
  const others = [Sign.None, Sign.Decimal, Sign.Grouping];
  const isMixed = others.some((sign) => signs.includes(sign));
  return weigh(signs, isMixed ? numbers : numbers.subarray(0, 256));
}

/** Of cells that may be text or numbers; undefined if no text has a mark. */
export function evidenceIn(
  cells: ArrayLike<unknown>,
  notation: Notation,
): Evidence | undefined {
  const isMarked = (cell: unknown): boolean =>
    typeof cell === "string" && /^[+-]?\d*[.,][\d.,]+$/.test(cell);
  if (!isInDoubt(notation) || !Array.isArray(cells) || !cells.some(isMarked))
    return undefined;
  const numbers = cells.map((cell) =>
    typeof cell === "string"
      ? (readNumber(cell, notation) ?? NaN)
      : Number(cell ?? NaN),
  );
  const signs = cells.map((cell, row) => {
    if (Number.isNaN(numbers[row])) return Sign.None;
    if (typeof cell === "string") return signOf(cell, notation);
    return Number.isInteger(numbers[row]) ? Sign.None : Sign.Decimal;
  });
  const isAmongTyped = cells.some((cell) => typeof cell === "number");
  return { ...weigh(signs, numbers), isAmongTyped };
}

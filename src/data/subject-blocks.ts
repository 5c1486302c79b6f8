/** A column of any name that cuts the rows into blocks, as ids do. It only draws a warning. */
import { signOfName } from "./join/id-signs.js";
import {
  isMissingId,
  mayBeIds,
  NO_ID,
  type SubjectChoice,
} from "./subject-choice.js";
import { findColumn } from "./table.js";

/** These cut one subject's recording into blocks too. */
const STRETCH =
  /week|month|hour|minute|epoch|night|visit|period|phase|stage|session|trial|cycle|condition|block|season|day|date/i;
/** Ids stand near the left, and each further column costs a pass. */
const MOST_COLUMNS = 8;
const LEAST_ROWS = 3;
/** Enough blocks to see that a column counts rows. */
const EARLY_BLOCKS = 100;

export class Blocks {
  /** The first row of each block. */
  readonly starts: number[] = [];
  rows = 0;
  isBroken = false;
  private last?: string;
  private readonly seen = new Set<string>();

  constructor(
    readonly column: number,
    readonly name: string,
  ) {}

  add(cell: string, rows = 1): void {
    if (this.isBroken) return;
    if (cell !== this.last) {
      const isShort = this.starts.length > EARLY_BLOCKS && !this.areLong;
      this.isBroken =
        isShort || this.seen.has(cell) || NO_ID.test(cell) || isMissingId(cell);
      this.seen.add((this.last = cell));
      this.starts.push(this.rows);
    }
    this.rows += rows;
  }

  private get areLong(): boolean {
    return this.rows >= LEAST_ROWS * this.starts.length;
  }

  get count(): number {
    return this.isBroken || !this.areLong ? 0 : this.starts.length;
  }

  /** Whether the numbers rise within each block and fall between, as times of repeated measures do. */
  restart(numbers: number[]): boolean {
    const starts = new Set(this.starts);
    return numbers.every(
      (x, row) => row === 0 || x < numbers[row - 1] === starts.has(row),
    );
  }

  get choice(): SubjectChoice {
    const { name, count } = this;
    return {
      column: -1,
      why: `${name} may be a group`,
      warning: mayBeIds(name, count),
    };
  }
}

/** One for each of the first columns that `named` lacks. */
export function blocksFor(names: readonly string[], named: string[]): Blocks[] {
  return names
    .map((name, column) => new Blocks(column, name))
    .filter(
      ({ name }) =>
        name !== "" &&
        findColumn(named, name) < 0 &&
        signOfName(name) === "none" &&
        !STRETCH.test(name),
    )
    .slice(0, MOST_COLUMNS);
}

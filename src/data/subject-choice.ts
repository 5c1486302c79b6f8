/** Which column holds the subjects, where none is called id and none was named. */
import { counted, quoted } from "./errors.js";
import { signOfName } from "./join/id-signs.js";
import { findColumn } from "./table.js";

/** What a reader took a column for, and why. */
export interface Choice {
  role: "id" | "time" | "value";
  columns: string[];
  why: string;
  /** Of times: whose clock they are on, and whether their unit is known. */
  clock?: string;
  isInHours?: boolean;
}

export interface SubjectChoice {
  /** -1 if all rows are one subject. */
  column: number;
  why: string;
  /** Whether the column holds more than one subject. */
  isSplit?: boolean;
  warning?: string;
}

/** Option `id` with this value takes all rows as one subject. */
export function isPooled(names: readonly string[], id?: string): boolean {
  return id === "none" && findColumn(names, id) < 0;
}

/** Marks that are never a name, with a spreadsheet's errors. */
const NO_NAME = /^(|NaN|nan|N\/A|<NA>|\\N|\.|#N\/A|#[A-Z/0]+[!?])$/;

/** "NA" may be initials, and "null" a genotype, if `another` id is spelled so too. */
export function isMissingId(id: string, another = ""): boolean {
  if (id === "NA") return !/^[A-Z]{2,4}$/.test(another);
  if (/^(None|null|NULL)$/.test(id)) return /^$|\d/.test(another);
  return NO_NAME.test(id);
}

/** A code of option `na` such as -99. One such as 999 may well be a subject too. */
export function isMissingCode(id: string, na: string[] = []): boolean {
  return na.includes(id) && !/^\d+$/.test(id);
}

/** Surest first. A "part" may be a subject, or a piece or a group of them. */
const RANKS = ["person", "part", "lookalike"] as const;
const PART = /file|record|specimen|sample|study|case/i;
const LOOKALIKE =
  /^(child|infant|donor|fish|tree|plant|curve|series|well|name)$/i;

function rankOf(name: string): (typeof RANKS)[number] | undefined {
  const sign = signOfName(name);
  if (sign === "subject id") return PART.test(name) ? "part" : "person";
  return sign === "other id" || LOOKALIKE.test(name) ? "lookalike" : undefined;
}

export const isPersonName = (name: string): boolean =>
  rankOf(name) === "person";

/** A fraction is a measurement, and yes or no is an answer. */
export const NO_ID = /^(-?\d*\.\d*[1-9]\d*|yes|no|true|false)$/i;

/** Counts the values of a column that is named like ids. */
export class IdTally {
  rows = 0;
  /** The rows whose value no other row has. */
  singles = 0;
  /** The rows without a value, which `rows` leaves out. */
  blanks = 0;
  private misfits = 0;
  private readonly counts = new Map<string, number>();

  constructor(
    readonly column: number,
    readonly name: string,
  ) {}

  add(cell: string, rows = 1): void {
    if (isMissingId(cell)) {
      this.blanks += rows;
      return;
    }
    const before = this.counts.get(cell) ?? 0;
    this.counts.set(cell, before + rows);
    this.rows += rows;
    this.singles += Number(before + rows === 1) - Number(before === 1);
    if (before === 0 && NO_ID.test(cell)) this.misfits++;
  }

  get distinct(): number {
    return this.counts.size;
  }

  /** Codes such as 1.01, for site and person, pass if the name is sure. */
  get mayBeIds(): boolean {
    const isCoded = this.distinct > 2 && this.singles === 0;
    return (
      this.rows > 0 &&
      (this.misfits === 0 || (isCoded && isPersonName(this.name)))
    );
  }

  /** A column "patient" of 0 and 1 more likely tells cases from controls. */
  get isIndicator(): boolean {
    return (
      /^(patient|proband)$/i.test(this.name) &&
      this.distinct === 2 &&
      this.counts.has("0") &&
      this.counts.has("1")
    );
  }

  /** A few doubles in a table with a row for each person do not count. */
  get repeats(): boolean {
    return 2 * this.singles < this.rows;
  }

  /** As people fill in a spreadsheet: each id once, above its subject's other rows. */
  get headsBlocks(): boolean {
    return this.singles === this.rows && this.blanks >= this.rows;
  }

  get splits(): boolean {
    return (this.repeats || this.headsBlocks) && this.distinct > 1;
  }
}

/** An empty tally for each column that is named like ids. */
export function idTallies(names: readonly string[]): IdTally[] {
  return names.flatMap((name, column) =>
    rankOf(name) ? [new IdTally(column, name)] : [],
  );
}

/** The surest name; and of two, such as USUBJID and SUBJID, the one that tells more apart. */
function bestOf(tallies: IdTally[], named: string[]): IdTally | undefined {
  const isNamed = ({ name }: IdTally): boolean => findColumn(named, name) >= 0;
  // An option may name "patient" as a mark of 0 and 1, beside the true ids.
  const place = (tally: IdTally): number =>
    tally.isIndicator || (isNamed(tally) && tally.distinct <= 2)
      ? RANKS.length
      : RANKS.indexOf(rankOf(tally.name)!);
  const counts = (tally: IdTally): boolean =>
    isPersonName(tally.name) || (tally.splits && !isNamed(tally));
  return tallies
    .filter((tally) => tally.mayBeIds && counts(tally))
    .sort((a, b) => place(a) - place(b) || b.distinct - a.distinct)[0];
}

export function mayBeIds(name: string, values: number): string {
  return `All rows were taken as one subject, though column ${name} has ${counted(values, "value")} that may be ids. Settle it with --id ${quoted(name)} or --id none.`;
}

/** `named` are the columns that an option or a formula uses. */
export function chooseSubjects(
  tallies: IdTally[],
  named: string[],
): SubjectChoice {
  const best = bestOf(tallies, named);
  if (!best)
    return { column: -1, why: "no column is named like subjects' ids" };
  const { column, name } = best;
  if (findColumn(named, name) >= 0)
    return { column: -1, why: `${name} is used by an option or a formula` };
  if (best.singles === best.rows && !best.splits)
    return { column: -1, why: `${name} never repeats` };
  if (
    !(best.repeats || best.splits) ||
    rankOf(name) === "lookalike" ||
    best.isIndicator
  )
    return {
      column: -1,
      why: best.repeats ? `${name} may be a group` : `${name} hardly repeats`,
      warning: mayBeIds(name, best.distinct),
    };
  return {
    column,
    why: "it is named like ids, and its values repeat",
    isSplit: best.splits,
    warning: best.splits
      ? `Column ${name} was read as the subjects' ids. Settle it with --id ${quoted(name)}, or --id none for one subject.`
      : undefined,
  };
}

/** What to do about cells such as 3.086, given the evidence of thousands.ts. */
import { type ReadOptions, warn } from "../options.js";
import { cellError, type Rows } from "../rows.js";
import type { Notation } from "./numbers.js";
import { type Evidence, evidenceIn } from "./thousands.js";

/** Counts that run into the hundreds, and then seem to start again from 1. */
function startsAgain({
  doubtful,
  largestWhole,
  largestDoubtful,
}: Evidence): boolean {
  return (
    doubtful > 0 &&
    largestWhole < 1000 &&
    largestWhole >= Math.max(100, 5 * largestDoubtful)
  );
}

/**
 * The notation of text columns that are held whole. Where semicolons and the
 * counts both speak for thousands they are read so, since a refusal might be
 * over a column that is never used.
 */
export function notationOfColumns(
  rows: Rows,
  columns: [column: number, cells: string[]][],
  lines: number[],
  options: ReadOptions,
): Notation {
  const { notation, format } = rows;
  if (!format.separator) return notation;
  const found = columns.flatMap(([column, cells]) => {
    const evidence = evidenceIn(cells, notation);
    return evidence ? [{ column, ...evidence }] : [];
  });
  const counts = found.find(startsAgain);
  const isContinental = format.separator === ";" && notation.decimal === ".";
  if (counts && isContinental && !found.some(({ isDecimal }) => isDecimal)) {
    warn(
      options,
      `${rows.source}: points were read as grouping thousands, since column ${rows.names[counts.column]} has "${counts.example.toFixed(3)}" among whole numbers. If it is a fraction, give --decimal ".".`,
    );
    return { ...notation, decimal: ",", isStated: true };
  }
  const doubts = new Doubts(rows, format.separator);
  for (const one of found) doubts.add(one.column, one, lines[one.row]);
  doubts.settle(options);
  return notation;
}

/** Gathers the evidence of a file's columns, and judges it once the rows end. */
export class Doubts {
  private readonly columns = new Map<number, Evidence & { line: number }>();

  constructor(
    private readonly rows: Pick<Rows, "source" | "names" | "unit" | "notation">,
    private readonly separator?: string,
  ) {}

  /** `line` is that of the evidence's row. */
  add(column: number, more: Evidence, line: number): void {
    const known = this.columns.get(column);
    if (!known) return void this.columns.set(column, { ...more, line });
    if (known.doubtful === 0)
      Object.assign(known, { line, example: more.example });
    known.doubtful += more.doubtful;
    known.isDecimal ||= more.isDecimal;
    known.isGrouping ||= more.isGrouping;
    for (const key of ["largestDoubtful", "largestWhole"] as const)
      known[key] = Math.max(known[key], more[key]);
  }

  /** Throws if a column more likely holds thousands, and warns if it may. */
  settle(options: ReadOptions): void {
    const { rows } = this;
    const all = [...this.columns];
    if (all.some(([, { isDecimal }]) => isDecimal)) return;
    const { decimal } = rows.notation;
    const other = decimal === "." ? "," : ".";
    for (const [column, evidence] of all) {
      const verdict = this.verdict(evidence);
      if (verdict === "fraction") continue;
      const text = evidence.example.toFixed(3).replace(".", decimal);
      const wayOut = `Give --decimal "${other}" if it means ${text.replace(decimal, "")}, or --decimal "${decimal}" if it is a fraction`;
      if (verdict === "refuse") {
        const problem = `"${text}" among whole numbers is ambiguous. ${wayOut}`;
        throw cellError(rows, evidence.line, column, problem);
      }
      warn(
        options,
        `${rows.source}, column ${rows.names[column]}: "${text}" and its like were read as fractions. ${wayOut}.`,
      );
    }
  }

  private verdict(evidence: Evidence): "fraction" | "warn" | "refuse" {
    const { doubtful, largestWhole, isGrouping } = evidence;
    if (doubtful === 0) return "fraction";
    if (isGrouping) return "refuse";
    // A whole number of 1000 or more shows that digits are not grouped.
    // Semicolons separate cells where points group digits.
    if (this.separator === ";" && this.rows.notation.decimal === ".")
      return largestWhole > 0 && largestWhole < 1000 ? "refuse" : "warn";
    // Between commas a point is nearly always decimal, so a few cells prove nothing.
    if (this.separator === ",")
      return !startsAgain(evidence)
        ? "fraction"
        : doubtful < 10
          ? "warn"
          : "refuse";
    if (startsAgain(evidence)) return "refuse";
    return largestWhole >= 100 && largestWhole < 1000 ? "warn" : "fraction";
  }
}

/** What to do about cells such as 3.086, given the evidence of thousands.ts. */
import { listSome } from "../../data/errors.js";
import { findColumn } from "../../data/table.js";
import { type ReadOptions, warn } from "../options.js";
import { cellError, type Rows } from "../rows.js";
import type { Notation } from "./numbers.js";
import { type Evidence, evidenceIn, MANY_VALUES } from "./thousands.js";
import {
  amongCommas,
  amongOthers,
  amongSemicolons,
  isStandIn,
  startsAgain,
  type Verdict,
} from "./verdict.js";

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
  const counts = found.find((one) => startsAgain(one) && !isStandIn(one));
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
    known.values = [...new Set([...known.values, ...more.values])].slice(
      0,
      MANY_VALUES,
    );
    known.endsInZero ||= more.endsInZero;
    known.isAmongTyped ||= more.isAmongTyped;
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
    const judged = (verdict: Verdict): typeof all =>
      all.filter((entry) => this.verdict(...entry) === verdict);
    const [refused, doubted] = [judged("refuse"), judged("warn")];
    const [column, evidence] = refused[0] ?? doubted[0] ?? [];
    if (!evidence) return;
    const { decimal } = rows.notation;
    const other = decimal === "." ? "," : ".";
    const text = evidence.example.toFixed(3).replace(".", decimal);
    const wayOut = `Give --decimal "${other}" if it means ${text.replace(decimal, "")}, or --decimal "${decimal}" if it is a fraction`;
    if (refused.length > 0) {
      const problem = `"${text}" among whole numbers is ambiguous. ${wayOut}`;
      throw cellError(rows, evidence.line, column, problem);
    }
    const names = listSome(doubted.map(([c]) => rows.names[c]));
    warn(
      options,
      `${rows.source}, column ${names}: "${text}" and its like were read as fractions. ${wayOut}.`,
    );
  }

  private verdict(column: number, evidence: Evidence): Verdict {
    const { names, notation } = this.rows;
    if (evidence.doubtful === 0) return "fraction";
    if (evidence.isGrouping) return "refuse";
    if (this.separator === ";" && notation.decimal === ".")
      return amongSemicolons(evidence);
    if (this.separator === ",") return amongCommas(evidence);
    const isCoordinate =
      /^[xyz]$/i.test(names[column]) &&
      ["x", "y"].every((name) => findColumn(names, name) >= 0);
    return amongOthers(evidence, isCoordinate);
  }
}

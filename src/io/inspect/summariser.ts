/** Listens to the readers, so that a summary tells what they did and not what they might. */
import type { Curve } from "../../data/curves.js";
import type { Choice } from "../../data/subject-choice.js";
import { rowCount, type Table } from "../../data/table.js";
import { type ReadListener, SURFACES } from "../listener.js";
import { labelsOf, type Rows } from "../rows.js";
import { cohortFacts, type CurveFacts, factsOf } from "./curve-facts.js";
import type { ColumnRole, FileSummary } from "./types.js";

const SEPARATORS: Record<string, string | undefined> = {
  ",": "commas",
  ";": "semicolons",
  "\t": "tabs",
  "|": "bars",
  " ": "spaces",
};
const FIRST_IDS = 6;

const distinct = (texts: (string | undefined)[]): string | null =>
  [...new Set(texts.filter(Boolean))].join("; ") || null;

export class Summariser implements ReadListener {
  /** The first file, which stands for the columns of all. */
  first?: Rows;
  firstCurve?: Curve;
  private readonly files = new Map<string, Pick<Rows, "format" | "notation">>();
  private readonly layouts = new Set<string>();
  private readonly choices = new Map<string, Choice>();
  private readonly curves = new Map<string, CurveFacts>();
  private readonly tableIds = new Set<string>();
  private tableRows = 0;

  constructor(private readonly source?: string) {}

  file(rows: Rows): void {
    this.first ??= rows;
    this.files.set(rows.source, {
      format: rows.format,
      notation: rows.notation,
    });
  }

  layout(description: string): void {
    this.layouts.add(description);
  }

  choice(choice: Choice): void {
    // A later step may name the column that an earlier one chose.
    const key = JSON.stringify(
      choice.role === "value" ? choice.columns : choice,
    );
    if (!this.choices.has(key)) this.choices.set(key, choice);
  }

  curve(curve: Curve): void {
    if ((this.firstCurve?.id ?? curve.id) === curve.id) this.firstCurve = curve;
    this.curves.set(curve.id, factsOf(curve));
  }

  subjects(ids: Iterable<string>): void {
    for (const id of ids) if (id) this.tableIds.add(id);
  }

  table(table: Table): void {
    this.tableRows += rowCount(table);
  }

  private chosen(role: Choice["role"]): Choice[] {
    return [...this.choices.values()].filter((choice) => choice.role === role);
  }

  private roleOf(role: Choice["role"]): ColumnRole | null {
    const choices = this.chosen(role);
    const why = distinct(choices.map((choice) => choice.why));
    const columns = [...new Set(choices.flatMap((choice) => choice.columns))];
    return why ? { columns, why } : null;
  }

  private storage(): Pick<
    FileSummary,
    "format" | "encoding" | "separator" | "decimal"
  > {
    const files = [...this.files.values()];
    const formats = files.map(({ format }) => format);
    return {
      format: distinct(
        formats.map(({ name, packing }) =>
          packing ? `${name}, in ${packing}` : name,
        ),
      )!,
      encoding: distinct(formats.map(({ encoding }) => encoding)),
      separator: distinct(
        formats.map(
          ({ separator }) => separator && (SEPARATORS[separator] ?? separator),
        ),
      ),
      decimal: distinct(
        files.map(
          ({ format, notation }) => format.separator && notation.decimal,
        ),
      ),
    };
  }

  /** Undefined if nothing was read. */
  summary(): FileSummary | undefined {
    const { first, curves } = this;
    if (!first) return undefined;
    const ids = curves.size > 0 ? [...curves.keys()] : [...this.tableIds];
    const times = this.chosen("time");
    return {
      source: this.source ?? first.source,
      files: this.files.size,
      ...this.storage(),
      columns: first.names,
      variableLabels: labelsOf(first).variableLabels ?? {},
      layout: distinct([...this.layouts]) ?? "a table",
      id: this.roleOf("id"),
      time: this.roleOf("time"),
      value: this.roleOf("value"),
      unit: null,
      timeUnit: times.some(({ isInHours }) => isInHours) ? "hours" : null,
      clock: distinct(times.map(({ clock }) => clock)),
      subjects: ids.length || null,
      firstIds: ids.slice(0, FIRST_IDS),
      rows: this.tableRows,
      missingRows: null,
      points: null,
      span: null,
      epoch: null,
      unevenSubjects: null,
      gaps: null,
      values: null,
      ...(curves.size > 0 && cohortFacts([...curves.values()])),
      ...(this.layouts.has(SURFACES) && {
        layout: SURFACES,
        span: null,
        epoch: null,
        unevenSubjects: null,
        gaps: null,
        values: null,
      }),
    };
  }
}

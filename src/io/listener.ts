/** Hears how the readers take a file, for its summary. */
import type { Curve } from "../data/curves.js";
import type { Choice } from "../data/subject-choice.js";
import type { Table } from "../data/table.js";
import type { Rows } from "./rows.js";

/** They are read as curves, whose spacing and range then say nothing. */
export const SURFACES = "surfaces, with a row for each point";

export interface ReadListener {
  file(rows: Rows): void;
  /** Such as "a row for each subject". */
  layout(description: string): void;
  choice(choice: Choice): void;
  /** A subject that comes again replaces itself. */
  curve(curve: Curve): void;
  /** A table, or a part of one, and then the subjects of its rows. */
  table(table: Table): void;
  subjects(ids: Iterable<string>): void;
}

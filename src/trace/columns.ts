/** Gives a formula the data's columns, and notes which ones it uses. */
import { InputError, listSome } from "../data/errors.js";
import { findColumn } from "../data/table.js";
import { input, type Term } from "./term.js";

export class ColumnScope {
  /** In the order of their inputs. */
  readonly used: string[] = [];

  constructor(readonly available: string[]) {}

  find(name: string): Term | undefined {
    const column = this.available[findColumn(this.available, name)];
    if (column === undefined) return undefined;
    if (!this.used.includes(column)) this.used.push(column);
    return input("column", this.used.indexOf(column));
  }

  require(name: string): Term {
    const term = this.find(name);
    if (term) return term;
    throw new InputError(
      `The data have no column "${name}", only ${listSome(this.available, 12)}.`,
    );
  }

  /** For a formula that is a TypeScript function. */
  get row(): Record<string, Term> {
    return new Proxy({}, { get: (_, name) => this.require(String(name)) });
  }
}

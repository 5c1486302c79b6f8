/** Which subjects the covariate model can take. */
import { joinCovariates } from "../../../data/covariates.js";
import { buildDesign } from "../../../data/design.js";
import { counted, InputError, listSome } from "../../../data/errors.js";
import { parseFormula } from "../../../data/formula.js";
import {
  findColumn,
  isMissing,
  type Table,
  type TableInput,
  textsIn,
  toTable,
} from "../../../data/table.js";
import type { Run } from "../../../runtime/run.js";

const LEAST_SUBJECTS = 3;

/** Those with every covariate of the formula. It also checks the design, before any long work. */
export function modelledSubjects(
  run: Run,
  input: TableInput,
  formula: string | undefined,
  ids: string[],
): { table: Table; included: Set<string> } {
  const table = toTable(input, "the covariates");
  if (findColumn(table.names, "id") < 0) {
    throw new InputError(
      `${table.source} has no id column to match subjects by. Name it with --id.`,
    );
  }
  const listed = new Set(textsIn(table, "id"));
  const known = ids.filter((id) => listed.has(id));
  const joined = joinCovariates(table, known);
  const used = parseFormula(formula, joined)
    .terms.flat()
    .map(({ column }) => joined.columns[findColumn(joined.names, column)]);
  const complete = known.filter((_, row) =>
    used.every((cells) => !isMissing(cells[row])),
  );
  if (complete.length < LEAST_SUBJECTS) {
    throw new InputError(
      `Only ${complete.length} of the ${ids.length} usable subjects (${listSome(ids, 3)}) have all their covariates in ${table.source} (ids ${listSome([...listed], 3)}). Check the ids, or choose terms with --formula.`,
    );
  }
  buildDesign(joinCovariates(table, complete), formula, complete);
  const included = new Set(complete);
  const lacking = ids.filter((id) => !included.has(id));
  if (lacking.length > 0) {
    run.warn(
      `Left out of the covariate model, for lack of covariates, ${counted(lacking.length, "subject")}: ${listSome(lacking, 200)}.`,
    );
  }
  return { table, included };
}

/** Matches recordings to people, and finds who can be in a model. */
import { keyCovariates } from "../../../data/covariates.js";
import { buildDesign, type Design } from "../../../data/design.js";
import { counted, InputError, listSome } from "../../../data/errors.js";
import { parseFormula } from "../../../data/formula.js";
import {
  groupRows,
  isMissing,
  parseNumber,
  pickRows,
  placeOf,
  requireColumn,
  type Table,
  type TableInput,
  textsIn,
  toTable,
} from "../../../data/table.js";
import type { Run } from "../../../runtime/run.js";
import { excludeFromFlow } from "../clean/flow.js";
import type { Cleaning } from "../clean/types.js";
import { type Survey, surveyColumns, surveyOf } from "./survey.js";
import type { AdjustmentOptions, MeasuredSubject } from "./types.js";

const LEAST_PEOPLE = 3;

export interface People {
  /** For each person in the design matrix: their usable recordings, and their row of the survey. */
  recordings: MeasuredSubject[][];
  rows: number[];
  design: Design;
  survey?: Survey;
  /** The covariates of those people by recording's subject, without the survey's columns. */
  table: Table;
}

/** Refuses a column that is not there, before any recording is read. */
export function checkColumns(
  input: TableInput,
  options: AdjustmentOptions,
): void {
  const table = toTable(input, "the covariates");
  parseFormula(options.formula, table);
  const { surveyWeights, strata, psu } = options;
  for (const [option, name] of Object.entries({
    "survey-weights": surveyWeights,
    strata,
    psu,
  }))
    if (name !== undefined) requireColumn(table, name, option);
}

function withoutColumns(table: Table, names: string[]): Table {
  const dropped = new Set(names.map((name) => requireColumn(table, name)));
  const isKept = (_: unknown, c: number): boolean => !dropped.has(c);
  return {
    ...table,
    names: table.names.filter(isKept),
    columns: table.columns.filter(isKept),
  };
}

/** The columns that the formula reads. A survey's own are no terms unless it names them. */
function termColumns(table: Table, options: AdjustmentOptions): Table {
  const named =
    options.formula
      ?.match(/[\p{L}\p{N}_.]+/gu)
      ?.map((word) => word.toLowerCase()) ?? [];
  const unnamed = surveyColumns(options).filter(
    (name) => !named.includes(name.toLowerCase()),
  );
  return withoutColumns(table, ["id", ...unnamed]);
}

function isComplete(
  table: Table,
  formula: string | undefined,
): (row: number) => boolean {
  const used = parseFormula(formula, table)
    .terms.flat()
    .map(({ column }) => {
      const cells = table.columns[requireColumn(table, column)];
      const isNumeric = cells.every((cell) => parseNumber(cell) !== undefined);
      return cells.map((cell) =>
        isNumeric ? Number.isNaN(parseNumber(cell)) : isMissing(cell),
      );
    });
  return (row) => used.every((lacks) => !lacks[row]);
}

/** Flags the recordings, warns of them, and takes them out of the flow chart. */
function leaveOut(
  run: Run,
  cleaning: Cleaning,
  out: MeasuredSubject[],
  lack: string,
): void {
  if (out.length === 0) return;
  const ids = new Set(out.map(({ id }) => id));
  for (const { flags } of out) flags.push("no-covariates");
  excludeFromFlow(
    cleaning.flow,
    `No ${lack}`,
    cleaning.subjects.filter(({ id }) => ids.has(id)),
  );
  run.warn(
    `Left out of the covariate model, for lack of ${lack}, ${counted(out.length, "subject")}: ${listSome([...ids], 200)}.`,
  );
}

/** One row a person, and the row of each subject that has one. Two files can be one person's. */
function oneRowEach(
  keyed: Table & { keys: string[] },
  subjects: Set<string>,
): { table: Table; rowOf: Map<string, number> } {
  const ids = textsIn(keyed, "id");
  const rowOf = new Map<string, number>();
  const firsts = [
    ...groupRows(keyed.keys.map((key, row) => key || `\0${row}`)).values(),
  ].map((rows, person) => {
    for (const row of rows.filter((one) => subjects.has(ids[one]))) {
      if (rowOf.has(ids[row]))
        throw new InputError(
          `${placeOf(keyed, row)}: subject ${ids[row]} has a second row.`,
        );
      rowOf.set(ids[row], person);
    }
    return rows[0];
  });
  return { table: pickRows(keyed, firsts), rowOf };
}

export function peopleOf(
  run: Run,
  subjects: MeasuredSubject[],
  cleaning: Cleaning,
  covariates: TableInput,
  options: AdjustmentOptions,
): People {
  const warn = run.warn.bind(run);
  const subjectOf = ({ id, subject }: MeasuredSubject): string => subject ?? id;
  const ids = new Set(subjects.map(subjectOf));
  const keyed = keyCovariates(covariates, [...ids], {
    covariateId: options.covariateId,
    needsIds: true,
    warn,
  });
  const { table, rowOf } = oneRowEach(keyed, ids);
  const survey =
    surveyColumns(options).length > 0
      ? surveyOf(table, options, warn)
      : undefined;
  const terms = termColumns(table, options);
  const hasTerms = isComplete(terms, options.formula);
  const usable = subjects.filter(({ status }) => status === "ok");
  if (usable.length < LEAST_PEOPLE) {
    const statuses = [...groupRows(subjects.map(({ status }) => status))].map(
      ([status, rows]) => `${rows.length} ${status}`,
    );
    throw new InputError(
      `Effects need at least ${LEAST_PEOPLE} usable subjects, and their statuses are: ${statuses.join(", ")}. \`rhythm clean\` and \`rhythm fit\` say why.`,
    );
  }
  const rowFor = (one: MeasuredSubject): number =>
    rowOf.get(subjectOf(one)) ?? -1;
  const isKnown = (one: MeasuredSubject): boolean =>
    rowFor(one) >= 0 && hasTerms(rowFor(one));
  const isSampled = (one: MeasuredSubject): boolean =>
    !survey || survey.weights[rowFor(one)] > 0;
  const included = usable.filter((one) => isKnown(one) && isSampled(one));
  const byRow = groupRows(included.map((one) => String(rowFor(one))));
  if (byRow.size < LEAST_PEOPLE)
    throw new InputError(
      `Only ${byRow.size} of the ${usable.length} usable subjects (${listSome(
        usable.map(({ id }) => id),
        3,
      )}) have all their covariates in ${table.source} (ids ${listSome(keyed.keys, 3)}). Check the ids, or choose terms with --formula.`,
    );
  leaveOut(
    run,
    cleaning,
    usable.filter((one) => !isKnown(one)),
    "covariates",
  );
  leaveOut(
    run,
    cleaning,
    usable.filter((one) => isKnown(one) && !isSampled(one)),
    "survey weight, stratum or PSU",
  );
  // In the table's order, so that the order of the recordings changes no sum.
  const rows = [...byRow.keys()].map(Number).sort((a, b) => a - b);
  const recordings = rows.map((row) =>
    byRow.get(String(row))!.map((i) => included[i]),
  );
  const names = recordings.map(([first]) => subjectOf(first));
  const own = pickRows(terms, rows);
  return {
    recordings,
    rows,
    design: buildDesign(own, options.formula, names),
    survey,
    table: {
      ...own,
      names: ["id", ...own.names],
      columns: [names, ...own.columns],
    },
  };
}

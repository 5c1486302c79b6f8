/** The population-mean cosinor, and the comparison of groups (Bingham and others, 1982). */
import { joinCovariates, keyCovariates } from "../../data/covariates.js";
import { counted, InputError, listSome } from "../../data/errors.js";
import {
  groupRows,
  isMissing,
  type TableInput,
  textsIn,
} from "../../data/table.js";
import { type Result, Run, type RunOptions } from "../../runtime/run.js";
import type { CleanOptions } from "./clean/settings.js";
import type { Cleaning } from "./clean/types.js";
import type { Cohort } from "./cohort.js";
import { fitCohort } from "./fit.js";
import {
  compareParameters,
  type GroupComparison,
} from "./population-compare.js";
import { compare, describeGroup } from "./population-group.js";
import { settingsFrom } from "./settings.js";
import type {
  Bootstrapped,
  Estimate,
  RhythmOptions,
  SubjectRhythm,
} from "./types.js";

export interface PopulationOptions
  extends
    RunOptions,
    Pick<RhythmOptions, "period" | "transform" | "level">,
    CleanOptions {
  /** A column of `covariates`. The groups are also compared. */
  group?: string;
  covariates?: TableInput;
  /** Their column of ids. Default: the one that holds the subjects' ids. */
  covariateId?: string;
}

export interface GroupRhythm extends Bootstrapped<
  "mesor" | "amplitude" | "acrophase"
> {
  group: string;
  subjects: number;
  mesor: number;
  amplitude: number;
  acrophase: number;
  /** The test of no common rhythm, on 2 and subjects - 2 degrees of freedom. */
  f: Estimate;
  p: Estimate;
}

export interface PopulationRhythm extends Result {
  cleaning: Cleaning;
  period: number;
  level: number;
  groups: GroupRhythm[];
  /** Hotelling's test that two groups have the same amplitude and acrophase. */
  difference: { f: number; df: [number, number]; p: number } | null;
  /** Mesor, amplitude and acrophase, each tested across all groups. Empty for one group. */
  comparisons: GroupComparison[];
}

/** Each subject's group, or "" if it has none. */
function groupsOf(
  run: Run,
  ids: string[],
  { group, covariates, covariateId }: PopulationOptions,
): string[] {
  if (group === undefined) return ids.map(() => "all");
  if (!covariates)
    throw new InputError(
      "Option group needs option covariates, the table that has that column.",
    );
  const table = keyCovariates(covariates, ids, {
    covariateId,
    warn: (message) => run.warn(message),
  });
  const listed = new Set(textsIn(table, "id"));
  const known = ids.filter((id) => listed.has(id));
  const labels = textsIn(joinCovariates(table, known), group, "group");
  const byId = new Map(
    known.map((id, i) => [id, isMissing(labels[i]) ? "" : labels[i]]),
  );
  return ids.map((id) => byId.get(id) ?? "");
}

function comparisonsOf(
  run: Run,
  members: { group: string; fits: SubjectRhythm[] }[],
): GroupComparison[] {
  if (members.length < 2) return [];
  const lone = members.filter(({ fits }) => fits.length < 2);
  if (lone.length > 0)
    run.warn(
      `The tests of mesor, amplitude and acrophase leave out ${counted(lone.length, "group")} of one subject: ${listSome(lone.map(({ group }) => group))}.`,
    );
  const groups = members
    .map(({ fits }) => fits)
    .filter(({ length }) => length > 1);
  return groups.length > 1 ? compareParameters(groups) : [];
}

/** Averages the subjects' cosinors as vectors, so that phases combine on the circle. */
export async function fitPopulationRhythm(
  cohort: Cohort,
  options: PopulationOptions = {},
): Promise<PopulationRhythm> {
  const settings = settingsFrom(
    { ...options, model: "cosinor", errors: "textbook" },
    "longest",
  );
  const run = new Run(options);
  const { subjects, cleaning } = await fitCohort(run, cohort, settings);
  const byGroup = groupRows(
    groupsOf(
      run,
      subjects.map(({ id }) => id),
      options,
    ),
  );
  const without = (byGroup.get("") ?? []).map((i) => subjects[i].id);
  if (without.length > 0)
    run.warn(
      `Left out ${counted(without.length, "subject")} with no ${options.group}: ${listSome(without)}.`,
    );
  const members = [...byGroup]
    .map(([group, rows]) => ({
      group,
      fits: rows
        .map((i) => subjects[i])
        .filter(({ status }) => status === "ok"),
    }))
    .filter(({ group, fits }) => group !== "" && fits.length > 0)
    .sort((a, b) => a.group.localeCompare(b.group, "en", { numeric: true }));
  if (members.length === 0)
    throw new InputError("No subject has both a fit and a group.");
  return run.finish({
    cleaning,
    period: settings.period,
    level: settings.level,
    groups: members.map(({ group, fits }) =>
      describeGroup(group, fits, settings),
    ),
    difference:
      members.length === 2 ? compare(members[0].fits, members[1].fits) : null,
    comparisons: comparisonsOf(run, members),
  });
}

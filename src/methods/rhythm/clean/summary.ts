/** The account of cleaning that every result carries. */
import { warnOfMissing } from "../../../data/missing.js";
import type { Run } from "../../../runtime/run.js";
import { secondsOf } from "../epochs.js";
import { flowOf } from "./flow.js";
import type { CleanSettings } from "./settings.js";
import type { CleanCurve, Cleaning, Outcome } from "./types.js";
import { warnOfDroppedTime, warnOfScales } from "./warnings.js";

export function outcomeOf({ account, grid, unit }: CleanCurve): Outcome {
  return { account, epochSeconds: secondsOf(grid), unit: unit ?? null };
}

const shared = <Value>(values: Value[]): Value | null =>
  new Set(values).size === 1 ? values[0] : null;

/** `statuses` are the method's own, for each recording. */
export function summarise(
  run: Run,
  outcomes: Outcome[],
  statuses: string[],
  settings: CleanSettings,
): Cleaning {
  const subjects = outcomes.map(({ account }) => account);
  const {
    isDaily,
    period,
    trustsTimes,
    isEpochAsked,
    matchesEpochs,
    visits,
    ...options
  } = settings;
  const used = outcomes.filter((_, i) => statuses[i] === "ok");
  warnOfMissing(
    run,
    subjects.map(({ subject, missingRows }) => [subject, missingRows]),
  );
  warnOfDroppedTime(run, subjects, settings);
  if (settings.clean !== "none") warnOfScales(run, used, settings);
  return {
    settings: options,
    epochSeconds: shared(used.map(({ epochSeconds }) => epochSeconds)),
    unit: shared(used.map(({ unit }) => unit)),
    flow: flowOf(subjects, statuses, settings),
    subjects,
  };
}

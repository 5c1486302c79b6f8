/** What was dropped and why, over a whole cohort: the flow chart's numbers, and the warnings. */
import { counted, listSome } from "../../../data/errors.js";
import { sum } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { secondsOf } from "../epochs.js";
import { epochThatCounts } from "./common-epoch.js";
import type { CleanSettings } from "./settings.js";
import {
  type CleanCurve,
  type Cleaning,
  type FlowStep,
  HOURS_OF,
  type Reason,
  REASONS,
  type SubjectCleaning,
} from "./types.js";

/** An account, with what became of the recording's epoch and unit. */
export interface Outcome {
  account: SubjectCleaning;
  epochSeconds: number | null;
  unit: Cleaning["unit"];
}

export function outcomeOf({ account, grid, unit }: CleanCurve): Outcome {
  return { account, epochSeconds: secondsOf(grid), unit: unit ?? null };
}

function ruleInWords({ clean, nonWear }: CleanSettings): string {
  if (clean === "choi") return "Not worn, by Choi's rule";
  if (clean === "troiano") return "Not worn, by Troiano's rule";
  return nonWear > 0
    ? `Zeros for ${nonWear} minutes or more`
    : "Not worn: still, and unlike sleep";
}

function reasonsInWords(settings: CleanSettings): Record<Reason, string> {
  return {
    "not-worn": "Marked as not worn",
    "poor-quality": "Marked as of poor quality",
    imputed: "Marked as imputed",
    still: ruleInWords(settings),
    "other-days": settings.days === "weekends" ? "Weekdays" : "Weekends",
    "invalid-day": `Days with under ${settings.validHours} hours`,
    "other-visit": "Shorter visits",
  };
}

const EXCLUSIONS: Record<string, string> = {
  "not-worn": "Never worn",
  "too-few-days": "Too few valid days",
  "implausible-times": "Times that are not hours",
  empty: "No values",
  "too-short": "Too short",
  flat: "Constant",
  "negative-values": "Negative values",
  failed: "No finite fit",
  "long-epochs": "Epochs over a minute",
  "no-scores": "Sleep cannot be scored",
  "no-cut-points": "No cut points",
};

/** Adds a step that leaves recordings out whole, if it leaves out any. */
export function excludeFromFlow(
  flow: FlowStep[],
  step: string,
  out: SubjectCleaning[],
): void {
  if (out.length === 0) return;
  const { recordings, hours } = flow.at(-1)!;
  const droppedHours = sum(out.map(({ keptHours }) => keptHours));
  flow.push({
    step,
    affected: out.length,
    excluded: out.length,
    droppedHours,
    recordings: recordings - out.length,
    hours: Math.max(0, hours - droppedHours),
  });
}

function flowOf(
  accounts: SubjectCleaning[],
  statuses: string[],
  settings: CleanSettings,
): FlowStep[] {
  const recordings = accounts.length;
  let hours = sum(accounts.map(({ recordedHours }) => recordedHours));
  const flow = [
    {
      step: "Read",
      affected: 0,
      excluded: 0,
      droppedHours: 0,
      recordings,
      hours,
    },
  ];
  const words = reasonsInWords(settings);
  for (const reason of REASONS) {
    const lost = accounts
      .map((account) => account[HOURS_OF[reason]])
      .filter(Boolean);
    if (lost.length === 0) continue;
    const droppedHours = sum(lost);
    hours = Math.max(0, hours - droppedHours);
    flow.push({
      step: words[reason],
      affected: lost.length,
      excluded: 0,
      droppedHours,
      recordings,
      hours,
    });
  }
  for (const [status, step] of Object.entries(EXCLUSIONS))
    excludeFromFlow(
      flow,
      step,
      accounts.filter((_, i) => statuses[i] === status),
    );
  return flow;
}

const whoOf = (accounts: SubjectCleaning[]): string =>
  `${counted(accounts.length, "recording")} (${listSome(accounts.map(({ id }) => id))})`;

function warnOfDroppedTime(
  run: Run,
  accounts: SubjectCleaning[],
  settings: CleanSettings,
): void {
  const having = (
    test: (account: SubjectCleaning) => unknown,
  ): SubjectCleaning[] => accounts.filter(test);
  const still = having(({ stillHours }) => stillHours > 0);
  // A rule that was asked for by name needs no warning.
  if (still.length > 0 && settings.nonWear === 0) {
    const hours = sum(still.map(({ stillHours }) => stillHours));
    const amount =
      hours < 48
        ? `${hours.toFixed(1)} hours`
        : `${(hours / 24).toFixed(1)} days`;
    run.warn(
      `Dropped ${amount} of zeros or stillness as not worn, from ${whoOf(still)}. Option clean none keeps all rows.`,
    );
  }
  const split = [
    ...new Set(
      having(({ id, subject }) => id !== subject).map(({ subject }) => subject),
    ),
  ];
  const gap = `gaps of over ${settings.visitGap} days`;
  if (split.length > 0)
    run.warn(
      `Each visit has its own row for ${counted(split.length, "subject")} with ${gap}: ${listSome(split)}. Option visitGap 0 pools them.`,
    );
  const shortened = having(({ otherVisitHours }) => otherVisitHours > 0);
  if (shortened.length > 0)
    run.warn(
      `Only the visit with most data is used of ${whoOf(shortened)} with ${gap}. Option visitGap 0 pools the visits.`,
    );
  const piled = having(({ flags }) => flags.includes("days-piled"));
  if (piled.length > 0)
    run.warn(
      `Several days seem to share the times of one in ${whoOf(piled)}, so nothing that compares days is given, and unworn time is not found. Give times that run on past 24 hours, or dates.`,
    );
}

function warnOfScales(
  run: Run,
  outcomes: Outcome[],
  { isEpochAsked, matchesEpochs }: CleanSettings,
): void {
  const epoch = outcomes.find(({ account }) =>
    account.flags.includes("epoch-changed"),
  )?.epochSeconds;
  const changed = outcomes
    .map(({ account }) => account)
    .filter(({ flags }) => flags.includes("epoch-changed"));
  if (changed.length > 0 && !isEpochAsked)
    run.warn(
      `The epochs differ, so ${whoOf(changed)} had theirs lengthened to the cohort's ${epoch} seconds.`,
    );
  const guessed = changed.filter(({ unit }) => unit === null);
  if (guessed.length > 0)
    run.warn(
      `The values of ${whoOf(guessed)} were averaged over the longer epochs. If they are totals, give option unit counts.`,
    );
  const counting = outcomes.filter(({ account }) => epochThatCounts(account));
  const epochs = [
    ...new Set(counting.map(({ epochSeconds }) => String(epochSeconds))),
  ];
  if (epochs.length > 1 && matchesEpochs)
    run.warn(
      `The epochs differ (${listSome(epochs)} seconds), so levels cannot be compared between recordings. Choose one with option epoch.`,
    );
  const units = [...new Set(counting.flatMap(({ unit }) => unit ?? []))];
  if (units.length > 1)
    run.warn(
      `The recordings are in different units (${listSome(units)}), so levels cannot be compared between them. Times, IS, IV and RA can.`,
    );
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
    trustsTimes,
    isEpochAsked,
    matchesEpochs,
    visits,
    ...options
  } = settings;
  warnOfDroppedTime(run, subjects, settings);
  if (settings.clean !== "none") warnOfScales(run, outcomes, settings);
  const used = outcomes.filter((_, i) => statuses[i] === "ok");
  return {
    settings: options,
    epochSeconds: shared(used.map(({ epochSeconds }) => epochSeconds)),
    unit: shared(used.map(({ unit }) => unit)),
    flow: flowOf(subjects, statuses, settings),
    subjects,
  };
}

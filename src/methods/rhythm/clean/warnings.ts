/** What cleaning did unasked, and what it could not mend. */
import { counted, listSome } from "../../../data/errors.js";
import { sum } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { epochThatCounts } from "./common-epoch.js";
import type { CleanSettings } from "./settings.js";
import type { Outcome, SubjectCleaning } from "./types.js";

const whoOf = (accounts: SubjectCleaning[]): string =>
  `${counted(accounts.length, "recording")} (${listSome(accounts.map(({ id }) => id))})`;

export function warnOfDroppedTime(
  run: Run,
  accounts: SubjectCleaning[],
  settings: CleanSettings,
): void {
  const having = (
    test: (account: SubjectCleaning) => unknown,
  ): SubjectCleaning[] => accounts.filter(test);
  // A few minutes beside marked time are not worth a warning.
  const still = having(({ stillHours }) => stillHours >= 0.5);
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
  const idle = having(
    ({ flags, status }) => flags.includes("hardly-moves") && status === "ok",
  );
  if (idle.length > 0)
    run.warn(
      `There is next to no movement on any day of ${whoOf(idle)}. If these are from a body-worn device, it was never worn: option unit, such as counts or mg, then leaves them out.`,
    );
  const piled = having(({ flags }) => flags.includes("days-piled"));
  if (piled.length > 0)
    run.warn(
      `Several days seem to share the times of one in ${whoOf(piled)}, so nothing that compares days is given, and unworn time is not found. Give times that run on past 24 hours, or dates.`,
    );
}

export function warnOfScales(
  run: Run,
  outcomes: Outcome[],
  { isEpochAsked, matchesEpochs, unit: statedUnit }: CleanSettings,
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
  const how = {
    summed: changed.filter(({ unit }) => unit === "counts"),
    averaged: changed.filter(({ unit }) => unit === null),
  };
  if (how.summed.length > 0 && !isEpochAsked && statedUnit === undefined)
    run.warn(
      `The values of ${whoOf(how.summed)} were summed, as counts. If they are means, say so with option unit.`,
    );
  if (how.averaged.length > 0)
    run.warn(
      `The values of ${whoOf(how.averaged)} were averaged over the longer epochs. If they are totals, give option unit counts.`,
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

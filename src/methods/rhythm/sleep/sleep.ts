/** Sleep from movement: scores, periods, and each subject's timing, duration and regularity. */
import { mean, range } from "../../../numerics/summaries.js";
import { Run } from "../../../runtime/run.js";
import { Share } from "../../../runtime/shards.js";
import { cleanSettingsFrom } from "../clean/settings.js";
import type { CleanCurve } from "../clean/types.js";
import { type Cohort, mapCohort, type Steps } from "../cohort.js";
import { hoursAt, minutesOf } from "../minutes.js";
import { warnOfFlag, warnOfUnusable } from "../statuses.js";
import { nameVisits } from "../table.js";
import { meansOf, nightsOf, regularityOf } from "./nights.js";
import {
  describePeriod,
  isPeriod,
  isPresent,
  type Scored,
  sleepBlocks,
} from "./periods.js";
import {
  addScores,
  type Scorable,
  scorable,
  type Scoring,
  scoringFrom,
} from "./scores.js";
import type {
  Night,
  Sleep,
  SleepOptions,
  SleepPeriod,
  SleepScores,
  SubjectSleep,
} from "./types.js";

interface Prepared {
  subject: SubjectSleep;
  recording?: Scorable;
}

interface Finished {
  status: string;
  subject: SubjectSleep;
  nights: Night[];
  periods: SleepPeriod[];
  scores?: SleepScores;
}

/** Per cent of minutes. A sleeper moves in five or more, and a device on the bedside table in next to none. */
const LEAST_MOVEMENT = 1;

/** Share of minutes: 14 hours a day, which few but infants and the very ill sleep. */
const MOST_SLEEP = 14 / 24;

function prepare(curve: CleanCurve, scoring: Scoring): Prepared {
  const minutes = minutesOf(curve);
  const recording =
    typeof minutes === "string"
      ? undefined
      : scorable(minutes, curve, scoring.algorithm);
  const status =
    typeof minutes === "string" ? minutes : recording ? "ok" : "no-scores";
  const { id, flags } = curve.account;
  return {
    recording,
    subject: {
      id,
      status,
      flags: [...flags],
      algorithm: recording?.algorithm ?? null,
      ...meansOf([]),
      sri: null,
    },
  };
}

function scoresOf(scored: Scored): SleepScores {
  const present = range(scored.asleep.length).filter((minute) =>
    isPresent(scored, minute),
  );
  return {
    id: scored.id,
    t: Float64Array.from(present, (minute) => hoursAt(scored.minutes, minute)),
    asleep: Uint8Array.from(present, (minute) => scored.asleep[minute]),
  };
}

function describe(
  { subject, recording }: Prepared,
  scoring: Scoring,
  keepScores?: boolean,
): Finished {
  const { id, status, flags } = subject;
  if (!recording) return { status, subject, nights: [], periods: [] };
  const scored = { id, minutes: recording.minutes, asleep: recording.asleep! };
  const blocks = sleepBlocks(scored, scoring);
  const nights = nightsOf(scored, blocks, (sleep) =>
    isPeriod(scored, sleep, scoring),
  );
  // As in ActiLife, sleep that the end of the recording cuts off is no period.
  const end =
    scored.minutes.values.findLastIndex((value) => !Number.isNaN(value)) + 1;
  const ended = blocks.filter(({ to }) => to + scoring.wakeMinutes <= end);
  const { sri, isBrief } = regularityOf(scored, blocks);
  if (nights.length === 0) flags.push("no-nights");
  if (mean(nights.map(({ movementIndex }) => movementIndex)) < LEAST_MOVEMENT)
    flags.push("motionless-nights");
  const present = range(scored.asleep.length).filter((minute) =>
    isPresent(scored, minute),
  );
  if (mean(present.map((minute) => scored.asleep[minute])) > MOST_SLEEP)
    flags.push("mostly-asleep");
  if (isBrief) flags.push("under-five-days");
  return {
    status,
    // Without a night, the index would compare waking with waking.
    subject: {
      ...subject,
      ...meansOf(nights),
      sri: nights.length > 0 ? sri : null,
    },
    nights,
    periods: ended
      .filter((block) => isPeriod(scored, block, scoring))
      .map((block) => describePeriod(scored, block)),
    ...(keepScores && { scores: scoresOf(scored) }),
  };
}

export function sleepSteps(
  run: Run,
  scoring: Scoring,
  keepScores?: boolean,
): Steps<Prepared, Finished> {
  return {
    prepare: (curve) => prepare(curve, scoring),
    size: ({ recording }) => 64 + (recording?.minutes.values.length ?? 0) / 4,
    async finish(batch) {
      await addScores(
        run,
        batch.flatMap(({ recording }) => recording ?? []),
      );
      return batch.map((prepared) => describe(prepared, scoring, keepScores));
    },
  };
}

export function warnOfSleep(
  run: Run,
  subjects: SubjectSleep[],
  rule: string,
): void {
  warnOfUnusable(run, subjects);
  warnOfFlag(
    run,
    subjects,
    "no-nights",
    (who) => `No whole night of sleep was found for ${who}.`,
  );
  warnOfFlag(
    run,
    subjects,
    "motionless-nights",
    (who) =>
      `The nights of ${who} have next to no movement. If the device came off at night, they are the time that it was off, and not sleep.`,
  );
  warnOfFlag(
    run,
    subjects,
    "mostly-asleep",
    (who) =>
      `Over 14 hours a day are scored as sleep for ${who}, so quiet waking is probably among them. The rules are scaled for an ActiGraph on the wrist, and other counts can run lower.`,
  );
  if (rule === "choi" || rule === "troiano")
    run.warn(
      `Option clean ${rule} takes still sleep for unworn time, and so loses nights. Use clean auto for sleep.`,
    );
}

/** Scores sleep in minute epochs, or shorter ones. `t` is in hours since a midnight. */
export async function scoreSleep(
  cohort: Cohort,
  options: SleepOptions = {},
): Promise<Sleep> {
  const scoring = scoringFrom(options);
  const settings = { ...cleanSettingsFrom(options), matchesEpochs: false };
  const run = new Run(options);
  const steps = sleepSteps(run, scoring, options.keepScores);
  const { rows, cleaning } = await mapCohort(
    run,
    cohort,
    settings,
    steps,
    Share.claim(run),
  );
  const subjects = rows.map(({ subject }) => subject);
  nameVisits(subjects, cleaning);
  warnOfSleep(run, subjects, settings.clean);
  return run.finish({
    subjects,
    nights: rows.flatMap(({ nights }) => nights),
    periods: rows.flatMap(({ periods }) => periods),
    ...(options.keepScores && {
      scores: rows.flatMap(({ scores }) => scores ?? []),
    }),
    cleaning,
  });
}

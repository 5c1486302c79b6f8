/** Minutes by intensity, and how broken up activity and rest are. */
import { tallyMinutes } from "../../../kernels/rhythm/minutes.js";
import { Run } from "../../../runtime/run.js";
import { Share } from "../../../runtime/shards.js";
import { type CleanSettings, cleanSettingsFrom } from "../clean/settings.js";
import type { CleanCurve } from "../clean/types.js";
import { type Cohort, mapCohort, type Steps } from "../cohort.js";
import { VALID_HOURS } from "../coverage.js";
import { minutesOf } from "../minutes.js";
import { addScores, scorable } from "../sleep/scores.js";
import { warnOfFlag, warnOfUnusable } from "../statuses.js";
import { nameVisits } from "../table.js";
import { checkCutPoints, PUBLISHED } from "./cut-points.js";
import {
  describe,
  type Finished,
  fragmentationOf,
  intensitiesOf,
  type Prepared,
} from "./describe.js";
import type { Activity, ActivityOptions, SubjectActivity } from "./types.js";

/** Choi's and Troiano's rules drop the night, and go with days of ten hours. */
const WAKING_HOURS = 10;
/** Stands for a third cut point that was not given. No value reaches it, and it fits in f32. */
const UNREACHED = 1e30;

export function validHoursOf({ clean, validHours }: CleanSettings): number {
  return (
    validHours ||
    (clean === "choi" || clean === "troiano" ? WAKING_HOURS : VALID_HOURS)
  );
}

function prepare(
  run: Run,
  curve: CleanCurve,
  given: number[] | undefined,
): Prepared {
  const minutes = minutesOf(curve);
  const unit = typeof minutes === "string" ? undefined : minutes.unit;
  const published = unit && PUBLISHED[unit];
  const cutPoints = given ?? published?.cutPoints ?? [];
  const status =
    typeof minutes === "string"
      ? minutes
      : cutPoints.length > 0
        ? "ok"
        : "no-cut-points";
  const { id, flags } = curve.account;
  const blank = {
    validDays: 0,
    ...intensitiesOf([], NaN, 3),
    ...fragmentationOf([]),
    cutPoints,
  };
  const subject: SubjectActivity = { id, status, flags: [...flags], ...blank };
  if (typeof minutes === "string" || status !== "ok") return { subject };
  if (!given)
    run.warn(
      `The cut points ${cutPoints.join(", ")} ${unit} are for ${published!.madeFor}. For another device, place or age, give option cutPoints.`,
    );
  return { subject, minutes, sleep: scorable(minutes, curve, "auto") };
}

export function activitySteps(
  run: Run,
  cutPoints: number[] | undefined,
  validHours: number,
): Steps<Prepared, Finished> {
  return {
    prepare: (curve) => prepare(run, curve, cutPoints),
    size: ({ minutes }) => 64 + (minutes?.values.length ?? 0) / 4,
    async finish(batch) {
      const usable = batch.filter(({ minutes }) => minutes);
      await addScores(
        run,
        usable.flatMap(({ sleep }) => sleep ?? []),
      );
      const tallies = await tallyMinutes(
        run,
        usable.map(({ minutes }) => minutes!.values),
        usable.map(({ subject }) =>
          [...subject.cutPoints, UNREACHED].slice(0, 3),
        ),
      );
      let next = 0;
      return batch.map((one) =>
        one.minutes
          ? describe(one, tallies[next++], validHours)
          : { status: one.subject.status, subject: one.subject, days: [] },
      );
    },
  };
}

export function warnOfActivity(
  run: Run,
  subjects: SubjectActivity[],
  validHours: number,
): void {
  warnOfUnusable(run, subjects);
  warnOfFlag(
    run,
    subjects,
    "no-valid-day",
    (who) =>
      `No day has ${validHours} hours of data for ${who}, so their minutes are from parts of days.`,
  );
}

/** Needs minute epochs, or shorter ones. `t` is in hours since a midnight. */
export async function measureActivity(
  cohort: Cohort,
  options: ActivityOptions = {},
): Promise<Activity> {
  const settings = { ...cleanSettingsFrom(options), matchesEpochs: false };
  const validHours = validHoursOf(settings);
  const cutPoints = checkCutPoints(options.cutPoints);
  const run = new Run(options);
  const steps = activitySteps(run, cutPoints, validHours);
  const { rows, cleaning } = await mapCohort(
    run,
    cohort,
    settings,
    steps,
    Share.claim(run),
  );
  const subjects = rows.map(({ subject }) => subject);
  nameVisits(subjects, cleaning);
  warnOfActivity(run, subjects, validHours);
  return run.finish({
    validHours,
    subjects,
    days: rows.flatMap(({ days }) => days),
    cleaning,
  });
}

/** Minutes by intensity, and how broken up activity and rest are. */
import type { Unit } from "../../../data/recording-notes.js";
import {
  DAY_MINUTES,
  type DayTally,
  tallyMinutes,
} from "../../../kernels/rhythm/minutes.js";
import { finiteOrNull, range, sum } from "../../../numerics/summaries.js";
import { Run } from "../../../runtime/run.js";
import { Share } from "../../../runtime/shards.js";
import { type CleanSettings, cleanSettingsFrom } from "../clean/settings.js";
import type { CleanCurve } from "../clean/types.js";
import { type Cohort, mapCohort, type Steps } from "../cohort.js";
import { VALID_HOURS } from "../coverage.js";
import { type Minutes, minutesOf } from "../minutes.js";
import { isPeriod, sleepBlocks } from "../sleep/periods.js";
import {
  addScores,
  type Scorable,
  scorable,
  scoringFrom,
} from "../sleep/scores.js";
import { warnOfFlag, warnOfUnusable } from "../statuses.js";
import { nameVisits } from "../table.js";
import { checkCutPoints, PUBLISHED } from "./cut-points.js";
import type {
  Activity,
  ActivityDay,
  ActivityOptions,
  Intensities,
  SubjectActivity,
} from "./types.js";

interface Prepared {
  subject: SubjectActivity;
  minutes?: Minutes;
  sleep?: Scorable;
}

interface Finished {
  status: string;
  subject: SubjectActivity;
  days: ActivityDay[];
}

const SCORING = scoringFrom({});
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

/** `atLeast` as in a tally; `asleep` is the inactive minutes within sleep periods, or NaN. */
function intensitiesOf(
  [worn, light, moderate, vigorous]: number[],
  asleep: number,
  cuts: number,
): Intensities {
  const finer = cuts === 3 ? vigorous : NaN;
  return {
    wearMinutes: finiteOrNull(worn),
    inactiveMinutes: finiteOrNull(worn - light),
    sedentaryMinutes: finiteOrNull(worn - light - asleep),
    lightMinutes: finiteOrNull(light - moderate),
    moderateMinutes: finiteOrNull(moderate - finer),
    vigorousMinutes: finiteOrNull(finer),
    mvpaMinutes: finiteOrNull(moderate),
  };
}

/** Transition probabilities (Di and others, 2017), from pairs of minutes that both have data. */
function fragmentationOf(
  tallies: DayTally[],
): Pick<SubjectActivity, "astp" | "satp" | "activeBout" | "inactiveBout"> {
  const [rests, rises, stops, goesOn] = range(4).map((k) =>
    sum(tallies.map(({ pairs }) => pairs[k])),
  );
  const [astp, satp] = [stops / (stops + goesOn), rises / (rises + rests)];
  return {
    astp: finiteOrNull(astp),
    satp: finiteOrNull(satp),
    activeBout: finiteOrNull(1 / astp),
    inactiveBout: finiteOrNull(1 / satp),
  };
}

function prepare(
  run: Run,
  curve: CleanCurve,
  given: number[] | undefined,
): Prepared {
  const minutes = minutesOf(curve);
  const published = PUBLISHED[curve.unit as Unit];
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
      `The cut points ${cutPoints.join(", ")} ${curve.unit} are for ${published!.madeFor}. For another device, place or age, give option cutPoints.`,
    );
  return { subject, minutes, sleep: scorable(minutes, curve, "auto") };
}

/** For each day, the inactive minutes within sleep periods. */
function inactiveAsleep({ subject, sleep }: Prepared, days: number): number[] {
  const counts = range(days).map(() => (sleep ? 0 : NaN));
  if (!sleep) return counts;
  const scored = {
    id: subject.id,
    minutes: sleep.minutes,
    asleep: sleep.asleep!,
  };
  for (const block of sleepBlocks(scored, SCORING)) {
    if (!isPeriod(scored, block, SCORING)) continue;
    for (let minute = block.from; minute < block.to; minute++)
      counts[Math.floor(minute / DAY_MINUTES)] += Number(
        sleep.minutes.values[minute] < subject.cutPoints[0],
      );
  }
  return counts;
}

function describe(
  prepared: Prepared,
  tallies: DayTally[],
  validHours: number,
): Finished {
  const { subject, minutes } = prepared;
  const { id, status, cutPoints } = subject;
  const asleep = inactiveAsleep(prepared, tallies.length);
  const seen = range(tallies.length).filter((d) => tallies[d].atLeast[0] > 0);
  const valid = seen.filter((d) => tallies[d].atLeast[0] >= 60 * validHours);
  if (valid.length === 0) subject.flags.push("no-valid-day");
  // Without a valid day, all minutes are pooled, and brought to 24 hours if there are more.
  const used = valid.length > 0 ? valid : seen;
  const totals = range(4).map((k) =>
    sum(used.map((d) => tallies[d].atLeast[k])),
  );
  const count = valid.length || Math.max(1, totals[0] / DAY_MINUTES);
  const means = intensitiesOf(
    totals.map((total) => total / count),
    sum(used.map((d) => asleep[d])) / count,
    cutPoints.length,
  );
  return {
    status,
    subject: {
      ...subject,
      validDays: valid.length,
      ...means,
      ...fragmentationOf(tallies),
    },
    days: seen.map((d) => ({
      id,
      day: minutes!.firstDay + d + 1,
      isValid: valid.includes(d),
      ...intensitiesOf(tallies[d].atLeast, asleep[d], cutPoints.length),
    })),
  };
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

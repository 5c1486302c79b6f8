/** From each day's tallies to a subject's minutes and fragmentation. */
import { DAY_MINUTES, type DayTally } from "../../../kernels/rhythm/minutes.js";
import { finiteOrNull, range, sum } from "../../../numerics/summaries.js";
import type { Minutes } from "../minutes.js";
import { isPeriod, sleepBlocks } from "../sleep/periods.js";
import { type Scorable, scoringFrom } from "../sleep/scores.js";
import type { ActivityDay, Intensities, SubjectActivity } from "./types.js";

export interface Prepared {
  subject: SubjectActivity;
  minutes?: Minutes;
  sleep?: Scorable;
}

export interface Finished {
  status: string;
  subject: SubjectActivity;
  days: ActivityDay[];
}

const SCORING = scoringFrom({});

/** `atLeast` as in a tally; `asleep` is the inactive minutes within sleep periods, or NaN. */
export function intensitiesOf(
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
export function fragmentationOf(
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

export function describe(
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

/** Sleep scores and counts by intensity, a day at a time: shaders/rhythm/sleep.wesl and intensity.wesl. */
import intensity from "../../../shaders/rhythm/intensity.wesl";
import sleep from "../../../shaders/rhythm/sleep.wesl";
import { range } from "../../numerics/summaries.js";
import {
  type Job,
  type Precision,
  type Reals,
  reals,
} from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import { runJob } from "../../runtime/scheduler.js";

export const DAY_MINUTES = 1440;
/** Sadeh's window reaches five minutes each way. */
const MARGIN = 5;
const STRIDE = DAY_MINUTES + 2 * MARGIN;
const MISSING = -1;
const constants = { MARGIN: `${MARGIN}u` };

interface Day {
  /** Which recording, and where the day starts in it. */
  recording: number;
  first: number;
}

function daysOf(recordings: Float64Array[]): Day[] {
  return recordings.flatMap(({ length }, recording) =>
    range(length / DAY_MINUTES).map((day) => ({
      recording,
      first: day * DAY_MINUTES,
    })),
  );
}

function pack(
  recordings: Float64Array[],
  days: Day[],
  precision: Precision,
): Reals {
  const packed = reals(precision, days.length * STRIDE).fill(MISSING);
  days.forEach(({ recording, first }, d) => {
    const values = recordings[recording];
    const end = Math.min(values.length, first + DAY_MINUTES + MARGIN);
    for (let i = Math.max(0, first - MARGIN); i < end; i++)
      if (!Number.isNaN(values[i]))
        packed[d * STRIDE + MARGIN + i - first] = Math.max(0, values[i]);
  });
  return packed;
}

/** Each recording is whole days of counts by the minute, NaN where missing. Gives 1 for asleep. */
export async function scoreMinutes(
  run: Run,
  recordings: Float64Array[],
  entry: "sadeh" | "coleKripke",
): Promise<Uint8Array[]> {
  const days = daysOf(recordings);
  const all = recordings.map(({ length }) => new Uint8Array(length));
  const job: Job = {
    name: "scoring sleep",
    program: { shader: sleep, constants },
    items: days.length,
    cost: DAY_MINUTES * (entry === "sadeh" ? 150 : 30),
    bytes: 8 * STRIDE,
    tile: (first, count, precision) => ({
      buffers: {
        minutes: pack(recordings, days.slice(first, first + count), precision),
        scores: count * DAY_MINUTES,
      },
      stages: [{ entry, count }],
      read: ["scores"],
    }),
    collect(first, count, { scores }) {
      days
        .slice(first, first + count)
        .forEach((day, d) =>
          all[day.recording].set(
            scores.subarray(d * DAY_MINUTES, (d + 1) * DAY_MINUTES),
            day.first,
          ),
        );
    },
  };
  await runJob(run, job);
  return all;
}

export interface DayTally {
  /** Minutes that are present, and that reach each of the three cut points. */
  atLeast: number[];
  /** Pairs of minutes: inactive then inactive, inactive then active, active then inactive, both active. */
  pairs: number[];
}

/** `cutPoints` are each recording's least values of light, moderate and vigorous activity. */
export async function tallyMinutes(
  run: Run,
  recordings: Float64Array[],
  cutPoints: number[][],
): Promise<DayTally[][]> {
  const days = daysOf(recordings);
  const all = recordings.map((): DayTally[] => []);
  const job: Job = {
    name: "counting minutes",
    program: { shader: intensity, constants },
    items: days.length,
    cost: 30 * DAY_MINUTES,
    bytes: 4 * STRIDE,
    tile(first, count, precision) {
      const some = days.slice(first, first + count);
      const cuts = reals(precision, 4 * count);
      some.forEach(({ recording }, d) =>
        cuts.set(cutPoints[recording], 4 * d + 1),
      );
      return {
        buffers: {
          minutes: pack(recordings, some, precision),
          cuts,
          tallies: 8 * count,
        },
        stages: [{ entry: "tally", count }],
        read: ["tallies"],
      };
    },
    collect(first, count, { tallies }) {
      days.slice(first, first + count).forEach((day, d) => {
        const numbers = Array.from(tallies.subarray(8 * d, 8 * d + 8));
        all[day.recording][day.first / DAY_MINUTES] = {
          atLeast: numbers.slice(0, 4),
          pairs: numbers.slice(4),
        };
      });
    },
  };
  await runJob(run, job);
  return all;
}

/** The cosinor's fit over a range of periods. */
import {
  badOption,
  checkChoice,
  checkInteger,
  checkNumber,
} from "../../data/options.js";
import { indexOfLeast, range } from "../../numerics/summaries.js";
import { type Result, Run, type RunOptions } from "../../runtime/run.js";
import { Share } from "../../runtime/shards.js";
import { type CleanOptions, cleanSettingsFrom } from "./clean/settings.js";
import type { Cleaning } from "./clean/types.js";
import { type Cohort, mapCohort } from "./cohort.js";
import { fitCosinors } from "./cosinor.js";
import { fold } from "./fold.js";
import {
  type Recording,
  type RhythmStatus,
  screen,
  toRecording,
  type Transform,
  TRANSFORMS,
} from "./recording.js";
import { warnOfUnusable } from "./statuses.js";
import { nameVisits } from "./table.js";
import type { Visit } from "./types.js";

export interface ScanOptions extends RunOptions, CleanOptions {
  /** Hours. Default 20 to 28, in steps of 0.1. */
  periods?: [number, number];
  step?: number;
  /** Default 1. */
  harmonics?: number;
  transform?: Transform;
}

export interface SubjectScan extends Visit {
  id: string;
  status: RhythmStatus;
  /** "at-edge": the best period may lie outside the range. */
  flags: "at-edge"[];
  period: number | null;
  rSquared: number | null;
  /** R squared at each period. */
  spectrum: (number | null)[];
}

export interface PeriodScan extends Result {
  periods: number[];
  subjects: SubjectScan[];
  cleaning: Cleaning;
}

export async function scanPeriods(
  cohort: Cohort,
  options: ScanOptions = {},
): Promise<PeriodScan> {
  const [from, to] = (options.periods ?? [20, 28]).map((end) =>
    checkNumber("periods", end, { above: 0 }),
  );
  if (!(from < to))
    throw badOption("periods", `${from}..${to}`, "a rising range");
  const step = checkNumber("step", options.step ?? 0.1, {
    min: (to - from) / 10_000,
  });
  const harmonics = checkInteger("harmonics", options.harmonics ?? 1, {
    min: 1,
    max: 24,
  });
  const transform = checkChoice("transform", options.transform, TRANSFORMS);
  const cleanSettings = cleanSettingsFrom({ ...options, period: to });
  const periods = range(Math.floor((to - from) / step + 1e-9) + 1).map(
    (k) => +(from + k * step).toPrecision(12),
  );
  const run = new Run(options);

  async function scan(recordings: Recording[]): Promise<SubjectScan[]> {
    const rows = recordings.map((recording): SubjectScan => {
      const status = screen(recording, to, 1 + 2 * harmonics);
      return {
        id: recording.id,
        status,
        flags: [],
        period: null,
        rSquared: null,
        spectrum: [],
      };
    });
    const usable = range(rows.length).filter((i) => rows[i].status === "ok");
    for (const period of periods) {
      const days = usable.map((i) => fold(recordings[i], period));
      (await fitCosinors(run, days, harmonics)).forEach((fit, k) => {
        rows[usable[k]].spectrum.push(fit ? 1 - fit.rss / days[k].total : null);
      });
    }
    for (const row of usable.map((i) => rows[i])) {
      const best = indexOfLeast(row.spectrum.map((value) => -(value ?? -1)));
      if (row.spectrum[best] === null) row.status = "too-short";
      else
        Object.assign(row, {
          period: periods[best],
          rSquared: row.spectrum[best],
        });
      if (row.period === periods[0] || row.period === periods.at(-1))
        row.flags.push("at-edge");
    }
    return rows;
  }

  const { rows: subjects, cleaning } = await mapCohort(
    run,
    cohort,
    cleanSettings,
    {
      prepare: (curve) => toRecording(curve, transform),
      size: ({ y }) => 64 + y.length / 2,
      finish: scan,
    },
    Share.claim(run),
  );
  nameVisits(subjects, cleaning);
  warnOfUnusable(run, subjects);
  return run.finish({ periods, subjects, cleaning });
}

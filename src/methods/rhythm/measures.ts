/** Each subject's non-parametric measures, from raw counts. */
import {
  badOption,
  checkInteger,
  checkLevel,
  checkNumber,
} from "../../data/options.js";
import { type Days, replicateWindows } from "../../kernels/rhythm/windows.js";
import { normalCdf } from "../../numerics/distributions.js";
import { fewUnitsCritical } from "../../numerics/intervals.js";
import { Run } from "../../runtime/run.js";
import { Share } from "../../runtime/shards.js";
import { warnOfFailures } from "../bootstrap/plan.js";
import { cleanSettingsFrom } from "./clean/settings.js";
import type { CleanCurve } from "./clean/types.js";
import { type Cohort, mapCohort, type Steps } from "./cohort.js";
import { coverageOf } from "./coverage.js";
import { setLimits } from "./intervals.js";
import { measure, type Settings } from "./measure-subject.js";
import type {
  MeasureOptions,
  RhythmMeasures,
  SubjectMeasures,
} from "./measures-types.js";
import { screen, spanOf, toRecording } from "./recording.js";
import { warnOfFlag, warnOfUnusable } from "./statuses.js";
import { nameVisits } from "./table.js";
import { around } from "./textbook.js";
import { mostUnseenFor } from "./windows.js";

export interface Subject {
  row: SubjectMeasures;
  days?: Days;
}

const WINDOWS = ["l5", "l5Start", "m10", "m10Start", "ra"] as const;
/** Ten years. Beyond that the times are surely not hours. */
const LONGEST_SPAN = 87_600;

export function measureSettingsFrom(options: MeasureOptions): Settings {
  const binMinutes = checkNumber("binMinutes", options.binMinutes ?? 60, {
    min: 0.01,
    max: 720,
  });
  if (!Number.isInteger(1440 / binMinutes))
    throw badOption("binMinutes", binMinutes, "a divisor of 1440");
  return {
    binMinutes,
    activeHours: checkNumber("activeHours", options.activeHours ?? 10, {
      above: 0,
      below: 24,
    }),
    restHours: checkNumber("restHours", options.restHours ?? 5, {
      above: 0,
      below: 24,
    }),
    threshold:
      options.threshold === undefined
        ? undefined
        : checkNumber("threshold", options.threshold),
    mostUnseen: mostUnseenFor(options.clean),
    perDay: options.perDay,
    bootstrap: checkInteger("bootstrap", options.bootstrap ?? 0, {
      min: 0,
      max: 1e6,
    }),
    level: checkLevel(options.level),
  };
}

function prepare(run: Run, curve: CleanCurve, settings: Settings): Subject {
  const { threshold } = settings;
  const raw = toRecording(curve, "none");
  const recording =
    threshold === undefined
      ? raw
      : { ...raw, y: raw.y.map((count) => Number(count > threshold)) };
  const { n, flags, ...coverage } = coverageOf(recording);
  const screened = screen(recording, 24, 2);
  const isVast =
    screened !== "implausible-times" && spanOf(recording) > LONGEST_SPAN;
  const status = isVast ? "failed" : screened;
  const limits =
    settings.bootstrap > 0
      ? WINDOWS.flatMap((name) =>
          ["Se", "Low", "High"].map((end) => name + end),
        )
      : [];
  const blank = Object.fromEntries(
    ["is", "iv", ...WINDOWS, ...limits].map((name) => [name, null]),
  );
  const row = {
    id: curve.id,
    status,
    flags,
    n,
    ...blank,
    ...coverage,
  } as SubjectMeasures;
  if (settings.bootstrap > 0) row.failedReplicates = 0;
  return status === "ok" ? measure(run, row, recording, settings) : { row };
}

async function addIntervals(
  run: Run,
  batch: Subject[],
  { bootstrap, level }: Settings,
): Promise<SubjectMeasures[]> {
  const usable = batch.filter(({ days }) => days);
  const results = await replicateWindows(
    run,
    usable.map(({ days }) => days!),
    bootstrap,
  );
  usable.forEach(({ row, days }, i) => {
    const [m10, m10Start, l5, l5Start] = results[i];
    const ra = m10.map((most, r) => (most - l5[r]) / (most + l5[r]));
    // Percentiles would double the bias of the most extreme of many windows.
    // So these are t intervals, cut to the range of what is possible.
    const critical = fewUnitsCritical(level, days!.sums[0].length);
    const isCounts = l5.every((least) => !(least < 0));
    for (const name of ["l5", "m10", "ra"] as const) {
      if (row[name] === null) continue;
      setLimits(row, name, { l5, m10, ra }[name], level);
      const [estimate, se] = [row[name], row[`${name}Se`]];
      if (estimate === null || typeof se !== "number") continue;
      const [low, high] = around(estimate, critical * se);
      row[`${name}Low`] = isCounts ? Math.max(0, low) : low;
      row[`${name}High`] = isCounts && name === "ra" ? Math.min(1, high) : high;
    }
    for (const [name, bins] of Object.entries({ l5Start, m10Start })) {
      if (row[name as "l5Start"] === null) continue;
      setLimits(
        row,
        name,
        bins.map((bin) => (24 * bin) / days!.sums.length),
        2 * normalCdf(critical) - 1,
        24,
      );
    }
    row.failedReplicates = ra.filter((value) => !Number.isFinite(value)).length;
  });
  return batch.map(({ row }) => row);
}

export function measureSteps(
  run: Run,
  settings: Settings,
): Steps<Subject, SubjectMeasures> {
  return {
    prepare: (curve) => prepare(run, curve, settings),
    size: ({ days }) =>
      64 + (days ? 8 * days.sums.length + 2 * settings.bootstrap : 0),
    finish: (batch) => addIntervals(run, batch, settings),
  };
}

export function warnOfUnobserved(run: Run, subjects: SubjectMeasures[]): void {
  for (const [name, part] of [
    ["l5", "rest"],
    ["m10", "activity"],
  ])
    warnOfFlag(
      run,
      subjects,
      `${name}-unobserved`,
      (who) =>
        `${name.toUpperCase()} and RA cannot be known for ${who}, whose hours of ${part} were mostly unobserved.`,
    );
}

/** IS, IV, M10, L5 and RA. `t` is in hours since a midnight. */
export async function measureRhythms(
  cohort: Cohort,
  options: MeasureOptions = {},
): Promise<RhythmMeasures> {
  const settings = measureSettingsFrom(options);
  const cleanSettings = cleanSettingsFrom(options);
  const run = new Run(options);
  const { rows: subjects, cleaning } = await mapCohort(
    run,
    cohort,
    cleanSettings,
    measureSteps(run, settings),
    Share.claim(run),
  );
  nameVisits(subjects, cleaning);
  warnOfUnusable(run, subjects);
  warnOfUnobserved(run, subjects);
  warnOfFailures(run, subjects);
  const { binMinutes, activeHours, restHours } = settings;
  return run.finish({ binMinutes, activeHours, restHours, subjects, cleaning });
}

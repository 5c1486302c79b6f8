/** Block-bootstrap intervals for the linear and the extended cosinor. */
import { replicateFits } from "../../kernels/bootstrap/refit.js";
import { emptyReplicates } from "../../kernels/bootstrap/replicate.js";
import type { Sample } from "../../kernels/bootstrap/sample.js";
import { replicateSums } from "../../kernels/bootstrap/statistics.js";
import { TWO_PI } from "../../numerics/angles.js";
import { invertSymmetric, quadraticForm } from "../../numerics/cholesky.js";
import { chiSquareTail } from "../../numerics/distributions.js";
import { bootstrapInterval } from "../../numerics/intervals.js";
import { streamKey } from "../../numerics/random.js";
import { dot, finiteOrNull, mean } from "../../numerics/summaries.js";
import type { Run } from "../../runtime/run.js";
import { hatColumns, residualsOf, type Series } from "./block-covariance.js";
import { type CosinorFit, cosinorCurve } from "./cosinor.js";
import { type Measures, measuresOf } from "./describe-extended.js";
import { boundsFor, EXTENDED, extendedCurve } from "./extended-model.js";
import type { ExtendedFit } from "./extended.js";
import type { Folded } from "./fold.js";
import type { LeftOut } from "./leave-out.js";
import type { Settings } from "./settings.js";
import type { SubjectRhythm } from "./types.js";

export interface FittedSubject {
  row: SubjectRhythm;
  day: Folded;
  series?: Series;
  cosinor: CosinorFit;
  extended?: ExtendedFit;
  leftOut?: LeftOut;
}

export const EXTENDED_INTERVALS = [
  "minimum",
  "amplitude",
  "alpha",
  "beta",
  "acrophase",
  "mesor",
  "upMesor",
  "downMesor",
] as const;
const CLOCK_TIMES: (keyof Measures)[] = ["acrophase", "upMesor", "downMesor"];
const BLOCKS = { kind: "residual", blocks: true } as const;
/** A replicate needs its estimates only to a small part of their error. */
export const REFIT = { ...EXTENDED, tolerance: 4e-6 };
/** From a square wave a refit could not move its edges past the next epoch. */
const STEEPEST_START = Math.log(50);

export function refitStart({ parameters }: ExtendedFit): number[] {
  return parameters.with(3, Math.min(parameters[3], STEEPEST_START));
}

/** Sets nameSe, nameLow and nameHigh. */
export function setLimits(
  row: object,
  name: string,
  replicates: Float64Array,
  level: number,
  period?: number,
): void {
  const fields = row as Record<string, number | null>;
  const { se, low, high } = bootstrapInterval(
    { estimate: fields[name]!, replicates, period },
    level,
  );
  fields[`${name}Se`] = finiteOrNull(se);
  fields[`${name}Low`] = finiteOrNull(low);
  fields[`${name}High`] = finiteOrNull(high);
}

/** A bin's new mean is the fitted curve plus the mean of the residuals that land in it. */
function sampleAround(
  run: Run,
  { row, day, series }: FittedSubject,
  curve: Float64Array,
): Omit<Sample, "columns"> {
  return {
    key: streamKey(run.seed, "rhythm bootstrap", row.id),
    response: curve,
    weights: day.count,
    scale: day.count.map((count) => (count > 0 ? 1 / count : 0)),
    residuals: residualsOf(series!, curve),
    bins: series!.bins,
    blockLength: series!.blockLength,
  };
}

/** Wald's test of no rhythm, with the bootstrap covariance of the harmonics. */
function setRhythmTest(
  { row, cosinor }: FittedSubject,
  [, ...replicates]: Float64Array[],
): void {
  const centred = replicates.map((values) => {
    const centre = mean(values);
    return values.map((value) => value - centre);
  });
  const covariance = centred.flatMap((a) =>
    centred.map((b) => dot(a, b) / (a.length - 1)),
  );
  const inverse =
    centred[0].length > 5 * centred.length
      ? invertSymmetric(covariance, centred.length)
      : undefined;
  if (!inverse) return;
  row.rhythmChiSquare = quadraticForm(inverse, cosinor.coefficients.slice(1));
  row.rhythmP = finiteOrNull(
    chiSquareTail(row.rhythmChiSquare, centred.length),
  );
}

function setCosinorIntervals(
  { row, day }: FittedSubject,
  replicates: Float64Array[],
  level: number,
): void {
  setLimits(
    row,
    "mesor",
    replicates[0].map((m) => day.centre + day.scale * m),
    level,
  );
  for (const harmonic of row.harmonics!) {
    const h = harmonic.harmonic;
    const [cos, sin] = replicates.slice(2 * h - 1);
    const amplitudes = cos.map((c, r) => day.scale * Math.hypot(c, sin[r]));
    const peaks = cos.map(
      (c, r) =>
        day.origin + (Math.atan2(sin[r], c) * day.period) / (h * TWO_PI),
    );
    for (const target of h === 1 ? [harmonic, row] : [harmonic]) {
      setLimits(target, "amplitude", amplitudes, level);
      setLimits(target, "acrophase", peaks, level, day.period / h);
    }
  }
}

async function addLinear(
  run: Run,
  subjects: FittedSubject[],
  settings: Settings,
): Promise<void> {
  const samples = subjects.map((subject) => ({
    ...sampleAround(
      run,
      subject,
      cosinorCurve(subject.day.phases, subject.cosinor.coefficients),
    ),
    columns: hatColumns(subject.day, subject.cosinor),
  }));
  const results = await replicateSums(run, samples, {
    scheme: BLOCKS,
    replicates: settings.bootstrap,
  });
  subjects.forEach((subject, i) => {
    subject.row.failedReplicates ??= 0;
    setRhythmTest(subject, results[i]);
    if (!subject.extended)
      setCosinorIntervals(subject, results[i], settings.level);
  });
}

async function addExtended(
  run: Run,
  subjects: FittedSubject[],
  settings: Settings,
): Promise<void> {
  const samples = subjects.map((subject) => {
    const { day } = subject;
    const { parameters } = subject.extended!;
    return {
      ...sampleAround(run, subject, extendedCurve(day.phases, parameters)),
      columns: day.phases.columns,
      start: refitStart(subject.extended!),
      ...boundsFor(day, settings.signed),
    };
  });
  const results = emptyReplicates(
    subjects.length,
    EXTENDED_INTERVALS.length,
    settings.bootstrap,
  );
  await replicateFits(
    run,
    samples,
    { scheme: BLOCKS, replicates: settings.bootstrap },
    REFIT,
    (i, r, minimum) => {
      const measures =
        minimum.status === "converged"
          ? measuresOf(subjects[i].day, minimum.parameters)
          : undefined;
      EXTENDED_INTERVALS.forEach(
        (name, k) => (results[i][k][r] = measures?.[name] ?? NaN),
      );
    },
  );
  subjects.forEach(({ row, day }, i) => {
    EXTENDED_INTERVALS.forEach((name, k) =>
      setLimits(
        row,
        name,
        results[i][k],
        settings.level,
        CLOCK_TIMES.includes(name) ? day.period : undefined,
      ),
    );
    row.failedReplicates = results[i][0].filter(Number.isNaN).length;
  });
}

/** Keeps each fitted curve, rebuilds its residuals from circular blocks, and refits. */
export async function addIntervals(
  run: Run,
  subjects: FittedSubject[],
  settings: Settings,
): Promise<void> {
  const sizeOf = ({ cosinor }: FittedSubject): number =>
    cosinor.coefficients.length;
  await Promise.all([
    addExtended(
      run,
      // Where there are errors from days, the bootstrap only tests the rhythm.
      subjects.filter(({ extended, leftOut }) => extended && !leftOut),
      settings,
    ),
    ...[...new Set(subjects.map(sizeOf))].map((size) =>
      addLinear(
        run,
        subjects.filter((subject) => sizeOf(subject) === size),
        settings,
      ),
    ),
  ]);
}

/** Refits each subject without each of its days, for the errors of jackknife-limits.ts. */
import { solveLinear } from "../../kernels/lsq/linear.js";
import { minimise } from "../../kernels/lsq/nonlinear.js";
import { TWO_PI } from "../../numerics/angles.js";
import type { Run } from "../../runtime/run.js";
import { harmonicDesign } from "./cosinor.js";
import { measuresOf } from "./describe-extended.js";
import { BETA_RANGE, boundsFor } from "./extended-model.js";
import { type FittedSubject, REFIT, refitStart } from "./intervals.js";
import { POSITIVE, setJackknife } from "./jackknife-limits.js";
import type { LeftOut } from "./leave-out.js";
import type { Settings } from "./settings.js";
import { criticalValue } from "./textbook.js";

type Subject = FittedSubject & { leftOut: LeftOut };

/** Degrees of freedom are rounded to a tenth, so that a cohort needs few quantiles. */
function criticalOf({ leftOut }: Subject, level: number): number {
  return criticalValue(
    level,
    Math.max(2, Math.round(10 * leftOut.effectiveDays) / 10 - 1),
  );
}

/** `refits` are the standardised coefficients without each day. */
function describeLinear(
  subject: Subject,
  refits: number[][],
  level: number,
): void {
  const { row, day } = subject;
  const critical = criticalOf(subject, level);
  setJackknife(
    row,
    "mesor",
    refits.map(([m]) => day.centre + day.scale * m),
    critical,
  );
  for (const harmonic of row.harmonics!) {
    const h = harmonic.harmonic;
    const pairs = refits.map((coefficients) => coefficients.slice(2 * h - 1));
    const amplitudes = pairs.map(([c, s]) => day.scale * Math.hypot(c, s));
    const period = day.period / h;
    const peaks = pairs.map(
      ([c, s]) => day.origin + (Math.atan2(s, c) * period) / TWO_PI,
    );
    for (const target of h === 1 ? [harmonic, row] : [harmonic]) {
      setJackknife(target, "amplitude", amplitudes, critical, POSITIVE);
      setJackknife(target, "acrophase", peaks, critical, { period });
    }
  }
}

/** Hands each subject its own refits, or flags it if one of them is missing. */
function shareOut(
  subjects: Subject[],
  refits: (number[] | undefined)[],
  describe: (subject: Subject, refits: number[][]) => void,
): void {
  let next = 0;
  for (const subject of subjects) {
    const own = refits.slice(next, (next += subject.leftOut.remainders.length));
    if (own.every((refit) => refit !== undefined)) describe(subject, own);
    else subject.row.flags.push("rests-on-one-day");
  }
}

async function addLinear(
  run: Run,
  subjects: Subject[],
  size: number,
  level: number,
): Promise<void> {
  const problems = subjects.flatMap(({ day, leftOut }) =>
    leftOut.remainders.map(({ mean, count }) => ({
      design: harmonicDesign(day.phases, (size - 1) / 2),
      response: mean,
      weights: count,
    })),
  );
  const refits = (await solveLinear(run, size, problems)).map((solution) =>
    solution.solved && solution.rank === size
      ? solution.coefficients
      : undefined,
  );
  shareOut(subjects, refits, (subject, own) =>
    describeLinear(subject, own, level),
  );
}

function describeExtended(
  subject: Subject,
  refits: number[][],
  { level, signed }: Settings,
): void {
  const { row, day } = subject;
  const clock = { period: day.period };
  const scales = {
    minimum: signed ? {} : POSITIVE,
    amplitude: POSITIVE,
    alpha: { range: [-1, 1] },
    beta: { range: BETA_RANGE, isLog: true },
    acrophase: clock,
    mesor: signed ? {} : POSITIVE,
    upMesor: clock,
    downMesor: clock,
  };
  const measures = refits.map((parameters) => measuresOf(day, parameters));
  const critical = criticalOf(subject, level);
  for (const name of Object.keys(scales) as (keyof typeof scales)[])
    setJackknife(
      row,
      name,
      measures.map((one) => one[name]),
      critical,
      scales[name],
    );
}

/** Full refits: one Newton step from the estimate misses how far a steep edge can move. */
async function addExtended(
  run: Run,
  subjects: Subject[],
  settings: Settings,
): Promise<void> {
  const problems = subjects.flatMap(({ day, extended, leftOut }) => {
    const shared = {
      columns: day.phases.columns,
      starts: [refitStart(extended!)],
      ...boundsFor(day, settings.signed),
    };
    return leftOut.remainders.map(({ mean, count }) => ({
      ...shared,
      response: mean,
      weights: count,
    }));
  });
  const refits = (await minimise(run, REFIT, problems)).map(
    ([{ status, parameters }]) =>
      status === "bad-start" ? undefined : parameters,
  );
  shareOut(subjects, refits, (subject, own) =>
    describeExtended(subject, own, settings),
  );
}

export async function addDayErrors(
  run: Run,
  fitted: FittedSubject[],
  settings: Settings,
): Promise<void> {
  for (const { row, leftOut } of fitted)
    if (!leftOut) row.flags.push("under-three-days");
  const subjects = fitted.filter((subject): subject is Subject =>
    Boolean(subject.leftOut),
  );
  if (settings.model === "extended")
    return addExtended(run, subjects, settings);
  const sizeOf = ({ cosinor }: Subject): number => cosinor.coefficients.length;
  await Promise.all(
    [...new Set(subjects.map(sizeOf))].map((size) =>
      addLinear(
        run,
        subjects.filter((subject) => sizeOf(subject) === size),
        size,
        settings.level,
      ),
    ),
  );
}

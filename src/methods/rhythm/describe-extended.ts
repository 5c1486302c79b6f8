/** An extended cosinor in the user's units and clock (Marler and others, 2006). */
import { TWO_PI, wrap } from "../../numerics/angles.js";
import { invertSymmetric, quadraticForm } from "../../numerics/cholesky.js";
import { finiteOrNull } from "../../numerics/summaries.js";
import type { CosinorFit } from "./cosinor.js";
import { goodnessOfFit } from "./describe-cosinor.js";
import { BETA_RANGE } from "./extended-model.js";
import type { ExtendedFit } from "./extended.js";
import type { Folded } from "./fold.js";
import { around, criticalValue, setTextbook } from "./textbook.js";
import type { RhythmFlag, SubjectRhythm } from "./types.js";

const SIZE = 5;
/** A curve that spans less of m to m + a than this leaves a and beta confounded. */
const SHALLOW = 0.5;

export interface Measures {
  minimum: number;
  amplitude: number;
  alpha: number;
  beta: number;
  acrophase: number;
  mesor: number;
  upMesor: number;
  downMesor: number;
  activeHours: number;
}

/** What the standardised parameters mean. Times are not yet wrapped. */
export function measuresOf(
  day: Folded,
  parameters: ArrayLike<number>,
): Measures {
  const hoursPerRadian = day.period / TWO_PI;
  const level = day.centre + day.scale * parameters[0];
  const minimum = Math.abs(level) < 2e-7 * Math.abs(day.centre) ? 0 : level;
  const amplitude = day.scale * parameters[1];
  const alpha = parameters[2];
  const beta = BETA_RANGE.find(
    (bound) => Math.abs(Math.log(bound) - parameters[3]) < 1e-6,
  );
  const acrophase = day.origin + hoursPerRadian * parameters[4];
  const halfWidth = hoursPerRadian * Math.acos(alpha);
  return {
    minimum,
    amplitude,
    alpha,
    beta: beta ?? Math.exp(parameters[3]),
    acrophase,
    mesor: minimum + amplitude / 2,
    upMesor: acrophase - halfWidth,
    downMesor: acrophase + halfWidth,
    activeHours: 2 * halfWidth,
  };
}

function setWaldErrors(
  row: SubjectRhythm,
  day: Folded,
  fit: ExtendedFit,
  at: Measures,
  level: number,
): void {
  const inverse = invertSymmetric(fit.information, SIZE);
  if (!inverse) return;
  const df = day.n - SIZE;
  const sigma = Math.sqrt(fit.rss / df) / day.scale;
  const critical = criticalValue(level, df);
  const se = (...gradient: number[]): number =>
    sigma * Math.sqrt(quadraticForm(inverse, gradient));
  const plain = (name: keyof Measures, error: number): void =>
    setTextbook(row, name, error, around(at[name], critical * error));
  const logBetaSe = se(0, 0, 0, 1, 0);
  const phaseSe = se(0, 0, 0, 0, day.period / TWO_PI);
  const phaseLimits =
    critical * phaseSe < day.period / 2
      ? around(at.acrophase, critical * phaseSe)
      : [];
  plain("minimum", se(day.scale, 0, 0, 0, 0));
  plain("amplitude", se(0, day.scale, 0, 0, 0));
  plain("alpha", se(0, 0, 1, 0, 0));
  plain("mesor", se(day.scale, day.scale / 2, 0, 0, 0));
  setTextbook(
    row,
    "beta",
    at.beta * logBetaSe,
    around(Math.log(at.beta), critical * logBetaSe).map(Math.exp),
  );
  setTextbook(
    row,
    "acrophase",
    phaseSe,
    phaseLimits.map((t) => wrap(t, day.period)),
  );
}

/** Fills in a subject's row. */
export function describeExtended(
  row: SubjectRhythm,
  day: Folded,
  fit: ExtendedFit,
  cosinor: CosinorFit,
  level: number,
): void {
  const measures = measuresOf(day, fit.parameters);
  const { minimum, amplitude, alpha, beta, acrophase } = measures;
  const clock = (hours: number): number => wrap(hours, day.period);
  const [low, high] = [-1, 1].map(
    (cos) => 1 / (1 + Math.exp(beta * (alpha - cos))),
  );
  const conditions: [RhythmFlag, boolean][] = [
    ["minimum-at-zero", minimum === 0],
    ["square-wave", beta === BETA_RANGE[1]],
    ["alpha-at-bound", Math.abs(alpha) === 1],
    ["shallow", high - low < SHALLOW],
    ["not-converged", !fit.converged],
  ];
  const flags = conditions.filter(([, holds]) => holds).map(([flag]) => flag);
  Object.assign(
    row,
    measures,
    goodnessOfFit(day, fit.rss, fit.explained, SIZE),
    {
      flags: [...flags, ...row.flags],
      acrophase: clock(acrophase),
      upMesor: clock(measures.upMesor),
      downMesor: clock(measures.downMesor),
      lowest: minimum + amplitude * low,
      highest: minimum + amplitude * high,
      troughTime: clock(acrophase + day.period / 2),
      peakTime: clock(acrophase),
      pseudoF: finiteOrNull(
        (cosinor.rss - fit.rss) / 2 / (fit.rss / (day.n - SIZE)),
      ),
    },
  );
  // Wald errors mean nothing on a bound or along a ridge.
  if (flags.length === 0) setWaldErrors(row, day, fit, measures, level);
}

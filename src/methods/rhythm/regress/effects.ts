/** From draws to the table of effects. */
import { pooled } from "../../../numerics/convergence.js";
import { finiteOrNull, mean, range } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import {
  convergenceWarnings,
  type Draws,
  type ParameterSummary,
} from "../../mcmc/summary.js";
import { NO_ESTIMATE } from "./ordinary.js";
import { hoursOf, scaleOf, type Step } from "./scales.js";
import { type RhythmEffect, TARGETS, type Unshrunken } from "./types.js";

/** An effect that is nearly always zero has too few other draws to be judged. */
const LEAST_INCLUSION = 0.05;

export interface EffectContext {
  /** These three have an entry for each column of the design. */
  names: string[];
  steps: Step[];
  forced: number[];
  isLasso: boolean;
  origin: number;
  level: number;
  /** For amplitude and then acrophase. Absent without the likelihood. */
  unshrunken?: Unshrunken[];
}

export function describeEffects(
  population: Draws,
  parameters: ParameterSummary[],
  { names, steps, forced, isLasso, origin, level, unshrunken }: EffectContext,
): RhythmEffect[] {
  const q = names.length;
  const columns = parameters
    .slice(0, 2 * q)
    .map(({ name }) => pooled(population[name]));
  const timing = {
    origin,
    draws: range(columns[0].length).map((d) =>
      columns.slice(q).map((x) => x[d]),
    ),
  };
  const ordinaryTiming = unshrunken
    ?.slice(q)
    .map((each) => each.unshrunken ?? NaN);
  return columns.map((draws, j) => {
    const { name, ...summary } = parameters[j];
    const [l, isTiming] = [j % q, j >= q];
    const inclusion = mean(draws.map((eta) => Number(eta !== 0)));
    // An effect that cannot be zero is judged by its interval.
    const isCertain = isLasso || forced[l] > 0;
    return {
      target: TARGETS[Number(isTiming)],
      covariate: names[l],
      ...summary,
      inclusion,
      selected: isCertain
        ? summary.low > 0 || summary.high < 0
        : inclusion > 0.5,
      ratio: mean(draws.map(Math.exp)),
      ratioLow: Math.exp(summary.low),
      ratioHigh: Math.exp(summary.high),
      forced: forced[l] > 0,
      ...scaleOf(steps[l], summary, level, isTiming ? timing : undefined),
      ...(unshrunken?.[j] ?? NO_ESTIMATE),
      unshrunkenHours:
        isTiming && ordinaryTiming && steps[l].from
          ? finiteOrNull(hoursOf(steps[l], ordinaryTiming))
          : null,
    };
  });
}

export function warnOfConvergence(
  run: Run,
  effects: RhythmEffect[],
  parameters: ParameterSummary[],
): void {
  const judged = effects
    .filter(({ inclusion }) => inclusion >= LEAST_INCLUSION)
    .map((effect) => ({
      ...effect,
      name: `${effect.covariate} (${effect.target})`,
    }));
  const others = parameters.slice(effects.length);
  for (const warning of convergenceWarnings([...judged, ...others]))
    run.warn(warning);
}

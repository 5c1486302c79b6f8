/** The posterior's components, as the caller's directions. */
import { fromRadians } from "../../../data/angles.js";
import {
  normalised,
  type Rows,
  times,
} from "../../../numerics/row-matrices.js";
import { summariseDraws } from "../../mcmc/summary.js";
import { inNotation, type Notation } from "../notation.js";
import {
  type Component,
  componentsIn,
  posteriorMean,
  sigmaOf,
} from "./draws.js";
import type { Posterior } from "./predictive.js";

/** Posterior means. The last four are at the average covariates. */
export interface ProjectedComponent extends Component {
  mean: number[];
  covariance: Rows;
  /** Of `mean`, written as the data were. */
  direction: number[];
  /** For an angle on the circle, its credible limits. Across the seam the first is the greater. */
  interval: number[] | null;
}

export function describeComponents(
  { layout, chains }: Posterior,
  [meanRow, gammaRow]: Rows,
  notation: Notation,
  level: number,
): ProjectedComponent[] {
  const intervalOf = (c: number): number[] => {
    const angle = chains.map((chain) =>
      chain.map((draw) => {
        const [x, y] = times(componentsIn(layout, draw)[c].beta, meanRow);
        return Math.atan2(y, x);
      }),
    );
    const [{ low, high }] = summariseDraws(
      { angle },
      { level, circular: ["angle"] },
    );
    return [low, high].map((x) =>
      fromRadians(x, notation.period, notation.signed),
    );
  };
  return posteriorMean(layout, chains.flat()).map((component, c) => {
    const mean = times(component.beta, meanRow);
    return {
      ...component,
      mean,
      covariance: sigmaOf(
        component.sigmaStar,
        times(component.alpha, gammaRow),
      ),
      direction: inNotation(normalised(mean), notation),
      interval: notation.columns.length === 1 ? intervalOf(c) : null,
    };
  });
}

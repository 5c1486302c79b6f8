/** Sequential landmarks (section 4.2), with the fitted parameters held. */
import { indexOfLeast, range } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { predict } from "./predict.js";
import { evenly } from "./prepare.js";
import type { Process } from "./process.js";

export interface Chosen {
  s: number;
  point: number[];
  criterion: number;
}

/** (9). A landmark is added at the mean: variances do not depend on its value. */
export async function sequentialLandmarks(
  run: Run,
  fitted: Process[],
  curves: number,
  count: number,
  weight: number,
): Promise<Chosen[][]> {
  const at = evenly(1000);
  const processes = fitted.map((p) => ({
    ...p,
    sites: [...p.sites],
    y: [...p.y],
  }));
  const chosen = range(curves).map((): Chosen[] => []);
  for (let step = 0; step < count; step++) {
    const predictions = await predict(
      run,
      range(curves).map((curve) => ({ processes, curve, at })),
    );
    predictions.forEach(({ mean, covariance }, j) => {
      const criteria = covariance.map(
        ([xx, , yy]) => weight * xx + (1 - weight) * yy,
      );
      const best = indexOfLeast(criteria.map((c) => -c));
      chosen[j].push({
        s: at[best],
        point: mean[best],
        criterion: criteria[best],
      });
      for (const { curves: held, sites, y, coordinates } of processes) {
        if (!held.includes(j)) continue;
        sites.push({ curve: held.indexOf(j), s: at[best] });
        y.push(...coordinates.map((d) => mean[best][d]));
      }
    });
  }
  return chosen;
}

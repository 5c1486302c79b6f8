/** Which data share one set of parameters, under each model. */
import { InputError } from "../../../data/errors.js";
import { range } from "../../../numerics/summaries.js";
import { LONGEST_GRID, sharedGrid } from "./kronecker.js";
import type { Prepared } from "./prepare.js";
import type { Part } from "./process.js";
import type { Kernel, OutlineFit } from "./types.js";

/** In one covariance matrix that has to be formed. */
const MOST_POINTS = 1500;

export function partsOf(
  curves: Prepared[],
  model: OutlineFit["model"],
  kernel: Kernel,
): Part[] {
  const all = range(curves.length);
  return (model === "joint" ? [all] : all.map((j) => [j])).flatMap((held) => {
    const labels = [...new Set(held.map((j) => curves[j].label))];
    const sites = held.flatMap((j, curve) =>
      curves[j].s.map((s) => ({ curve, s })),
    );
    return (model === "baseline" ? [[0], [1]] : [[0, 1]]).map(
      (coordinates) => ({
        kernel,
        sites,
        coordinates,
        curves: held,
        groups: held.map((j) => labels.indexOf(curves[j].label)),
        y: held.flatMap((j) =>
          curves[j].points.flatMap((p) => coordinates.map((d) => p[d])),
        ),
      }),
    );
  });
}

/** Sequential landmarks after the first take the curves off their shared grid. */
export function checkSize(part: Part, ids: string[], sequential: number): void {
  const { curves, sites } = part;
  const isShared = Boolean(sharedGrid(part));
  if (sites.length <= MOST_POINTS || (isShared && sequential < 2)) return;
  const [what, otherwise] =
    curves.length === 1
      ? [`Subject ${ids[curves[0]]}`, ""]
      : [
          "The joint model",
          isShared
            ? ", or add one sequential landmark at most"
            : `, or give them all the same ${LONGEST_GRID} or fewer values of t`,
        ];
  throw new InputError(
    `${what} has ${sites.length} points, and the limit is ${MOST_POINTS}. Thin the outlines${otherwise}.`,
  );
}

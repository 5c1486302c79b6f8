/** Gibbs draws of whole paths of frames (Yang and Bauwens, 2018, Propositions 5 and 6). */
import type { Schedule, Target } from "../../../kernels/mcmc/chains.js";
import { runFrameChains, scanCost } from "../../../kernels/stiefel/chains.js";
import { range } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { elementNames } from "../../../trace/density/density.js";
import { describeDraws } from "../../mcmc/summary.js";
import { byColumns } from "../geometry.js";
import { bandsOf } from "../summaries.js";
import type { FilteredSeries } from "./filter.js";

/** `targets` are the filter's, for series of one length. Each series gains its summaries. */
export async function smoothSeries(
  run: Run,
  targets: Target[],
  series: FilteredSeries[],
  schedule: Schedule,
  level: number,
): Promise<void> {
  const [{ steps }] = series;
  const [length, n, r] = [
    steps.length,
    steps[0].mode.length,
    steps[0].mode[0].length,
  ];
  const size = n * r;
  const paths = targets.map((target, m) => ({
    ...target,
    start: () => [
      ...series[m].steps.flatMap(({ mode }) => byColumns(mode)),
      ...Array<number>(length).fill(0),
    ],
    stored: length * size,
    workSize: length * (2 * size + r * r),
    cost: length * scanCost(n, r),
  }));
  const names = elementNames("frame", [length, n, r]);
  (await runFrameChains(run, "smoother", paths, schedule, length / 2)).forEach(
    (chains, m) => {
      const drawsOf = (t: number, i: number, j: number): Float64Array[] =>
        chains.map((columns) => columns[t * size + j * n + i]);
      const named = names.map((name, k) => [
        name,
        drawsOf(Math.floor(k / size), Math.floor(k / r) % n, k % r),
      ]);
      series[m].smoothed = range(length).map((t) =>
        bandsOf(n, r, level, (i, j) => drawsOf(t, i, j)),
      );
      series[m].parameters = describeDraws(run, Object.fromEntries(named), {
        level,
      });
    },
  );
}

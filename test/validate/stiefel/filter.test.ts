import { test } from "vitest";
import * as stiefel from "../../../src/entries/stiefel.js";
import { exampleModel } from "../../../src/methods/stiefel/state-space/simulate.js";
import { mean, range } from "../../../src/numerics/summaries.js";
import { near } from "../../reference/stiefel/support.js";
import { backend, covers, held, show } from "./support.js";

test("the filter's distance from the true frames", async () => {
  for (const [responses, rank, concentration, wanted, slack] of [
    [2, 1, 50, 0.0182, 0.003],
    [10, 1, 50, 0.135, 0.01],
    [20, 1, 50, 0.224, 0.01],
    [2, 1, 500, 0.01, 0.003],
    [10, 1, 500, 0.0815, 0.01],
    [20, 1, 500, 0.15, 0.01],
    [3, 2, 500, 0.014, 0.003],
  ]) {
    const model = exampleModel({ responses, rank, concentration });
    const all = range(200).map((seed) =>
      stiefel.simulateFrameSeries(model, { seed }),
    );
    const { series } = await stiefel.filterFrames(all, { backend, ...model });
    const delta = mean(
      series.flatMap(({ steps }, k) =>
        steps.map(({ mode }, t) => stiefel.frameDistance(mode, all[k].path[t])),
      ),
    );
    show(`filter ${responses} ${rank} ${concentration}`, delta);
    near(delta, wanted, slack);
  }
});

test("coverage of the smoother", () =>
  covers("smoother", 100, async (seed) => {
    const model = exampleModel({ concentration: 20 });
    const series = stiefel.simulateFrameSeries(model, { times: 15, seed });
    const fit = await stiefel.filterFrames(series, {
      ...model,
      backend,
      smooth: true,
      chains: 1,
      warmup: 100,
      draws: 400,
      thin: 3,
      seed,
    });
    return { frames: held(fit.series[0].smoothed, series.path) };
  }));

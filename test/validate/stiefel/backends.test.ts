/** These shaders take a software adapter too long to compile for CI. */
import { describe, expect, test } from "vitest";
import * as stiefel from "../../../src/entries/stiefel.js";
import { packSigns, rowStart } from "../../../src/kernels/stiefel/probit.js";
import { byColumns } from "../../../src/methods/stiefel/geometry.js";
import { networkModel } from "../../../src/methods/stiefel/models/network-model.js";
import { runNuts } from "../../../src/methods/stiefel/models/nuts.js";
import { exampleModel } from "../../../src/methods/stiefel/state-space/simulate.js";
import { matrixOf } from "../../../src/numerics/row-matrices.js";
import { Run } from "../../../src/runtime/run.js";
import { field, near, scaledBy } from "../../reference/stiefel/support.js";
import { cpu32, gpu } from "../../support/engines.js";
import { uniform } from "../../unit/stiefel/support.js";

describe("the GPU agrees with the CPU", () => {
  const short = { chains: 1, warmup: 0, draws: 4, thin: 1 };
  const both = async (compute, tolerance) =>
    near(await compute(gpu), await compute(cpu32), tolerance);

  test("on Langevin draws", async () => {
    const { frames } = await stiefel.simulateFrames({ count: 20 });
    await both(
      async (each) =>
        field(
          await stiefel.fitLangevin(frames, { ...short, engine: each }),
          "f",
        ),
      0.02,
    );
  });
  test("on a shared subspace", async () => {
    const { rows, groups: labels } = await stiefel.simulateSpiked({
      design: "shared",
      groupCount: 2,
    });
    await both(
      async (each) =>
        (
          await stiefel.fitSharedSubspace(rows, {
            ...short,
            groups: labels,
            dimension: 2,
            engine: each,
          })
        ).parameters.map(({ mean }) => mean),
      0.02,
    );
  });
  test("on a filter and a smoother", async () => {
    const model = exampleModel({ model: 2, rank: 2 });
    const series = stiefel.simulateFrameSeries(model, { times: 4 });
    await both(async (each) => {
      const [{ steps, smoothed }] = (
        await stiefel.filterFrames(series, {
          ...short,
          ...model,
          smooth: true,
          engine: each,
        })
      ).series;
      return [steps.map(({ mode }) => mode), smoothed.map(({ mean }) => mean)];
    }, 2e-3);
  });

  test("on Bingham draws, with a workgroup for each chain", () =>
    both(async (engine) => {
      const law = {
        a: matrixOf(60, 60, (i, j) => (i === j ? 20 / (1 + i) : 0)),
        c: matrixOf(60, 2, (i, j) => Math.sin(i + j)),
      };
      return (await stiefel.sampleBingham(law, { ...short, draws: 1, engine }))
        .chains[0];
    }, 2e-3));

  // The same random numbers give the same chain, until rounding parts them.
  const few = { chains: 1, warmup: 4, draws: 3, maxDepth: 2 };
  const rowsOf = (design) =>
    stiefel.simulateSpiked({
      design,
      variables: 5,
      count: 20,
      times: 3,
      spikes: [9],
    });
  test.each([
    [
      "PCA",
      async (options) =>
        stiefel.fitBayesianPca((await rowsOf("pca")).rows, {
          ...options,
          map: "givens",
        }),
    ],
    [
      "Bingham",
      async (options) =>
        stiefel.fitBingham(
          (
            await stiefel.simulateFrames({
              design: "bingham",
              columns: 1,
              count: 20,
            })
          ).frames,
          options,
        ),
    ],
    [
      "the dynamic model",
      async (options) => {
        const { rows, groups } = await rowsOf("dynamic");
        return stiefel.fitDynamicCovariance(rows, {
          ...options,
          periods: groups,
          betas: true,
        });
      },
    ],
  ])("on a NUTS chain of %s", async (_, fit) => {
    const [one, two] = [
      await fit({ ...few, engine: gpu }),
      await fit({ ...few, engine: cpu32 }),
    ];
    const drawsOf = ({ draws }) =>
      Object.values(draws).map(([chain]) => [...chain]);
    expect(one.run.backend).toBe("gpu");
    expect(new Set(drawsOf(two)[0]).size).toBeGreaterThan(1);
    near(
      drawsOf(one),
      drawsOf(two),
      scaledBy(drawsOf(two), 2e-3).map((x) => x + 2e-3),
    );
  });

  test("on a NUTS chain of the network, and its link probabilities", () =>
    both(async (engine) => {
      const data = {
        signs: packSigns(stiefel.simulateNetwork({ nodes: 22 }).links),
      };
      const {
        chains: [chain],
      } = await runNuts(
        new Run({ engine }),
        networkModel(22, 2, "polar"),
        data,
        () => ({ u: byColumns(uniform(22, 2)), z: [2, -1], c: -1 }),
        few,
        { tracked: rowStart(22) },
      );
      return [chain.at("u", 2), chain.at("z", 2), [...chain.mean]];
    }, 2e-3));
});

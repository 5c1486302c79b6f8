import { describe, expect, test } from "vitest";
import * as stiefel from "../../../src/entries/stiefel.js";
import { gramOf, multiplierOf } from "../../../src/kernels/dense/product.js";
import { timesDiagonal } from "../../../src/methods/stiefel/geometry.js";
import { exampleModel } from "../../../src/methods/stiefel/state-space/simulate.js";
import {
  identity,
  matrixOf,
  product,
  transpose,
} from "../../../src/numerics/row-matrices.js";
import { Run } from "../../../src/runtime/run.js";
import { near } from "../../reference/stiefel/support.js";
import { isFrame, normals, uniform } from "./support.js";
import { cpu32, cpu64, cpu as engine, gpu } from "../../support/engines.js";

describe("the GPU agrees with the CPU", () => {
  const both = async (compute, tolerance) =>
    near(await compute(gpu), await compute(cpu32), tolerance);

  test("on a product", async () => {
    const [a, b] = [normals(70, 61), normals(53, 61)];
    for (const each of [gpu, cpu64])
      near(
        await multiplierOf(new Run({ engine: each }), a)(b),
        product(b, transpose(a)),
        each === gpu ? 1e-4 : 1e-12,
      );
  });
  test("on a Gram matrix", async () => {
    const a = normals(43, 61);
    for (const each of [gpu, cpu64])
      near(
        await gramOf(new Run({ engine: each }), a),
        product(a, transpose(a)),
        each === gpu ? 1e-4 : 1e-12,
      );
  });
  test("on a reduction", async () => {
    const { frames } = await stiefel.simulateFrames({
      design: "embedded",
      count: 20,
    });
    await both(
      async (each) =>
        (await stiefel.reduceFrames(frames, { engine: each })).mse,
      1e-5,
    );
  });
});

test("reduction is equivariant, exact at full size, and sets bad frames aside", async () => {
  const { frames } = await stiefel.simulateFrames({
    design: "embedded",
    count: 200,
    noise: 0.01,
  });
  const turns = stiefel.sampleUniformFrames(
    { rows: 2, columns: 2 },
    { count: 200 },
  );
  const fit = await stiefel.reduceFrames(frames, { engine });
  const turned = await stiefel.reduceFrames(
    frames.map((frame, i) => product(frame, turns[i])),
    { engine },
  );
  near(
    [
      turned.mse,
      stiefel.projectorDistance(fit.embedding, turned.embedding),
      fit.trace.at(-1),
    ],
    [fit.mse, 0, fit.mse],
    1e-10,
  );
  near(
    stiefel.reconstructFrames(turned),
    stiefel.reconstructFrames(fit).map((frame, i) => product(frame, turns[i])),
    1e-10,
  );
  isFrame(fit.frames[0].reduced);
  near(
    (await stiefel.reduceFrames(frames, { engine, dimension: 10 })).mse,
    0,
    1e-10,
  );
  const screened = await stiefel.reduceFrames(
    [
      ...frames,
      ...stiefel.sampleUniformFrames({ rows: 10, columns: 2 }, { count: 3 }),
    ],
    { engine, start: "screened" },
  );
  expect(screened.screened).toEqual(
    expect.arrayContaining(["201", "202", "203"]),
  );
  const axes = [0, 0, 0, 1, 1, 2].map((j) =>
    identity(3).map((row) => [row[j]]),
  );
  expect((await stiefel.reduceFrames(axes, { engine })).dropped).toEqual(["6"]);
  const spans = await stiefel.reduceFrames(
    frames.slice(0, 30).map((frame) => product(frame, normals(2, 2))),
    { engine, grassmann: true },
  );
  near(
    spans.distances[0][1],
    stiefel.projectorDistance(frames[0], frames[1]),
    0.05,
  );
});

test("PCA does not depend on the signs of its columns", async () => {
  const { rows } = await stiefel.simulateSpiked({ variables: 5 });
  const options = { engine, chains: 1, warmup: 200, draws: 300 };
  const [one, two] = await Promise.all(
    [1, -1].map((sign) =>
      stiefel.fitBayesianPca(
        rows.map((row) => row.map((x) => sign * x)),
        options,
      ),
    ),
  );
  near(one.loadings.mean, two.loadings.mean, 1e-9);
  isFrame(
    matrixOf(5, 2, (i, j) => one.draws[`w[${i + 1},${j + 1}]`][0][7]),
    1e-5,
  );
  expect(Math.hypot(...one.loadings.mean.map(([x]) => x))).toBeGreaterThan(0.9);
});

test("bad input is named, with its measure and the condition", async () => {
  const frame = uniform(3, 2);
  const model = exampleModel({ rank: 2 });
  const refusals = [
    [
      () => stiefel.fitLangevin([frame, timesDiagonal(frame, [1, 1.1])]),
      /Frame 2 is not orthonormal.*0\.210.*0\.001/,
    ],
    [() => stiefel.fitLangevin([frame, frame]), /improper.*1\.0000.*below 1/],
    [
      () =>
        stiefel.fitLangevin(
          stiefel.sampleUniformFrames({ rows: 3, columns: 2 }, { count: 9 }),
          {
            priorOnly: true,
          },
        ),
      /flat prior is improper/,
    ],
    [() => stiefel.fitBingham([frame, frame]), /improper/],
    [
      () => stiefel.reduceFrames([frame], { dimension: 1 }),
      /from 2 to 3.*not 1/,
    ],
    [
      () => stiefel.fitBayesianPca(normals(20, 3), { components: 3 }),
      /from 1 to 2.*not 3/,
    ],
    [
      () => stiefel.fitSharedSubspace(normals(5, 9), { dimension: 6 }),
      /from 1 to 4.*not 6/,
    ],
    [
      () =>
        stiefel.fitNetwork([
          [0, 1],
          [0, 0],
        ]),
      /symmetric/,
    ],
    [
      () =>
        stiefel.filterFrames(stiefel.simulateFrameSeries(model), {
          ...model,
          fixed: model.fixed.map(([x]) => [x, -x]),
        }),
      /must have rank 2/,
    ],
    [
      async () =>
        stiefel.anglesFromFrame([
          [0, 1],
          [1, 0],
        ]),
      /determinant -1/,
    ],
  ];
  for (const [call, message] of refusals)
    await expect(call()).rejects.toThrow(message);
});

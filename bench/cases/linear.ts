/** 10,000 linear fits of 200 x 8, each with its own design. */
import { Matrix, solve } from "ml-matrix";
import { fitLinearModels } from "../../dist/core.js";
import { Random, streamKey } from "../../src/numerics/random.js";
import { compare, engines, peer, time } from "../harness.js";

export default async function run(): Promise<void> {
  const random = new Random(streamKey(1, "bench"));
  const draw = (length: number): Float64Array =>
    new Float64Array(length).map(() => random.uniform(-1, 1));
  const subjects = Array.from({ length: 10_000 }, () => ({
    design: draw(1600),
    response: draw(200),
  }));
  const numpy = peer("kernels.py", "linear");
  const some = subjects
    .slice(0, 500)
    .map(({ design, response }) => [
      Matrix.from1DArray(200, 8, design),
      Matrix.columnVector(response),
    ]);
  const mlMatrix = 20 * (await time(() => some.map(([x, y]) => solve(x, y))));
  for (const { name, engine } of engines) {
    const ours = await time(() => fitLinearModels(subjects, { engine }), 9);
    compare(
      `fits, ${name}`,
      ours,
      "a loop of numpy.linalg.lstsq",
      numpy?.lstsq,
      6,
    );
    compare(
      `fits, ${name}`,
      ours,
      "NumPy's batched normal equations",
      numpy?.batched,
    );
    compare(`fits, ${name}`, ours, "ml-matrix (from 500)", mlMatrix);
  }
}

/** Amplitude and phase distances of all pairs of 400 functions of 101 points. */
import { elasticDistances, simulateElastic } from "../../dist/elastic.js";
import { compare, engines, note, time } from "../harness.js";
import { gpuJsAmplitudes, scalarAmplitude, srvOf } from "../peers/lattice.js";

const CURVES = 400;
const PAIRS = (CURVES * (CURVES - 1)) / 2;
/** The peers get so many pairs, and their times are scaled up. */
const SAMPLE = 40;

export default async function run(): Promise<void> {
  const { curves } = simulateElastic({ subjects: CURVES });
  const [first, ...others] = curves
    .slice(0, SAMPLE + 1)
    .map(({ value }) => srvOf(value));
  const byLoop = (): number[] =>
    others.map((other) => scalarAmplitude(first, other));
  const byGpuJs = await gpuJsAmplitudes(
    others.map(() => first),
    others,
    "webasm",
  );
  const scalar = ((await time(byLoop)) * PAIRS) / SAMPLE;
  const gpuJs = byGpuJs && ((await time(byGpuJs, 1)) * PAIRS) / SAMPLE;
  for (const { name, engine } of engines) {
    let row: Float64Array = new Float64Array();
    const ours = await time(
      async () =>
        ([row] = (await elasticDistances(curves, { engine })).amplitude),
      1,
    );
    compare(
      `all pairs, ${name}`,
      ours,
      "scalar f64 loop on one core",
      scalar,
      50,
    );
    if (gpuJs)
      compare(
        `all pairs, ${name}`,
        ours,
        "gpu.js (WASM), amplitude only",
        gpuJs,
      );
    const differs = (theirs: number[]): string =>
      Math.max(
        ...theirs.map((x, k) => Math.abs(x / row[k + 1] - 1)),
      ).toExponential(1);
    note(
      "largest relative difference",
      `${differs(byLoop())} from the loop${byGpuJs ? `, ${differs(byGpuJs())} from gpu.js` : ""}`,
    );
  }
}

/** The bootstrap of a mean, and of extended cosinors. */
import { existsSync } from "node:fs";
import { bootstrap } from "../../dist/core.js";
import { readCurves } from "../../dist/io.js";
import { fitRhythms } from "../../dist/rhythm.js";
import { Random, streamKey } from "../../src/numerics/random.js";
import {
  cached,
  command,
  compare,
  engines,
  peer,
  peerPackage,
  time,
} from "../harness.js";

const N = 10_000;

interface GpuJs {
  GPU: new () => {
    createKernel(
      source: string,
      settings: object,
    ): (values: Float32Array) => unknown;
  };
}

/** Seconds for one replicate. Without OpenGL, gpu.js runs plain JavaScript. */
async function gpuJs(values: Float64Array): Promise<number | undefined> {
  const library = await peerPackage<GpuJs>("gpu.js");
  const source = `function (values) {
    let sum = 0;
    for (let i = 0; i < ${N}; i++) sum += values[Math.floor(Math.random() * ${N})];
    return sum / ${N};
  }`;
  const kernel =
    library &&
    new library.GPU().createKernel(source, {
      output: [1000],
      loopMaxIterations: N,
    });
  return kernel && (await time(() => kernel(Float32Array.from(values)))) / 1000;
}

export default async function run(): Promise<void> {
  const random = new Random(streamKey(1, "bench"));
  const value = new Float64Array(N).map(() => random.normal());
  const file = cached("cohort-100.csv");
  if (!existsSync(file)) command("simulate", "rhythm", "--out", file);
  const cohort = await readCurves(file);
  const [scipy, boot, refit] = [
    peer("kernels.py", "mean"),
    peer("boot.R"),
    peer("kernels.py", "refits", file),
  ];
  const perReplicate = await gpuJs(value);

  for (const { name, engine } of engines) {
    const what = `10,000 replicates of a mean of 10,000, ${name}`;
    const ours = await time(
      () => bootstrap([{ value }], { engine, replicates: N }),
      5,
    );
    compare(what, ours, "scipy.stats.bootstrap", scipy?.scipy, 2);
    compare(what, ours, "R boot (from 1,000)", boot && N * boot.each);
    compare(
      what,
      ours,
      "gpu.js (from 1,000)",
      perReplicate && N * perReplicate,
    );
    const refits = await time(() =>
      fitRhythms(cohort, { engine, bootstrap: 200 }),
    );
    compare(
      `200 replicates of 100 subject-weeks, ${name}`,
      refits,
      "SciPy (from 200 refits)",
      refit && 20_000 * refit.each,
      60,
    );
  }
}

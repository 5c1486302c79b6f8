// What a real GPU would be asked to do on a large job. The shaders are not run:
// a software adapter would take minutes, and only the counts matter here.
import { expect, it, onTestFinished } from "vitest";
import {
  bootstrap,
  distribution,
  fitLinearModels,
  parameter,
  sample,
} from "../../../src/entries/core.js";
import {
  elasticDistances,
  simulateElastic,
} from "../../../src/entries/elastic.js";
import { minimise } from "../../../src/kernels/lsq/nonlinear.js";
import { EXTENDED } from "../../../src/methods/rhythm/extended-model.js";
import { evenPhases } from "../../../src/methods/rhythm/fold.js";
import { range } from "../../../src/numerics/summaries.js";
import { EngineState } from "../../../src/runtime/engine.js";
import { Run } from "../../../src/runtime/run.js";

/** Operations in 75 ms of a GPU that does 10^12 a second. */
const ALLOWANCE = 7.5e10;
const ENOUGH = new Error("one tile is enough");

/** The traffic of a job's first tile, if every item takes its most steps. */
async function trafficOf(work) {
  const engine = new EngineState({ backend: "gpu", precision: "f32" });
  onTestFinished(() => engine.destroy());
  const backend = await engine.openGpu();
  const { gpu, traffic } = backend.device;
  for (const name of Object.keys(traffic)) traffic[name] = 0;
  backend.paceOf = () => ({
    allowance: ALLOWANCE,
    sideBySide: 4096,
    observe() {},
  });
  backend.concurrency = 1;
  gpu.queue.submit = () => undefined;
  const download = backend.device.download.bind(backend.device);
  backend.device.download = async (sources) => {
    await download(sources);
    if (sources[0].bytes > 4) throw ENOUGH;
    return [Uint32Array.of(1).buffer];
  };
  await expect(work(engine)).rejects.toBe(ENOUGH);
  return traffic;
}

const day = { columns: evenPhases(1440).columns, starts: [[0, 1, 0, 1, 0]] };
const JOBS = {
  "nonlinear least squares": (engine) =>
    minimise(
      new Run({ engine }),
      EXTENDED,
      range(2000).map(() => ({ ...day, response: new Float32Array(1440) })),
    ),
  "linear least squares": (engine) =>
    fitLinearModels(
      range(5000).map(() => ({
        design: new Float32Array(1600),
        response: new Float32Array(200),
      })),
      { engine },
    ),
  bootstrap: (engine) =>
    bootstrap([{ value: range(10_000) }], { engine, replicates: 10_000 }),
  elastic: (engine) =>
    elasticDistances(simulateElastic({ subjects: 180 }).curves, { engine }),
  MCMC: (engine) =>
    sample(
      {
        parameters: { mu: parameter.real() },
        logDensity: ({ mu }, { y }) => distribution.normal(y, mu, 1),
      },
      { y: range(10_000) },
      { engine, chains: 256 },
    ),
};

it.each(Object.keys(JOBS))(
  "%s keeps a GPU full, and seldom reads back",
  async (name) => {
    const traffic = await trafficOf(JOBS[name]);
    console.log(name, JSON.stringify(traffic));
    expect(traffic.widest).toBeGreaterThanOrEqual(10_000);
    // A read-back for each submission at most, and far fewer of those than iterations.
    expect(traffic.readBacks).toBeLessThanOrEqual(traffic.submissions);
    expect(traffic.submissions).toBeLessThanOrEqual(20);
    expect(traffic.bytesUp + traffic.bytesDown).toBeLessThan(2 ** 26);
  },
);

// Results must not depend on how the work was cut up, or on a failing device.
import { expect, it, onTestFinished, vi } from "vitest";
import { fitRhythms, simulateRhythms } from "../../../src/entries/rhythm.js";
import { solveLinear } from "../../../src/kernels/lsq/linear.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { range } from "../../../src/numerics/summaries.js";
import { EngineState } from "../../../src/runtime/engine.js";
import { GpuBackend } from "../../../src/runtime/gpu/backend.js";
import { DeviceFailure } from "../../../src/runtime/job.js";
import { Run } from "../../../src/runtime/run.js";
import { cpu, gpu } from "../../support/engines.js";

const cohort = simulateRhythms({ subjects: 11, days: 2, epoch: 600 });
const fit = (engine, options = {}, data = cohort) =>
  fitRhythms(data, { engine, ...options });

function own(options, tuning) {
  const engine = new EngineState(options, tuning);
  onTestFinished(() => engine.destroy());
  return engine;
}

it("gives equal results with one or two threads and any tiles", async () => {
  const many = simulateRhythms({ subjects: 60, days: 2 });
  const { subjects } = await fit(own({ backend: "cpu", threads: 2 }), {}, many);
  expect(
    (await fit(own({ backend: "cpu", threads: 1 }), {}, many)).subjects,
  ).toEqual(subjects);
  expect(
    (await fit(own({ backend: "cpu" }, { tileItems: 7 }), {}, many)).subjects,
  ).toEqual(subjects);
});

it("gives equal results with shuffled rows and subjects", async () => {
  const random = new Random(streamKey(1, "shuffle"));
  const shuffled = cohort.toReversed().map(({ id, t, value }) => {
    const order = random.shuffled(range(t.length));
    return { id, t: order.map((i) => t[i]), value: order.map((i) => value[i]) };
  });
  expect((await fit(cpu, {}, shuffled)).subjects.toReversed()).toEqual(
    (await fit(cpu)).subjects,
  );
});

it("gives equal results under tiny device limits", async () => {
  const limits = { bufferBytes: 18_100, groupsPerDispatch: 3 };
  const engine = own({ backend: "gpu", precision: "f32" }, { limits });
  expect((await fit(engine)).subjects).toEqual((await fit(gpu)).subjects);
  expect((await engine.openGpu()).device.traffic.widest).toBe(3 * 64);
});

it("gives equal results when the device is destroyed in mid-run", async () => {
  const engine = own({ backend: "gpu", precision: "f32" }, { tileItems: 4 });
  const { device } = await engine.openGpu();
  const submit = device.gpu.queue.submit.bind(device.gpu.queue);
  let submissions = 0;
  device.gpu.queue.submit = (commands) => {
    submit(commands);
    if (++submissions === 15) device.gpu.destroy();
  };
  const result = await fit(engine);
  expect(device.lost).toBeTruthy();
  expect(result.warnings.join()).toMatch(/device was lost/);
  expect(result.subjects).toEqual((await fit(gpu)).subjects);
});

const line = { design: [1, 0, 1, 1, 1, 2], response: [1, 3, 6] };

it("halves tiles that run out of memory", async () => {
  const backend = await gpu.openGpu();
  const original = backend.run.bind(backend);
  const spy = vi.spyOn(backend, "run").mockImplementation(async (work) => {
    if (work.tile.stages[0].count > 2)
      throw new DeviceFailure("memory", "full");
    return original(work);
  });
  onTestFinished(() => spy.mockRestore());
  const solutions = await solveLinear(
    new Run({ engine: gpu }),
    2,
    Array(9).fill(line),
  );
  expect(solutions.map((s) => s.coefficient(1))).toBeNear(Array(9).fill(2.5), {
    abs: 1e-5,
  });
});

it("moves to the CPU under auto, and fails under gpu, if the device cannot go on", async () => {
  const backend = await gpu.openGpu();
  const spy = vi
    .spyOn(GpuBackend.prototype, "run")
    .mockRejectedValue(new DeviceFailure("memory", "full"));
  onTestFinished(() => spy.mockRestore());
  const auto = own({});
  auto.choose = async () => backend;
  const run = new Run({ engine: auto });
  expect((await solveLinear(run, 2, [line]))[0].coefficient(1)).toBeNear(2.5, {
    abs: 1e-5,
  });
  expect(run.finish({})).toMatchObject({
    run: { backend: "cpu" },
    warnings: [expect.stringMatching(/CPU did the rest/)],
  });
  await expect(
    solveLinear(new Run({ engine: gpu }), 2, [line]),
  ).rejects.toThrow(/GPU failed while fitting: full/);
});

it.each([
  ["CPU", cpu],
  ["GPU", gpu],
])("reports progress, and aborts, on the %s", async (_, engine) => {
  const reports = [];
  await fit(engine, { onProgress: (progress) => reports.push(progress) });
  expect(reports.at(-1)).toEqual({ stage: "fitting", done: 11, total: 11 });

  const controller = new AbortController();
  const running = fit(
    engine,
    { signal: controller.signal },
    simulateRhythms({ subjects: 150, days: 1 }),
  );
  setTimeout(() => controller.abort(), 5);
  await expect(running).rejects.toMatchObject({ name: "AbortError" });
  expect((await fit(engine)).subjects[0].status).toBe("ok");
});

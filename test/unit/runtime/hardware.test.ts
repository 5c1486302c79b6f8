// The rules for hardware GPUs, with the software adapter passed off as one.
import { expect, it, onTestFinished } from "vitest";
import shader from "../../../shaders/lib/self_test.wesl";
import { EngineState } from "../../../src/runtime/engine.js";
import { discoverAdapters } from "../../../src/runtime/gpu/adapters.js";
import { Run } from "../../../src/runtime/run.js";
import { runJob } from "../../../src/runtime/scheduler.js";

/** A trivial job that claims to be very costly, with a workgroup for each item. */
async function runCostly(items, lanes) {
  const [adapter] = (await discoverAdapters()).adapters;
  const hardware = { ...adapter, software: false };
  const engine = new EngineState({ threads: 8 }, { hardware });
  onTestFinished(() => engine.destroy());
  const run = new Run({ engine });
  const tiles = [];
  await runJob(run, {
    name: "counting",
    program: { shader, lanes },
    items,
    cost: 1e13,
    bytes: 4,
    tile: (_, count) => ({
      buffers: { counted: Uint32Array.of(1, 0, 0) },
      stages: [{ entry: "count", count }],
      read: ["counted"],
    }),
    collect: (_, count) => tiles.push(count),
  });
  return { engine, tiles, backend: run.finish({}).run.backend };
}

it.each([
  [4, 64, "cpu"],
  [4, 256, "gpu"],
  [32, 64, "gpu"],
  [32, 4, "cpu"],
])("runs %i items of %i lanes on the %s", async (items, lanes, backend) => {
  expect((await runCostly(items, lanes)).backend).toBe(backend);
});

it("does not hand slow items to a GPU one at a time", async () => {
  const { engine, tiles } = await runCostly(128, 64);
  expect(tiles).toEqual([64, 64]);
  expect((await engine.openGpu()).device.traffic.widest).toBe(4096);
});

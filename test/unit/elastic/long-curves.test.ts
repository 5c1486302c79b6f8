// One pair of 5,000 points would take a software adapter minutes, so its shader is not run:
// only the cutting of its work is checked.
import { expect, it, onTestFinished, vi } from "vitest";
import {
  elasticDistances,
  simulateElastic,
} from "../../../src/entries/elastic.js";
import { range } from "../../../src/numerics/summaries.js";
import { EngineState } from "../../../src/runtime/engine.js";
import { Submitter } from "../../../src/runtime/gpu/submission.js";

const ALLOWANCE = 2e7;
const ENOUGH = new Error("one tile is enough");

it.each([
  ["lattice", "functions"],
  ["exact", "spline"],
])(
  "cuts one long pair into bounded submissions for the %s solver",
  async (solver, design) => {
    const engine = new EngineState({ backend: "gpu", precision: "f32" });
    const add = vi.spyOn(Submitter.prototype, "add");
    onTestFinished(() => [add.mockRestore(), engine.destroy()]);
    const backend = await engine.openGpu();
    add.mockClear();
    backend.paceOf = () => ({
      allowance: ALLOWANCE,
      sideBySide: 0,
      observe() {},
    });
    backend.device.gpu.queue.submit = () => undefined;
    backend.device.download = async ([{ bytes }]) => {
      if (bytes > 4) throw ENOUGH;
      return [Uint32Array.of(1).buffer];
    };
    const { curves } = simulateElastic({ design, subjects: 2, points: 5000 });
    await expect(elasticDistances(curves, { engine, solver })).rejects.toBe(
      ENOUGH,
    );
    const slices = add.mock.calls.map(([{ launch }, cost]) => ({
      ...launch,
      cost,
    }));
    expect(slices.length).toBeGreaterThan(100);
    expect(Math.max(...slices.map(({ cost }) => cost))).toBeLessThanOrEqual(
      ALLOWANCE,
    );
    for (const k of range(slices.length - 1))
      expect(slices[k + 1].done).toBe(slices[k].done + slices[k].budget);
  },
);

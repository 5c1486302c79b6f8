import { EngineState } from "../../src/runtime/engine.js";

/** The CPU engines trap on an index out of range. */
const checked = { checkBounds: true };

export const cpu = new EngineState({ backend: "cpu" }, checked);
export const cpu32 = new EngineState(
  { backend: "cpu", precision: "f32" },
  checked,
);
export const cpu64 = new EngineState(
  { backend: "cpu", precision: "f64" },
  checked,
);
/** Never handed over to f64. Without an adapter its tests fail. */
export const gpu = new EngineState({ backend: "gpu", precision: "f32" });

/** For `describe.each(BACKENDS)("on $name", ({ engine, f64 }) => ...)`. */
export const BACKENDS = [
  { name: "CPU f32", engine: cpu32, f64: false },
  { name: "CPU f64", engine: cpu64, f64: true },
  { name: "GPU", engine: gpu, f64: false },
];

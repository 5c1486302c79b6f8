import launch from "../../shaders/lib/launch.wesl";
import group from "../../shaders/lib/group.wesl";
import random from "../../shaders/lib/random.wesl";
import { Run } from "../../src/runtime/run.js";
import { runJob } from "../../src/runtime/scheduler.js";

/** A test's own shader, which may import from shaders/lib. */
export function inlineShader(code) {
  return {
    name: "test/main.wesl",
    code,
    imports: () => [launch, group, random],
  };
}

/** Runs one tile and returns the buffers that it reads back. */
export async function runTile(engine, code, tile) {
  let outputs;
  await runJob(new Run({ engine }), {
    name: "testing",
    // The text is part of the program, so that each test compiles its own.
    program: { shader: inlineShader(code), generated: { key: `/*${code}*/` } },
    items: 1,
    cost: 1e4,
    bytes: 1,
    tile: () => tile,
    collect: (_first, _count, read) => (outputs = read),
  });
  return outputs;
}

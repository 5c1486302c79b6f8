import { expect, it } from "vitest";
import shader from "../../../shaders/lsq/nonlinear.wesl";
import { decode, encode } from "../../../src/cluster/codec.js";
import { fromMessage, toMessage } from "../../../src/cluster/messages.js";
import { canTravel } from "../../../src/cluster/recipes.js";
import { programFor } from "../../../src/kernels/lsq/layout.js";
import { EXTENDED } from "../../../src/methods/rhythm/extended-model.js";

const program = programFor(shader, EXTENDED, false);
const tile = {
  buffers: { fits: 4 },
  stages: [{ entry: "fit", count: 1 }],
  read: ["fits"],
};
const message = toMessage(
  { program, tile, precision: "f32", cost: 1 },
  "warpstat:answers:a",
);

function altered(change) {
  const work = decode(message.work);
  change(work);
  return { ...message, work: encode(work) };
}

it("carries no shader text, and gives the worker the same program", () => {
  expect(message.work.toString()).not.toMatch(/fn |vec4f/);
  const received = fromMessage(message).program;
  expect([received.generated, received.shader.code]).toEqual([
    program.generated,
    shader.code,
  ]);
  expect(canTravel({ shader, generated: { model: "fn f() {}" } })).toBe(false);
});

it.each([
  ["another version", { ...message, build: "9.9.9" }, /version 9\.9\.9/],
  ["no message", null, /version unknown/],
  [
    "another return address",
    { ...message, replyTo: "some:key" },
    /return address/,
  ],
  [
    "text in a constant",
    altered((w) => (w.program.constants.PARAMETERS = "1u; fn f() {}")),
    /names and numbers/,
  ],
  [
    "text in a recipe",
    altered((w) => (w.program.recipes.model.args[1] = "1>; fn f() {}")),
    /names and numbers/,
  ],
  [
    "an unknown shader",
    altered((w) => (w.program.shaders[0] = "x/y.wesl")),
    /no shader/,
  ],
  [
    "an unknown recipe",
    altered((w) => (w.program.recipes.model.writer = "constructor")),
    /no recipe/,
  ],
  [
    "a huge buffer",
    altered((w) => (w.tile.buffers.fits = 2 ** 30)),
    /size of its buffers/,
  ],
  [
    "a negative count",
    altered((w) => (w.tile.stages[0].count = -1)),
    /a stage/,
  ],
])("refuses %s", (_, bad, reason) => {
  expect(() => fromMessage(bad)).toThrow(reason);
});

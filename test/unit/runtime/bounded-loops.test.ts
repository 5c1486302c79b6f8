import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";

const shaders = readdirSync("shaders", { recursive: true }).filter((file) =>
  file.endsWith(".wesl"),
);

// A shader that never ends loses the device. That a condition must fail in the
// end is for a reader to check; that there is one is checked here.
it("every loop of every shader has a condition in its head", () => {
  const endless =
    /\bloop\s*\{|\bwhile\s*\(?\s*true|\bfor\s*\([^;]*;\s*(true\s*)?;/;
  expect(shaders.length).toBeGreaterThan(20);
  expect(
    shaders.filter((file) =>
      endless.test(
        readFileSync(`shaders/${file}`, "utf8").replace(/\/\/.*/g, ""),
      ),
    ),
  ).toEqual([]);
});

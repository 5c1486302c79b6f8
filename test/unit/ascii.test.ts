import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";

it("builds scripts that read alike in any charset", () => {
  const dist = new URL("../../dist/", import.meta.url);
  const scripts = readdirSync(dist).filter((name) => name.endsWith(".js"));
  expect(scripts).toContain("io.js");
  const isAscii = (name) =>
    readFileSync(new URL(name, dist)).every((byte) => byte < 128);
  expect(scripts.filter((name) => !isAscii(name))).toEqual([]);
});

import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { inPage, openPage, serve } from "../support/browser.js";
import { reference, shared } from "../support/reference.js";

const IDS = ["1", "2", "24", "57", "73", "120", "151"];
const csv = readFileSync(shared("data/actigraphy/activity.csv"), "utf8")
  .split("\n")
  .filter((line, i) => i === 0 || IDS.includes(line.split(",")[0]))
  .join("\n");

const STRICT = {
  "content-security-policy":
    "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'",
};
const fit = (backend) => `
  const { streamCurves } = await import("/io.js");
  const { fitRhythms } = await import("/rhythm.js");
  return fitRhythms(streamCurves(new File([input], "sample.csv")), { backend: "${backend}", clean: "none" });`;

function expectBestFits({ subjects }) {
  const { subjects: known } = reference("cosinor/extended.json");
  expect(subjects.map(({ id }) => id)).toEqual(IDS);
  expect(subjects.map(({ rss }) => rss)).toBeNear(
    IDS.map((id) => known[id - 1].best.rss),
    { rel: 1e-5 },
  );
}

it("fits real subjects through WGSL under a strict content security policy", async () => {
  const { page, errors } = await openPage(await serve("dist", STRICT));
  const result = await inPage(page, fit("gpu"), csv);
  expect(result.run).toMatchObject({
    backend: "gpu",
    adapter: expect.stringMatching(/swiftshader/i),
  });
  expectBestFits(result);
  expect(errors).toEqual([]);
});

it("fits them on worker threads in a browser without WebGPU", async () => {
  const { page, errors } = await openPage(await serve("dist", STRICT), {
    webgpu: false,
  });
  const result = await inPage(page, fit("auto"), csv);
  expect(result.run.backend).toBe("cpu");
  expectBestFits(result);
  expect(page.workers().length).toBeGreaterThan(0);
  expect(errors).toEqual([]);
  await expect(inPage(page, fit("gpu"), csv)).rejects.toThrow(/No GPU adapter/);
});

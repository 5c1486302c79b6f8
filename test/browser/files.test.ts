import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import * as Plot from "@observablehq/plot";
import { expect, it } from "vitest";
import { renderReport, rhythmFitReport } from "../../src/entries/report.js";
import { fitRhythms } from "../../src/entries/rhythm.js";
import { inPage, openPage, serve } from "../support/browser.js";
import { scratch } from "../support/cli.js";

const STRICT = {
  "content-security-policy":
    "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'",
};

it("reads Files of every kind under a strict content security policy", async () => {
  const { page, errors } = await openPage(await serve("dist", STRICT), {
    webgpu: false,
  });
  const files = [
    ...["zstd.parquet", "lz4.arrow", "book.xlsx"].map((name) =>
      readFileSync(`test/fixtures/io/${name}`),
    ),
    gzipSync(
      Buffer.from("\ufeffid;t;value\r\n007;0,5;1\r\nZoë;2,25;1\r\n", "utf16le"),
    ),
  ];
  const { starts, rows, figures } = await inPage(
    page,
    `const { readCurves } = await import("/io.js");
    const starts = [];
    for (const bytes of input) {
      const curves = await readCurves(new File([Uint8Array.from(bytes)], "in"));
      starts.push(curves.map(({ id, t }) => id + " " + t[0]).join());
    }
    const block = Array.from({ length: 20000 }, (_, t) => "@," + t / 4 + "," + (t % 96) + "\\n").join("");
    const parts = Array.from({ length: 100 }, (_, id) => block.replaceAll("@", id));
    const large = await readCurves(new File(["id,t,value\\n", ...parts], "large.csv"), { threads: 2 });
    const { fitRhythms } = await import("/rhythm.js");
    const { renderFigures, rhythmFitReport } = await import("/report.js");
    const figures = await renderFigures(rhythmFitReport(await fitRhythms(large.slice(0, 1))));
    return { starts, rows: large.reduce((n, { t }) => n + t.length, 0), figures };`,
    files.map((bytes) => [...bytes]),
  );
  expect(starts).toEqual(Array(4).fill("007 0.5,Zoë 2.25"));
  expect(rows).toBe(2e6);
  expect(figures[0].svg).toContain("<path");
  expect(errors).toEqual([]);
});

it("shows a report of 10,000 subjects, light and dark, with ids as text", async () => {
  const id = "<script>x</script>'%#é";
  const t = Array.from({ length: 48 }, (_, hour) => hour);
  const fits = await fitRhythms(
    [{ id, t, value: t.map((hour) => hour % 24) }],
    { backend: "cpu" },
  );
  const report = rhythmFitReport({
    ...fits,
    subjects: Array.from({ length: 10_000 }, (_, i) => ({
      ...fits.subjects[0],
      id: id + i,
    })),
  });
  const plot = {
    color: { legend: true },
    marks: [
      Plot.dot([id], {
        x: 1,
        y: 1,
        fill: (name) => name,
        ariaLabel: (name) => name,
      }),
    ],
  };
  report.sections.unshift({
    heading: "Legend",
    figures: [{ caption: id, plot }],
  });
  const folder = scratch();
  const html = await renderReport(report);
  writeFileSync(join(folder, "index.html"), html);
  expect(html.length).toBeLessThan(2e6);

  const { page, errors } = await openPage(await serve(folder), {
    webgpu: false,
  });
  const seen = await inPage(
    page,
    `const saved = [...document.querySelectorAll("a[download]")].map(({ href }) =>
      new DOMParser().parseFromString(decodeURIComponent(href.slice(19)), "image/svg+xml"));
    return {
      scripts: document.scripts.length,
      cell: document.querySelector("td").textContent,
      broken: saved.filter((svg) => svg.querySelector("parsererror")).length,
      legend: saved[0].querySelector("[aria-label=legend]").textContent,
    };`,
  );
  expect(seen).toEqual({ scripts: 0, cell: `${id}0`, broken: 0, legend: id });
  for (const [value, ink] of [
    ["light", "rgb(0, 0, 0)"],
    ["dark", "rgb(255, 255, 255)"],
  ]) {
    await page.emulateMediaFeatures([{ name: "prefers-color-scheme", value }]);
    expect(
      await inPage(
        page,
        'return getComputedStyle(document.querySelector("svg text")).color;',
      ),
    ).toBe(ink);
  }
  expect(errors).toEqual([]);
});

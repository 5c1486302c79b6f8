// Drives the built site from a sub-path. SCREENSHOTS names a folder for pictures of it.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { display } from "../../demos/src/dom.js";
import {
  alignElastic,
  elasticDistances,
  simulateElastic,
} from "../../src/entries/elastic.js";
import { readCurves } from "../../src/entries/io.js";
import { simulateRegistration } from "../../src/entries/register.js";
import { fitRhythms, simulateRhythms } from "../../src/entries/rhythm.js";
import { inPage, openPage, serve } from "../support/browser.js";
import { scratch } from "../support/cli.js";
import { csvOf } from "../support/rhythms.js";

execFileSync(process.execPath, [
  "node_modules/vite/bin/vite.js",
  "build",
  "demos",
  "--logLevel",
  "error",
]);

/** The page as a visitor uses it. */
async function visit(name, backend) {
  const site = `${await serve("demos")}dist/`;
  const { page, errors } = await openPage(`${site}${name}.html`, {
    webgpu: backend === "gpu",
  });
  page.setDefaultTimeout(150_000);
  page.on(
    "request",
    (request) =>
      /^(data:|blob:|http:\/\/127)/.test(request.url()) ||
      errors.push(request.url()),
  );
  const state = (wanted) =>
    page.waitForFunction(`/${wanted}/.test(document.body.dataset.state)`);
  await state("ready");
  if (backend === "gpu") await page.select("#backend", "gpu");
  const text = (id) =>
    inPage(page, `return document.getElementById(input).textContent`, id);
  const user = {
    page,
    text,
    type: (id, value) =>
      inPage(page, `document.getElementById(input[0]).value = input[1]`, [
        id,
        value,
      ]),
    cells: (id) =>
      inPage(
        page,
        `return [...document.querySelectorAll("#" + input + " tr")].slice(1).map((r) => [...r.cells].map((c) => c.textContent))`,
        id,
      ),
    async upload(id, content) {
      const path = join(scratch({ "upload.csv": content }), "upload.csv");
      await inPage(page, `document.body.dataset.state = "ready"`);
      await (await page.$(`#${id}`)).uploadFile(path);
      return path;
    },
    async done(shown) {
      if (shown)
        await page.waitForFunction(
          `!document.getElementById("${shown}").hidden || document.body.dataset.state === "failed"`,
        );
      await state("done|failed");
      expect(await text("problem")).toBe("");
      expect(await text("status")).toMatch(
        backend === "gpu" ? /GPU \(.*swiftshader/i : /CPU/,
      );
    },
    /** Starts a run and cancels it, both by keyboard. */
    async cancel(button) {
      await page.focus(`#${button}`);
      await inPage(
        page,
        `document.getElementById(input).addEventListener("click", () => document.getElementById("cancel").click(), { once: true })`,
        button,
      );
      await page.keyboard.press("Enter");
      await state("cancelled");
    },
    async refuse(content, message) {
      await user.upload("files", content);
      await state("failed");
      expect(await text("problem")).toMatch(message);
    },
    async leave() {
      for (const [width, scheme] of [
        [1100, "light"],
        [375, "dark"],
      ]) {
        await page.setViewport({ width, height: 800 });
        await page.emulateMediaFeatures([
          { name: "prefers-color-scheme", value: scheme },
        ]);
        expect(
          await inPage(page, "return document.documentElement.scrollWidth"),
        ).toBeLessThanOrEqual(width);
        const folder = process.env.SCREENSHOTS;
        if (folder)
          await page.screenshot({
            path: join(folder, `${name}-${backend}-${scheme}.png`),
            fullPage: true,
          });
      }
      expect(errors).toEqual([]);
    },
  };
  return user;
}

const BAD = [
  "id,t,value\n1,0,1\n1,1,oops\n1,2,3\n",
  /upload\.csv, line 3, column 3/,
];
/** The page shows four digits, and the back ends agree to about as many. */
const SHOWN = { rel: 2e-3 };

describe.each(["cpu", "gpu"])("on the %s", (backend) => {
  it("the rhythms page fits an upload as Node does", async () => {
    const user = await visit("rhythms", backend);
    await user.refuse(...BAD);
    await user.cancel("simulate");
    await user.type("replicates", 20);
    const path = await user.upload(
      "files",
      csvOf(simulateRhythms({ subjects: 4, days: 2, epoch: 900 })),
    );
    await user.done("fits");
    await user.page.select("#subject", "2");
    const fit = (await fitRhythms(await readCurves(path), { bootstrap: 20 }))
      .subjects[2];
    const [, amplitude, , acrophase] = (await user.cells("estimates")).map(
      (row) => row.slice(1).map(Number),
    );
    expect([amplitude, acrophase]).toBeNear(
      [
        [fit.amplitude, fit.amplitudeLow, fit.amplitudeHigh],
        [fit.acrophase, fit.acrophaseLow, fit.acrophaseHigh],
      ],
      SHOWN,
    );
    await user.leave();
  });

  it("the curves page gives Node's distance for the cell that is picked", async () => {
    const user = await visit("curves", backend);
    await user.refuse(...BAD);
    await user.cancel("simulate");
    const path = await user.upload(
      "files",
      csvOf(
        simulateElastic({ subjects: 4, points: backend === "gpu" ? 12 : 60 })
          .curves,
      ),
    );
    await user.done("results");
    const { width } = await (await user.page.$("#matrix")).boundingBox();
    await user.page.click("#matrix", {
      offset: { x: 0.9 * width, y: 0.3 * width },
    });
    await user.page.waitForFunction(
      `/^s2 .* s4/.test(document.getElementById("distance").textContent)`,
    );
    const { amplitude } = await elasticDistances(await readCurves(path));
    expect(await user.text("distance")).toContain(
      `amplitude ${display(amplitude[1][3])}`,
    );
    await user.leave();
  });

  it("the registration page scores five methods", async () => {
    const user = await visit("registration", backend);
    await user.refuse(...BAD);
    await user.cancel("simulate");
    const path = await user.upload(
      "files",
      csvOf(simulateRegistration({ subjects: 5, points: 21 }).curves),
    );
    // On a software adapter the iterative methods are slow, so the first is enough.
    if (backend === "cpu") await user.done();
    else
      await user.page.waitForFunction(
        `document.querySelectorAll("#scores tr").length > 1`,
      );
    const rows = await user.cells("scores");
    if (backend === "cpu") expect(rows).toHaveLength(5);
    expect(Number(rows[0][1])).toBeNear(
      (await alignElastic(await readCurves(path))).scores.ls,
      { rel: 0.01 },
    );
    await user.leave();
  });

  it("the chains page finds a mean direction", async () => {
    const user = await visit("chains", backend);
    await user.refuse("a,b\n10,200\n30,100\n", /look like degrees/);
    await user.cancel("torus");
    await user.type("chains", backend === "gpu" ? 4 : 200);
    await user.type("length", 64);
    // By symmetry the posterior mean of mu points along z.
    await user.upload(
      "files",
      `x,y,z\n${"1,0,2\n-1,0,2\n0,1,2\n0,-1,2\n".repeat(5)}`,
    );
    await user.done();
    expect(
      (await user.cells("summary")).slice(0, 3).map((row) => Number(row[1])),
    ).toBeNear([0, 0, 1], { abs: 0.04 });
    await user.leave();
  });

  it("the benchmark page compares the back ends, and times no software adapter", async () => {
    const user = await visit("benchmark", backend);
    await user.page.select("#size", "1");
    await user.cancel("start");
    await user.page.click("#start");
    await user.done();
    const { timings } = JSON.parse(
      await inPage(user.page, `return document.getElementById("result").value`),
    );
    expect(timings.map(({ gpuSeconds }) => gpuSeconds)).toEqual([
      null,
      null,
      null,
      null,
    ]);
    if (backend === "gpu")
      expect(timings.map(({ difference }) => difference)).toBeNear(
        [0, 0, 0, 0],
        { abs: 0.02 },
      );
    await user.leave();
  });
});

it("the rhythms page finds the simulated effect, and downloads its tables", async () => {
  const user = await visit("rhythms", "cpu");
  await user.type("replicates", 50);
  await user.page.click("#simulate");
  await user.done("fits");
  await user.page.click("#regress");
  await user.done();
  const inclusions = Object.fromEntries(
    (await user.cells("effects")).map(([target, covariate, , , , share]) => [
      `${target} ${covariate}`,
      Number(share),
    ]),
  );
  expect([
    inclusions["amplitude patient"],
    inclusions["acrophase age"],
  ]).toBeNear([1, 1], { abs: 0.1 });
  const downloadPath = scratch();
  await (
    await user.page.createCDPSession()
  ).send("Browser.setDownloadBehavior", { behavior: "allow", downloadPath });
  await user.page.click("#save-table");
  await expect
    .poll(() => readFileSync(join(downloadPath, "subjects.csv"), "utf8"), {
      timeout: 20_000,
    })
    .toMatch(/^id,status/);
  await user.leave();
});

it("the curves page compares curves that are drawn by hand", async () => {
  const user = await visit("curves", "cpu");
  const { x, y } = await (await user.page.$("#pad")).boundingBox();
  for (const bend of [40, 120]) {
    await user.page.mouse.move(x + 20, y + 20);
    await user.page.mouse.down();
    await user.page.mouse.move(x + 150, y + bend, { steps: 12 });
    await user.page.mouse.move(x + 280, y + 20, { steps: 12 });
    await user.page.mouse.up();
  }
  await user.done("results");
  expect(await user.text("distance")).toMatch(
    /curve 1 \(blue\) and curve 2: amplitude [1-9]/,
  );
});

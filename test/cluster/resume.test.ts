import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { Random, streamKey } from "../../src/numerics/random.js";
import { sum } from "../../src/numerics/summaries.js";
import { CLI, warpstat, warpstatJson } from "../support/cli.js";
import {
  start,
  startWarpstat,
  until,
  withoutTiming,
} from "../support/processes.js";
import { prepare } from "./jobs.js";

function bytesIn(folder) {
  const logs = existsSync(folder)
    ? readdirSync(folder).filter((name) => name.endsWith(".log"))
    : [];
  return sum(logs.map((name) => statSync(join(folder, name)).size));
}

it.each(["rhythms", "least squares", "distances", "chains"])(
  "resumes %s after SIGKILL, bit for bit",
  async (name) => {
    const { cwd, command } = prepare(name);
    const plain = warpstatJson(command, { cwd });
    warpstat(`${command} --checkpoint whole`, { cwd });
    const random = new Random(streamKey(1, name));
    for (const share of [random.uniform(0.05, 0.4), random.uniform(0.5, 0.8)]) {
      const { child, ended } = startWarpstat(
        `${command} --threads 1 --checkpoint saved`,
        { cwd },
      );
      await until(
        () => bytesIn(join(cwd, "saved")) > share * bytesIn(join(cwd, "whole")),
      );
      child.kill("SIGKILL");
      await ended;
    }
    expect(
      withoutTiming(warpstatJson(`${command} --checkpoint saved`, { cwd })),
    ).toEqual(withoutTiming(plain));
    // What had been saved was not computed and saved again.
    expect(bytesIn(join(cwd, "saved"))).toBeLessThan(
      1.3 * bytesIn(join(cwd, "whole")),
    );
  },
);

it("stops at a failed write, resumes from it, and refuses other options or data", async () => {
  const { cwd, command } = prepare("rhythms");
  const line = `ulimit -f 300; exec "${process.execPath}" "${CLI}" ${command} --checkpoint saved --out out.csv`;
  const failed = await start("bash", ["-c", line], { cwd }).ended;
  expect([failed.status, failed.err]).toEqual([
    1,
    expect.stringMatching(/Cannot write to the checkpoint saved/),
  ]);
  expect(readdirSync(cwd).sort()).toEqual(["in.csv", "saved"]);
  expect(warpstat(`${command} --checkpoint saved`, { cwd }).stdout).toBe(
    warpstat(command, { cwd }).stdout,
  );

  expect(
    warpstat(`${command} --seed 2 --checkpoint saved`, { cwd }),
  ).toMatchObject({ status: 2, stderr: expect.stringMatching(/\(seed\)/) });
  warpstat("simulate rhythm --subjects 2 --out in.csv", { cwd });
  expect(warpstat(`${command} --checkpoint saved`, { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/\(input\)/),
  });
});

it("leaves no output after Ctrl-C", async () => {
  const { cwd } = prepare("rhythms");
  const { child, ended } = startWarpstat(
    "rhythm fit in.csv --bootstrap 100000 --checkpoint saved --out out.csv",
    { cwd },
  );
  await until(() => bytesIn(join(cwd, "saved")) > 1e5);
  child.kill("SIGINT");
  expect(await ended).toMatchObject({ status: 130, out: "" });
  expect(readdirSync(cwd).sort()).toEqual(["in.csv", "saved"]);
});

it("takes new outputs, and stores no tile that is quicker to compute", () => {
  const { cwd } = prepare("chains");
  const fit = "rhythm fit in.csv --checkpoint saved --out a.csv";
  warpstat(`${fit} --save-cleaning c.csv`, { cwd });
  expect(warpstat(`${fit} --fitted f.csv`, { cwd })).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/gave [1-9]\d* tiles\.\n/),
  });

  warpstat("simulate outlines --subjects 5 --points 60 --out big.csv", { cwd });
  const gp = "shape gp big.csv --starts 1 --max-iterations 8 --checkpoint gp";
  expect(warpstat(gp, { cwd }).stderr).toMatch(/to be stored: factorising/);
  expect(bytesIn(join(cwd, "gp"))).toBeLessThan(1e5);
});

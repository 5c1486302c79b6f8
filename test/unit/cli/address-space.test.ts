import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { describe, expect, it } from "vitest";
import { CLI, scratch, warpstat, warpstatJson } from "../../support/cli.js";

const limited = (gigabytes, line, cwd) =>
  spawnSync("bash", ["-c", `ulimit -v ${gigabytes * 2 ** 20}; ${line}`], {
    cwd,
    env: { ...process.env, NODE: process.execPath, CLI },
    encoding: "utf8",
  });

describe.runIf(process.platform === "linux")("under ulimit -v", () => {
  it("gives the same fits at 2 GB, on the threads that fit", () => {
    const cwd = scratch();
    warpstat("simulate rhythm --subjects 24 --days 2 --out a.csv", { cwd });
    const fit = `"$NODE" "$CLI" rhythm fit /dev/fd/5 --threads 32 --json 5<a.csv`;
    const { status, stdout, stderr } = limited(2, fit, cwd);
    expect(status, stderr).toBe(0);
    const { subjects, run, warnings } = JSON.parse(stdout);
    expect(subjects).toEqual(
      warpstatJson("rhythm fit a.csv", { cwd }).subjects,
    );
    expect(run.threads).toBeGreaterThan(1);
    expect(warnings.join()).toContain(`Only ${run.threads} of 32 threads`);
  });

  it("keeps the exit code and the message of bad input", () => {
    const { status, stderr } = limited(4, `"$NODE" "$CLI" rhythm fit no.csv`);
    expect([status, stderr]).toEqual([2, expect.stringContaining("no.csv")]);
  });

  it("names the flag with which a user's script runs", () => {
    const cwd = scratch({
      "own.mjs": `
        import { fitRhythms, simulateRhythms } from "${resolve("dist/rhythm.js")}";
        const { subjects } = await fitRhythms(simulateRhythms({ subjects: 2, days: 2 }));
        console.log(subjects[0].status);`,
    });
    const { stderr } = limited(4, `"$NODE" own.mjs`, cwd);
    const [, flag] = /^BackendError: .* start Node with (\S+)\.$/m.exec(stderr);
    expect(limited(4, `"$NODE" ${flag} own.mjs`, cwd).stdout).toBe("ok\n");
  });
});

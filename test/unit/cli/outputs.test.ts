import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { checkDestinations, inputsOf } from "../../../src/cli/destinations.js";
import { flagName } from "../../../src/data/options.js";
import { saveFile } from "../../../src/io/save.js";
import { CLI, scratch, warpstat } from "../../support/cli.js";

const commands = await Promise.all(
  fs.readdirSync("src/cli/commands").map(async (file) => {
    const name = file.replace(/\.ts$/, "");
    return (await import(`../../../src/cli/commands/${name}.ts`)).default;
  }),
);
const keysOf = ({ flags }, role) =>
  Object.keys(flags).filter((key) => flags[key].role === role);

const CURVES = `id,t,value\n${["a", "b"]
  .flatMap((id, k) =>
    Array.from({ length: 12 }, (_, t) => `${id},${t},${Math.sin(t + k)}\n`),
  )
  .join("")}`;

describe("no output replaces an input", () => {
  it("knows of each flag that names a file whether it is read or written", () => {
    for (const { name, flags } of commands)
      for (const [key, { placeholder = "", role, help }] of Object.entries(
        flags,
      )) {
        const isPath = /FILE|DIR/.test(placeholder);
        const isWritten = key === "out" || /^(also )?write /.test(help);
        expect(role, `${name} ${key}`).toBe(
          isPath ? (isWritten ? "output" : "input") : undefined,
        );
      }
  });

  it("for every pair of an input and an output, in every command", async () => {
    const folder = scratch({ "in.csv": "" });
    const input = join(folder, "in.csv");
    fs.symlinkSync(input, join(folder, "soft.csv"));
    fs.linkSync(input, join(folder, "hard.csv"));
    fs.symlinkSync(input, join(folder, "report.html"));
    const names = ["in.csv", "soft.csv", "hard.csv"];
    let pairs = 0;
    for (const command of commands) {
      const isAnalysis = (command.kind ?? "analysis") === "analysis";
      const reads = [...(isAnalysis ? [""] : []), ...keysOf(command, "input")];
      for (const read of reads)
        for (const written of new Set([
          "out",
          "report",
          ...keysOf(command, "output"),
        ])) {
          const name = written === "report" ? "report.html" : names[pairs % 3];
          const target = command.flags[written]?.holds
            ? folder
            : join(folder, name);
          const given = { [read]: input, [written]: target };
          const inputs = inputsOf(command, read ? "other.csv" : input, given);
          await expect(
            checkDestinations(command, given, inputs),
          ).rejects.toThrow(
            `is an input. Choose another name for ${flagName(written)}.`,
          );
          pairs++;
        }
    }
    expect(pairs).toBeGreaterThan(250);
  });

  it.each([
    "elastic distance other.csv --references in.csv --out in.csv",
    "elastic distance other.csv --references link.csv --out ./in.csv",
    "elastic distance linked --out in.csv",
    "rhythm fit - --fitted in.csv < in.csv",
    "elastic distance other.csv --references - --out link.csv < in.csv",
    "elastic distance /dev/stdin --out in.csv < in.csv",
    "elastic distance - --out in.csv < <(cat in.csv)",
    "merge in.csv --out link.csv",
  ])("%s", (line) => {
    const cwd = scratch({ "in.csv": CURVES, "other.csv": `${CURVES}\n` });
    if (line.startsWith("merge"))
      warpstat("rhythm fit other.csv --shard 1/1 --out in.csv", { cwd });
    const before = fs.readFileSync(join(cwd, "in.csv"));
    fs.symlinkSync("in.csv", join(cwd, "link.csv"));
    fs.mkdirSync(join(cwd, "linked"));
    fs.symlinkSync("../in.csv", join(cwd, "linked/cohort.csv"));
    const { status, stderr } = spawnSync(
      "bash",
      ["-c", `"${process.execPath}" "${CLI}" ${line}`],
      { cwd, encoding: "utf8" },
    );
    expect([status, stderr]).toEqual([2, expect.stringMatching(/is an input/)]);
    expect(fs.readFileSync(join(cwd, "in.csv"))).toEqual(before);
  });
});

it("takes .. in an output's path as the system does", () => {
  const cwd = scratch({ "in.csv": CURVES });
  fs.mkdirSync(join(cwd, "far/deep"), { recursive: true });
  fs.symlinkSync("far/deep", join(cwd, "link"));
  const fit = (out) =>
    warpstat(`bootstrap in.csv --replicates 20 --out ${out}`, { cwd });
  expect(fit("absent/../in.csv").stderr).toMatch(/no such file or folder/);
  expect(fit("far/../in.csv").stderr).toMatch(/is an input/);
  expect(fit("link/../in.csv").status).toBe(0);
  expect(fs.readFileSync(join(cwd, "far/in.csv"), "utf8")).toMatch(
    /^id,status/,
  );
  expect(fs.readFileSync(join(cwd, "in.csv"), "utf8")).toBe(CURVES);
});

describe("a replaced file", () => {
  it.each([0o600, 0o640, 0o666])("keeps the mode %i", async (mode) => {
    const path = join(scratch({ "fits.csv": "old" }), "fits.csv");
    fs.chmodSync(path, mode);
    await saveFile(path, [{ a: 1 }]);
    expect(fs.statSync(path).mode & 0o777).toBe(mode);
    expect(fs.readFileSync(path, "utf8")).toBe("a\n1\n");
  });

  it("stays a link, but is never a device", async () => {
    const folder = scratch({ "fits.csv": "old" });
    fs.symlinkSync("fits.csv", join(folder, "latest.csv"));
    await saveFile(join(folder, "latest.csv"), [{ a: 1 }]);
    expect(fs.readlinkSync(join(folder, "latest.csv"))).toBe("fits.csv");
    expect(fs.readFileSync(join(folder, "fits.csv"), "utf8")).toBe("a\n1\n");
    spawnSync("mkfifo", [join(folder, "pipe.csv")]);
    await expect(saveFile(join(folder, "pipe.csv"), [])).rejects.toThrow(
      /a device or a pipe/,
    );
  });
});

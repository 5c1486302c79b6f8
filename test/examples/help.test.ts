import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { exampleIn } from "../../scripts/release/example.js";
import { recordedOutputs } from "../../scripts/release/records.js";
import { warpstat } from "../support/cli.js";
import { userFolder } from "../support/examples.js";

const commands = readdirSync("src/cli/commands").map((file) =>
  file.replace(".ts", "").replace("-", " "),
);

/** test/release runs the examples of each release, and checks their reports. */
const recorded = recordedOutputs();
const isRunForARelease = (example) =>
  recorded.some(({ lines }) => example.every((line, i) => line === lines[i]));

it.each(commands)(
  "the example of `%s --help` runs, and gives a report",
  async (name) => {
    const help = warpstat(`${name} --help`).stdout;
    const lines = exampleIn(help);
    const example = lines.join("\n");
    expect(example).toContain(`warpstat ${name}`);
    if (isRunForARelease(lines)) return;
    const folder = userFolder();
    await folder.sh(example);
    if (example.endsWith("report.html")) {
      expect(readFileSync(join(folder.cwd, "report.html"), "utf8")).toContain(
        "<svg",
      );
    }
  },
);

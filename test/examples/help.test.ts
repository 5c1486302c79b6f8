import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { warpstat } from "../support/cli.js";
import { userFolder } from "../support/examples.js";

const commands = readdirSync("src/cli/commands").map((file) =>
  file.replace(".ts", "").replace("-", " "),
);

it.each(commands)(
  "the example of `%s --help` runs, and gives a report",
  async (name) => {
    const help = warpstat(`${name} --help`).stdout;
    const [, example] = help.split("\nExample:\n");
    expect(example).toContain(`warpstat ${name}`);
    const folder = userFolder();
    const hasReport = /^ +--report /m.test(help);
    await folder.sh(
      hasReport ? `${example.trimEnd()} --report report.html` : example,
    );
    if (hasReport) {
      expect(readFileSync(join(folder.cwd, "report.html"), "utf8")).toContain(
        "<svg",
      );
    }
  },
);

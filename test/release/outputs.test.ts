import { resolve } from "node:path";
import { expect, it } from "vitest";
import { brokenForms, formsIn } from "../../scripts/release/outputs.js";
import { recordedOutputs } from "../../scripts/release/records.js";
import { runLines } from "../../scripts/release/shell.js";
import { scratch } from "../support/cli.js";

it.each(recordedOutputs().map((run) => [run.command, run.version, run]))(
  "%s gives the fields, columns and files of release %s",
  async (_, __, { lines, files }) => {
    const folder = scratch();
    await runLines(resolve("."), folder, lines);
    // N.json and N.csv come from the N-th command.
    expect(brokenForms(files, formsIn(folder)), lines.join("\n")).toEqual([]);
  },
);

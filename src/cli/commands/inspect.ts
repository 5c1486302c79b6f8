import { defineCommand } from "../command.js";
import { COLUMN_FLAGS } from "../flags.js";
import { WEAR_FLAGS } from "../reading-flags.js";

export default defineCommand({
  name: "inspect",
  summary: "Show how a file will be read, and which commands suit it",
  kind: "inspection",
  flags: { ...COLUMN_FLAGS, ...WEAR_FLAGS },
  example: [
    "warpstat simulate rhythm --subjects 3 --days 2 --out cohort.csv",
    "warpstat inspect cohort.csv",
  ],
  async run({ options, input }) {
    const { inspectFile } = await import("../../io/inspect/inspect.js");
    const { summaryLines } = await import("../../io/inspect/words.js");
    const { Run } = await import("../../runtime/run.js");
    const { alignedRows, printable } = await import("../terminal.js");
    const run = new Run(options);
    const found = await inspectFile(input.file, input.options);
    found.warnings.forEach((warning) => run.warn(warning));
    const lines = summaryLines(found);
    const block = (title: string, body: string[]): string[] =>
      body.length > 0 ? ["", title, ...body.map((line) => `  ${line}`)] : [];
    return {
      result: run.finish(found),
      table: lines,
      shown: { table: [], columns: [] },
      summary: [
        ...lines.map(({ item, reading }) => `${item.padEnd(10)}${reading}`),
        ...block("The first rows", alignedRows(found.firstRows)),
        ...block("The first points, as read", alignedRows(found.firstPoints)),
        ...block("Commands that suit it", found.commands),
      ].map(printable),
    };
  },
});

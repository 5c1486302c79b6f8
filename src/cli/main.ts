#!/usr/bin/env node
/** The `warpstat` command: builds the parser from the files in commands/. */
import { Command as Parser, CommanderError, Option } from "commander";
import { version } from "../../package.json";
import { BackendError, InputError } from "../data/errors.js";
import { flagName } from "../data/options.js";
import { type Command, readsFile } from "./command.js";
import {
  choice,
  COVARIATE_ID_FLAG,
  type Flags,
  number,
  on,
  text,
} from "./flags.js";
import { LONG_RUN_FLAGS, SHARD_FLAG } from "./long-run-flags.js";
import { READING_FLAGS } from "./reading-flags.js";
import { restartIfLimited } from "./restart.js";

const EVERYWHERE: Flags = {
  backend: choice(["auto", "gpu", "cpu"], "where to compute (auto)"),
  precision: choice(
    ["auto", "f32", "f64"],
    "auto is f32, and f64 where needed",
  ),
  threads: number("N", "CPU threads (all cores)"),
  device: text("N|NAME", "an adapter from `warpstat devices`"),
  seed: number("N", "the seed of all random draws (1)"),
  out: text("FILE", "write here; the ending picks the format"),
  report: text("FILE.html", "also write a report with figures"),
  figures: text("DIR", "also write the report's figures as SVG files"),
  json: on("print the whole result as JSON"),
  quiet: on("no progress and no warnings"),
};
const COMPUTING = ["backend", "precision", "threads", "device"];
const REPORTING = ["report", "figures"];

/** Of the common flags: those that a kind of command lacks, and those that it ignores. */
const UNUSED: Record<
  NonNullable<Command["kind"]>,
  { lacks: string[]; ignores: string[] }
> = {
  analysis: { lacks: [], ignores: [] },
  simulation: { lacks: REPORTING, ignores: COMPUTING },
  calculation: { lacks: REPORTING, ignores: [] },
  information: { lacks: REPORTING, ignores: COMPUTING },
  inspection: { lacks: REPORTING, ignores: [...COMPUTING, "seed"] },
  service: {
    lacks: [...REPORTING, "precision", "seed", "out", "json"],
    ignores: [],
  },
  merge: { lacks: ["precision", "seed"], ignores: [] },
};

function addFlags(
  parser: Parser,
  flags: Flags,
  heading: string,
  hidden: string[] = [],
): void {
  for (const [key, { placeholder, help, parse }] of Object.entries(flags)) {
    const name = flagName(key).slice(2);
    const isNegative = !placeholder && !parse("", undefined, "");
    const syntax = placeholder
      ? `--${name} <${placeholder}>`
      : `--${isNegative ? "no-" : ""}${name}`;
    const option = new Option(syntax, help)
      .helpGroup(heading)
      .hideHelp(hidden.includes(key));
    if (placeholder)
      option.argParser((given, previous) =>
        parse(given, previous, `--${name}`),
      );
    parser.addOption(option);
  }
}

function addExample(parser: Parser, lines: string[]): void {
  parser.addHelpText("after", ["\nExample:", ...lines].join("\n  "));
}

function addCommand(root: Parser, command: Command): void {
  let parser = root;
  for (const word of command.name.split(" ")) {
    parser =
      parser.commands.find((known) => known.name() === word) ??
      parser.command(word);
  }
  const { kind = "analysis" } = command;
  parser.description(command.summary);
  if (readsFile(command))
    parser.argument(
      "<file>",
      "a file, a folder of them, or - for standard input",
    );
  if (kind === "merge")
    parser.argument("<shards...>", "the files that --shard wrote");
  const joining = "covariates" in command.flags && COVARIATE_ID_FLAG;
  const headings = Object.entries(command.headings ?? {});
  for (const [key, flag] of Object.entries({ ...command.flags, ...joining })) {
    const own = headings.find(([, keys]) => keys.includes(key));
    addFlags(parser, { [key]: flag }, own?.[0] ?? "Options:");
  }
  if (readsFile(command)) {
    const reading = Object.entries(READING_FLAGS).filter(
      ([name]) => !(name in command.flags),
    );
    addFlags(parser, Object.fromEntries(reading), "Reading options:");
  }
  if (kind === "analysis") {
    addFlags(
      parser,
      { ...LONG_RUN_FLAGS, ...(command.hasShards && SHARD_FLAG) },
      "Long runs:",
    );
  }
  const common = Object.entries(EVERYWHERE).filter(
    ([name]) => !(name in command.flags) && !UNUSED[kind].lacks.includes(name),
  );
  addFlags(
    parser,
    Object.fromEntries(common),
    "Common options:",
    UNUSED[kind].ignores,
  );
  addExample(parser, command.example);
  parser.action(async () => {
    const given = Object.entries(parser.opts()).filter(
      ([key]) => parser.getOptionValueSource(key) === "cli",
    );
    if (kind === "merge") {
      const { merge } = await import("./merging.js");
      return merge(parser.args, Object.fromEntries(given));
    }
    const { execute } = await import("./execute.js");
    await execute(command, parser.args[0] ?? "-", Object.fromEntries(given));
  });
}

async function main(): Promise<void> {
  if (restartIfLimited()) return;
  const root = new Parser("warpstat")
    .description("Statistics for curves, shapes, directions and frames.")
    .version(version)
    .exitOverride();
  const family = COMMAND_FILES.filter(
    (file) => file.split("-")[0] === process.argv[2],
  );
  const modules = await Promise.all(
    (family.length > 0 ? family : COMMAND_FILES).map(
      (file) => import(`./commands/${file}.ts`),
    ),
  );
  for (const module of modules) addCommand(root, module.default);
  addExample(root, [
    "warpstat simulate rhythm --subjects 20 --out cohort.csv",
    "warpstat rhythm fit cohort.csv",
  ]);
  for (const group of root.commands.filter(
    ({ commands }) => commands.length > 0,
  )) {
    group.description(group.commands.map((verb) => verb.name()).join(", "));
    const first: Command = modules.find((m) =>
      m.default.name.startsWith(`${group.name()} `),
    ).default;
    addExample(group, first.example);
  }
  await root.parseAsync();
}

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") process.stderr.write(`error: ${error.message}\n`);
  process.exit(error.code === "EPIPE" ? 0 : 1);
});

main().catch((error) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
    return;
  }
  const isExpected =
    error instanceof InputError || error instanceof BackendError;
  const showStack = !isExpected && process.env.WARPSTAT_DEBUG;
  process.stderr.write(`error: ${showStack ? error.stack : error.message}\n`);
  process.exitCode = error instanceof InputError ? 2 : 1;
});

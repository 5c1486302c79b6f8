/** Runs one parsed command. */
import { Summariser } from "../io/inspect/summariser.js";
import type { Sharding } from "../runtime/scale.js";
import type { Command, Output } from "./command.js";
import { checkDestinations, inputsOf } from "./destinations.js";
import { Input } from "./input.js";
import type { LongRun, LongRunFlags } from "./long-runs.js";
import { deliver, type Destinations, printWarnings } from "./output.js";
import { ProgressBar } from "./progress.js";

export type Given = Destinations & LongRunFlags & { covariates?: string };

const INTERRUPTED = 130;

/** `merging` holds the shards of an earlier run of this command. */
export async function execute(
  command: Command,
  file: string,
  flags: Given,
  merging?: Sharding,
  shardFiles: string[] = [],
): Promise<void> {
  const {
    out,
    report,
    figures,
    json,
    quiet,
    checkpoint,
    redis,
    shard,
    ...own
  } = flags;
  const inputs = new Set([...inputsOf(command, file, flags), ...shardFiles]);
  await checkDestinations(command, flags, inputs);
  const interrupt = new AbortController();
  const { signal } = interrupt;
  // A second signal ends the process at once.
  for (const name of ["SIGINT", "SIGTERM"])
    process.once(name, () => interrupt.abort());
  const bar = new ProgressBar();
  const common = {
    ...own,
    signal,
    listener:
      report || "out" in command.flags ? new Summariser(file) : undefined,
    onProgress: quiet ? undefined : bar.update.bind(bar),
  };
  const input = new Input(file, {
    ...common,
    onOpen: (path) => void inputs.add(path),
    ignoresClock: /^(elastic|shape) /.test(command.name),
    isRhythm:
      command.name === "inspect" ? undefined : /^rhythm /.test(command.name),
  });
  const notice = (message: string): void =>
    void (quiet || process.stderr.write(`${message}\n`));
  let longRun: LongRun | undefined;

  const run = (sharding?: Sharding): Promise<Output> => {
    const options = {
      ...common,
      ...longRun?.options,
      sharding,
      ...("redis" in command.flags && { redis }),
    };
    return command
      .run({ options, input, out: shard ? undefined : out, notice })
      .finally(() => bar.stop());
  };
  try {
    if ((checkpoint || redis || shard) && !("redis" in command.flags)) {
      longRun = new (await import("./long-runs.js")).LongRun(
        command,
        file,
        own,
      );
      await longRun.open(flags, signal, notice);
    }
    if (shard)
      return await longRun!.writeShard(shard, out!, input.warnings, run);
    const output = await run(merging);
    const { result } = output;
    if (result.run) result.run.seconds.read += input.seconds;
    result.warnings &&= [...new Set([...input.warnings, ...result.warnings])];
    await deliver(
      { ...output, report: output.report && input.withSummary(output.report) },
      flags,
      inputs,
      command.kind === "information" || command.kind === "inspection",
      signal,
    );
  } catch (error) {
    if (!signal.aborted) {
      // What a reader assumed may be the cause.
      if (!quiet) printWarnings([...input.warnings]);
      throw error;
    }
    process.stderr.write("Interrupted.\n");
    await longRun?.close();
    process.exit(INTERRUPTED);
  } finally {
    await longRun?.close();
  }
}

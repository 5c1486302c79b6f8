/** The commands of a build, their flags, and the values that those take. */
import { execFileSync } from "node:child_process";
import { join } from "node:path";

/** By command and then by flag, values that it accepts. A switch has none. */
export type CommandFlags = Record<string, Record<string, string[]>>;

/** Most flags are shared, so each is stored once, with the commands that have it. */
export type FlagRecord = { flag: string; takes: string[]; of: string[] }[];

export function flagsOf(root: string): CommandFlags {
  const probe = new URL("flags-probe.js", import.meta.url).href;
  const words = ["--import", probe, join(root, "dist/cli.js")];
  return JSON.parse(
    execFileSync(process.execPath, words, { encoding: "utf8" }),
  );
}

export function toFlagRecord(commands: CommandFlags): FlagRecord {
  const entries = new Map<string, FlagRecord[number]>();
  for (const [command, flags] of Object.entries(commands)) {
    for (const [flag, takes] of Object.entries(flags)) {
      const key = `${flag} ${takes}`;
      if (!entries.has(key)) entries.set(key, { flag, takes, of: [] });
      entries.get(key)!.of.push(command);
    }
  }
  return [...entries.keys()].sort().map((key) => entries.get(key)!);
}

export function brokenFlags(record: FlagRecord, today: CommandFlags): string[] {
  return record.flatMap(({ flag, takes, of }) =>
    of.flatMap((command) => {
      const now = today[command]?.[flag];
      if (!now) return [`${command} ${flag} is gone`];
      if (takes.length === 0 && now.length > 0)
        return [`${command} ${flag} now needs a value`];
      return takes
        .filter((value) => !now.includes(value))
        .map((value) => `${command} ${flag} refuses ${value}`);
    }),
  );
}

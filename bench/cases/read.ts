/** Reading long CSV files beside pandas, and how time and memory grow with size. */
import { existsSync, rmSync } from "node:fs";

import { readCurves } from "../../dist/io.js";
import { writeFiles } from "../../src/io/write.js";
import { cached, command, compare, note, peer, time } from "../harness.js";

const ROWS_A_SUBJECT = 10_000;

const count = (i: number): number => ((i * 7919) % 1013) * (i % 3);
const CELLS: Record<string, (minute: number) => string> = {
  counts: (i) => `${+(i / 60).toFixed(4)},${count(i)}`,
  "17-digit numbers": (i) => `${i / 60},${Math.sin(i)}`,
  "ISO stamps": (i) =>
    `${new Date(17e11 + 6e4 * i).toJSON().slice(0, 19)},${count(i)}`,
};

async function longFile(kind: string, millions: number): Promise<string> {
  const path = cached(`read-${kind.replaceAll(" ", "-")}-${millions}m.csv`);
  const block = Array.from(
    { length: ROWS_A_SUBJECT },
    (_, i) => `,${CELLS[kind](i)}\n`,
  );
  function* pieces(): Iterable<string> {
    yield "id,t,value\n";
    for (let id = 1; id <= (millions * 1e6) / ROWS_A_SUBJECT; id++)
      yield id + block.join(String(id));
  }
  if (!existsSync(path)) await writeFiles([[path, pieces()]]);
  return path;
}

export default async function run(): Promise<void> {
  for (const kind of Object.keys(CELLS)) {
    const millions = kind === "counts" ? 10 : 3;
    const path = await longFile(kind, millions);
    const theirs = peer("read.py", path)?.seconds;
    for (const threads of [undefined, 1]) {
      const ours = await time(() => readCurves(path, { threads }));
      const what = `${millions} million rows of ${kind}, ${threads ? "one thread" : "all threads"}`;
      compare(what, ours, "pandas.read_csv", theirs, threads ? undefined : 1);
    }
  }
  for (const millions of [10, 30, 100]) {
    const path = await longFile("counts", millions);
    const { seconds, megabytes } = command(
      "rhythm",
      "fit",
      path,
      "--model",
      "cosinor",
      "--backend",
      "cpu",
    );
    note(
      `read and fit ${millions} million rows`,
      `${((1000 * seconds) / millions).toFixed(0)} ns a row, ${megabytes.toFixed(0)} MB`,
    );
    if (millions > 10) rmSync(path);
  }
}

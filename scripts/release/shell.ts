/** Runs shell lines against a build, and keeps all that each command gives. */
import { execFile } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";

/**
 * The n-th `warpstat` call leaves its JSON in n.json and, unless it names an
 * --out, its table in n.csv. `table FILE` does the same for the library's reader.
 */
const PRELUDE = `
calls=0
warpstat() {
  calls=$((calls + 1))
  set -- "$@" --backend cpu
  case " $* " in
    *" --shard "*) "$NODE" "$CLI" "$@" ;;
    *" --out "*) "$NODE" "$CLI" "$@" --json > $calls.json ;;
    *) "$NODE" "$CLI" "$@" --json --out $calls.csv > $calls.json ;;
  esac
}
table() {
  calls=$((calls + 1))
  "$NODE" --input-type=module -e '
    const { readTable } = await import(process.env.IO);
    const plain = (_, x) => (ArrayBuffer.isView(x) ? [...x] : x);
    console.log(JSON.stringify(await readTable(process.argv[1]), plain));
  ' "$1" > $calls.json
}`;

export async function runLines(
  root: string,
  cwd: string,
  lines: string[],
): Promise<void> {
  const env = {
    ...process.env,
    NODE: process.execPath,
    CLI: join(root, "dist/cli.js"),
    IO: pathToFileURL(join(root, "dist/io.js")).href,
  };
  const script = [PRELUDE, ...lines].join("\n");
  await promisify(execFile)("bash", ["-eo", "pipefail", "-c", script], {
    cwd,
    env,
  });
}

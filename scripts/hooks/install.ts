/** Installs the commit hook in a checkout. It never fails an install, and replaces no other hook. */
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";

/** Worktrees share their hooks, and one may be on a commit without the script. */
const HOOK = `#!/bin/sh
script=scripts/hooks/format-staged.js
[ -f "$script" ] && [ -d node_modules/prettier ] || exit 0
exec node "$script"
`;

function git(...words: string[]): string {
  return spawnSync("git", words, { encoding: "utf8" }).stdout?.trim() ?? "";
}

// Without a .git of its own, this folder may lie in someone else's repository.
if (existsSync(".git") && !git("config", "core.hooksPath")) {
  const path = git("rev-parse", "--git-path", "hooks/pre-commit");
  try {
    if (path && !existsSync(path)) {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, HOOK, { mode: 0o755 });
    }
  } catch (error) {
    console.warn(`The commit hook was not installed: ${error}`);
  }
}

/* global console, process */
// The commit hook. It formats what is staged, in the index itself, so that changes
// which are not staged stay out of the commit, and nothing is ever stashed.
import { execFileSync, spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import * as prettier from "prettier";

const git = (words, options) =>
  execFileSync("git", words, {
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    ...options,
  });

/** Plain files that are added or changed: no links or submodules. */
function stagedFiles() {
  const list = git(
    "diff --cached --raw -z --no-abbrev --no-renames --diff-filter=AM".split(
      " ",
    ),
  );
  const entries = list.matchAll(/:\d+ (\d+) \w+ (\w+) \w\0([^\0]+)\0/g);
  return [...entries]
    .map(([, mode, blob, path]) => ({ mode, blob, path }))
    .filter(({ mode }) => mode.startsWith("100"));
}

function stage({ mode, path }, text) {
  const blob = git(["hash-object", "-w", "--stdin"], { input: text }).trim();
  const update = ["update-index", "--cacheinfo", mode, blob, path];
  git(update);
  // `git commit FILE` commits a passing index, while the lasting one waits in index.lock.
  if (!basename(process.env.GIT_INDEX_FILE ?? "").startsWith("next-index"))
    return;
  const lasting = join(
    git(["rev-parse", "--absolute-git-dir"]).trim(),
    "index.lock",
  );
  git(update, { env: { ...process.env, GIT_INDEX_FILE: lasting } });
}

/** Carries the formatting to the working file, unless it meets changes there. */
function updateWorkingFile(path, staged, formatted) {
  if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isFile()) return;
  const folder = fs.mkdtempSync(join(tmpdir(), "format-"));
  const [before, after] = [join(folder, "before"), join(folder, "after")];
  fs.writeFileSync(before, staged);
  fs.writeFileSync(after, formatted);
  const merged = spawnSync(
    "git",
    ["merge-file", "-p", "--", path, before, after],
    { maxBuffer: 2 ** 28 },
  );
  fs.rmSync(folder, { recursive: true });
  if (merged.status === 0) fs.writeFileSync(path, merged.stdout);
}

async function format(file) {
  const { path, blob } = file;
  const { inferredParser } = await prettier.getFileInfo(path, {
    ignorePath: [".gitignore", ".prettierignore"],
  });
  if (!inferredParser) return;
  const staged = git(["cat-file", "blob", blob]);
  const options = await prettier.resolveConfig(path, { editorconfig: true });
  const formatted = await prettier.format(staged, {
    ...options,
    filepath: path,
  });
  if (formatted === staged) return;
  stage(file, formatted);
  updateWorkingFile(path, staged, formatted);
}

for (const file of stagedFiles()) {
  await format(file).catch((error) => {
    console.error(`${file.path} cannot be formatted: ${error.message}`);
    process.exitCode = 1;
  });
}

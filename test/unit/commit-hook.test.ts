import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { join, resolve } from "node:path";
import { expect, it } from "vitest";
import { scratch } from "../support/cli.js";

const INSTALL = `"${resolve("node_modules/.bin/tsx")}" "${resolve("scripts/hooks/install.ts")}"`;
const LINK = `ln -s "${resolve("node_modules")}" node_modules`;

/** A shell that sees none of the user's own Git settings. */
function shellIn(cwd) {
  const env = { PATH: process.env.PATH, HOME: cwd, GIT_CONFIG_NOSYSTEM: "1" };
  return (code) =>
    execFileSync("bash", ["-ec", code], {
      cwd,
      env,
      encoding: "utf8",
      stdio: "pipe",
    });
}

/** A linked worktree of a repository with the hook. */
function worktree() {
  const root = scratch({
    ".gitignore": "node_modules\nlinked\n",
    ".prettierignore": "kept.ts\n",
  });
  fs.cpSync("scripts/hooks", join(root, "scripts/hooks"), { recursive: true });
  shellIn(root)(`
    echo '{ "type": "module" }' > package.json
    git init -q; git config user.name test; git config user.email test@example.org
    ${INSTALL}
    git add .; git commit -qm start; git worktree add -q linked; cd linked; ${LINK}`);
  return shellIn(join(root, "linked"));
}

it("formats what is staged, and leaves the rest out of the commit", () => {
  const sh = worktree();
  sh(`
    printf 'a( 1 )\\nb();\\nc();\\n' > apart.ts
    echo 'a( 1 )' | tee 'a whole.ts' clash.ts kept.ts
    git add .
    echo 'd( 2 )' >> apart.ts; echo 'a( 3 )' > clash.ts
    git commit -qm staged`);
  expect(sh("git show HEAD:apart.ts 'HEAD:a whole.ts' HEAD:kept.ts")).toBe(
    "a(1);\nb();\nc();\na(1);\na( 1 )\n",
  );
  expect(sh("git show HEAD:clash.ts")).toBe("a(1);\n");
  expect(sh("cat apart.ts clash.ts")).toBe(
    "a(1);\nb();\nc();\nd( 2 )\na( 3 )\n",
  );
  expect(sh("git status --porcelain")).toBe(" M apart.ts\n M clash.ts\n");

  sh("git commit -qm named clash.ts");
  expect(sh("git status --porcelain")).toBe(" M apart.ts\n");
  sh("git commit -qam all");
  expect(sh("git status --porcelain; git show HEAD:apart.ts")).toBe(
    "a(1);\nb();\nc();\nd(2);\n",
  );
  expect(() => sh("echo 'a(' > clash.ts; git commit -qam bad")).toThrow(
    /clash.ts cannot be formatted/,
  );
});

it("installs nothing in a repository around the package, or over another hook", () => {
  const sh = shellIn(scratch());
  sh(`git init -q --template=; mkdir inner; cd inner; ${INSTALL}`);
  expect(sh("ls .git")).not.toContain("hooks");
  sh(`mkdir .git/hooks; echo mine > .git/hooks/pre-commit; ${INSTALL}`);
  expect(sh("cat .git/hooks/pre-commit")).toBe("mine\n");
});

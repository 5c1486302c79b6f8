// Every block fenced as `sh` or `js` runs, in order, in one folder for each page.
// Blocks that cannot (installing, Slurm) are fenced as `bash` or `ts`.
import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { userFolder } from "../support/examples.js";

const pages = readdirSync("docs", { recursive: true })
  .filter((file) => file.endsWith(".md"))
  .map((file) => `docs/${file}`);

const withExamples = ["README.md", ...pages]
  .map((page) => ({
    page,
    blocks: [
      ...readFileSync(page, "utf8").matchAll(/^```(sh|js)\n(.*?)^```/gms),
    ],
  }))
  .filter(({ blocks }) => blocks.length > 0);

it.each(withExamples)("the examples of $page run", async ({ blocks }) => {
  const folder = userFolder();
  for (const [, language, code] of blocks) {
    const { stdout } = await folder[language](code);
    expect(stdout).not.toMatch(/\b(NaN|undefined)\b/);
  }
});

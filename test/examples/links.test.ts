import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";

const pages = readdirSync("docs")
  .filter((file) => file.endsWith(".md"))
  .map((file) => `docs/${file}`);

const anchorsOf = (page) =>
  [...readFileSync(page, "utf8").matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

it("has no dead link between pages", () => {
  for (const page of ["README.md", "CONTRIBUTING.md", ...pages]) {
    const links = readFileSync(page, "utf8").matchAll(
      /\]\(([\w./-]+\.\w+)(?:#([\w-]+))?\)/g,
    );
    for (const [, file, anchor] of links) {
      const target = join(dirname(page), file);
      expect(existsSync(target), `${page}: ${file}`).toBe(true);
      if (anchor) expect(anchorsOf(target), page).toContain(anchor);
    }
  }
});

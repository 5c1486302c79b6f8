// What an entry point exports is promised for good, so each change to the
// lists in test/surface is deliberate. Add to them with `npm test -- -u`.
import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";

it.each(readdirSync("src/entries"))(
  "%s exports what is listed",
  async (file) => {
    const lists = readFileSync(`src/entries/${file}`, "utf8").matchAll(
      /^export (?:type )?\{([^}]*)\}/gm,
    );
    const names = [...lists]
      .flatMap(([, list]) => list.split(","))
      .map((name) => name.trim().split(" ").at(-1))
      .filter(Boolean);
    const built = await import(
      /* @vite-ignore */ `../../dist/${file.replace(".ts", ".js")}`
    );
    expect(names).toEqual(expect.arrayContaining(Object.keys(built)));
    await expect(`${names.sort().join("\n")}\n`).toMatchFileSnapshot(
      `../surface/${file.replace(".ts", ".txt")}`,
    );
  },
);

/** EM on 8,080 rows of 4 angles, and torus PCA of 20,000 rows of 7. */
import { readTable } from "../../dist/io.js";
import {
  fitTorusPca,
  fitWrappedNormal,
  simulateTorusPca,
} from "../../dist/torus.js";
import { compare, engines, realData, time } from "../harness.js";

export default async function run(): Promise<void> {
  const file = realData("data/protein-isoleucine/angles.csv");
  const table = file && (await readTable(file));
  const { rows } = simulateTorusPca({ count: 20_000, dimension: 7 });
  for (const { name, engine } of engines) {
    if (table) {
      const ours = await time(() =>
        fitWrappedNormal(table, { engine, windings: 2 }),
      );
      compare(
        `isoleucine by EM, ${name}`,
        ours,
        "EM in NumPy (recorded)",
        1.21,
      );
    }
    const ours = await time(
      () => fitTorusPca(rows, { engine, components: 2 }),
      1,
    );
    compare(`torus PCA with its four rules, ${name}`, ours, "", undefined);
  }
}

/** The Fourier surfaces with their bandwidth search, and growth with the number of surfaces. */
import { readSurfaces } from "../../dist/io.js";
import {
  fitSparseSurfaces,
  predictSurfaces,
  simulateSurfaces,
} from "../../dist/sparse.js";
import { compare, engines, realData, time } from "../harness.js";

export default async function run(): Promise<void> {
  const file = realData("reference/sparse-surfaces/fourier-input.csv");
  const fourier = file ? await readSurfaces(file) : simulateSurfaces();
  const pool = simulateSurfaces({ subjects: 1000 });
  for (const { name, engine } of engines) {
    const options = { engine, center: false };
    const ours = await time(() => fitSparseSurfaces(fourier, options));
    compare(
      `Fourier surfaces with search and 20 refits, ${name}`,
      ours,
      "the authors' R (recorded)",
      16.12,
      30,
    );
    const fit = await fitSparseSurfaces(fourier, options);
    const bands = await time(
      () => predictSurfaces(fit, fourier.slice(0, 10), { engine }),
      1,
    );
    compare(`bands of 10 surfaces, ${name}`, bands, "", undefined);
    for (const size of [10_000, 100_000]) {
      const many = Array.from({ length: size }, (_, id) => ({
        ...pool[id % pool.length],
        id,
      }));
      const started = performance.now();
      await fitSparseSurfaces(many, options);
      compare(
        `${size} surfaces, ${name}`,
        (performance.now() - started) / 1000,
        "",
        undefined,
      );
    }
  }
}

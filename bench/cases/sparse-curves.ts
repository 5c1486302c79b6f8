/** Sparse curves beside the authors' R code, and as the cohort grows. */
import { readCurves } from "../../dist/io.js";
import { fitSparseCurves } from "../../dist/sparse.js";
import {
  cached,
  command,
  compare,
  engines,
  note,
  realData,
  time,
} from "../harness.js";

/** CPU seconds of github.com/caojiguo/SOAP (June 2021) for three components, measured once. */
const AUTHORS_SECONDS = 5.48;

export default async function (): Promise<void> {
  const file = realData("data/cd4-macs/curves.csv");
  const men = file ? await readCurves(file) : undefined;
  for (const { name, engine } of engines) {
    if (!men) break;
    const paper = { engine, components: 3, penalty: [1e4, 1e2, 1e4] };
    compare(
      `CD4, three components, ${name}`,
      await time(() => fitSparseCurves(men, { ...paper, domain: [0, 6] }), 7),
      "the authors' code (stored)",
      AUTHORS_SECONDS,
      30,
    );
    const seconds = await time(() => fitSparseCurves(men, { engine }), 1);
    note(
      `CD4, all chosen automatically, ${name}`,
      `${seconds.toPrecision(3)} s`,
    );
  }
  for (const subjects of [10_000, 100_000]) {
    const visits = cached(`visits-${subjects}.csv`);
    command(
      "simulate",
      "sparse-curves",
      "--subjects",
      `${subjects}`,
      "--out",
      visits,
    );
    const flags = "--components 2 --penalty 1e6 --out".split(" ");
    const { seconds, megabytes } = command(
      "sparse",
      "curves",
      visits,
      ...flags,
      cached("curves.npy"),
    );
    note(
      `${subjects} subjects, two components, the whole command`,
      `${seconds.toPrecision(3)} s, ${Math.round(megabytes)} MB`,
    );
  }
}

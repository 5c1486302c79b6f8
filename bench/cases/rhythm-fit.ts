/** Extended cosinors of 1,000 subjects with 7 days of minutes. */
import { existsSync } from "node:fs";
import { readCurves } from "../../dist/io.js";
import { fitRhythms } from "../../dist/rhythm.js";
import { median } from "../../src/numerics/summaries.js";
import {
  cached,
  command,
  compare,
  engines,
  note,
  peer,
  peerPackage,
  time,
} from "../harness.js";

const SUBJECTS = 1000;
const OMEGA = (2 * Math.PI) / 24;

/** The peers neither clean nor refit by day, so the ratios leave both out. */
const PLAIN = { clean: "none", errors: "textbook" } as const;
const PLAIN_FLAGS = ["--clean", "none", "--errors", "textbook"];

type Fitter = {
  levenbergMarquardt(data: object, model: unknown, options: object): unknown;
};

/** Seconds a subject. It has no analytic Jacobian, and is given a good start. */
async function mlLevenbergMarquardt(
  t: Float64Array,
  counts: Float64Array,
): Promise<number | undefined> {
  const library = await peerPackage<Fitter>("ml-levenberg-marquardt");
  const model =
    ([m, a, alpha, beta, phi]: number[]) =>
    (hours: number): number =>
      m + a / (1 + Math.exp(beta * (alpha - Math.cos(OMEGA * (hours - phi)))));
  const data = { x: [...t], y: [...counts].map(Math.log1p) };
  const options = {
    initialValues: [1, 4, 0, 2, 15],
    maxIterations: 10,
    gradientDifference: 1e-6,
  };
  return (
    library && time(() => library.levenbergMarquardt(data, model, options))
  );
}

export default async function run(): Promise<void> {
  const file = cached("cohort-1000.csv");
  if (!existsSync(file))
    command("simulate", "rhythm", "--subjects", `${SUBJECTS}`, "--out", file);
  const scipy = peer<{ read: number; fit: number; rss: number[] }>(
    "rhythm.py",
    file,
  );
  const minpack = peer("rhythm.R", file, 50 * 10_080);

  const runs = [1, 2, 3].map(() =>
    command("rhythm", "fit", file, "--backend", "cpu", ...PLAIN_FLAGS),
  );
  const whole = median(runs.map(({ seconds }) => seconds));
  compare(
    "whole command, CPU",
    whole,
    "pandas and SciPy",
    scipy && scipy.read + scipy.fit,
    4,
  );
  note(
    "peak memory",
    `${Math.max(...runs.map(({ megabytes }) => megabytes)).toFixed(0)} MB (target 500)`,
  );

  const cohort = await readCurves(file);
  const ml = await mlLevenbergMarquardt(cohort[0].t, cohort[0].value);
  for (const { name, engine } of engines) {
    const ours = await time(() => fitRhythms(cohort, { ...PLAIN, engine }), 7);
    const cleaned = await time(
      () => fitRhythms(cohort, { errors: "textbook", engine }),
      5,
    );
    const whole = await time(() => fitRhythms(cohort, { engine }), 5);
    note(
      `fitting, ${name}, with cleaning; and with errors from days too`,
      `${(cleaned / ours).toFixed(2)} and ${(whole / ours).toFixed(2)} times as long`,
    );
    compare(`fitting, ${name}`, ours, "SciPy", scipy?.fit, 15);
    compare(
      `fitting, ${name}`,
      ours,
      "minpack.lm (from 50 subjects)",
      minpack && SUBJECTS * minpack.each,
    );
    compare(
      `fitting, ${name}`,
      ours,
      "ml-levenberg-marquardt (from 1 subject)",
      ml && SUBJECTS * ml,
    );
  }
  if (!scipy) return;
  const { subjects } = await fitRhythms(cohort, PLAIN);
  const worse = subjects.filter(
    ({ rss }, i) => rss! > scipy.rss[i] * (1 + 1e-6),
  );
  note(
    "subjects with a higher RSS than SciPy's, where its minimum is not negative",
    `${worse.length}`,
  );
}

/** The circadian model: the paper's simulation, and the cost of a sweep by size. */
import { writeFileSync } from "node:fs";
import { regressRhythms, simulateCircadian } from "../../dist/rhythm.js";
import {
  cached,
  command,
  compare,
  engines,
  note,
  peer,
  time,
} from "../harness.js";

const PAPER = {
  transform: "none",
  standardize: false,
  subjectEffects: "none",
} as const;
/** Subjects and days. */
const SIZES = [
  [100, 2],
  [100, 30],
  [1000, 2],
  [10_000, 2],
];
/** Iterations that rstan is timed on, and the fewest that could give an ESS of 400. */
const [TIMED, NEEDED] = [20, 1000 + 200];

/** Seconds for two chains with the paper's warm-up, were every draw independent. */
function stanSeconds({
  curves,
  covariates,
  truth,
}: ReturnType<typeof simulateCircadian>): number | undefined {
  const x = covariates.map(({ id, ...row }) => [1, ...Object.values(row)]);
  const each = (value: number): number[] => curves.map(() => value);
  const [a, phi] = ["amplitude", "acrophase"].map((target) =>
    truth
      .filter((effect) => effect.target === target)
      .map(({ value }) => value + 0.1 * Math.sign(value)),
  );
  const t = [...curves[0].t];
  const data = {
    n: x.length,
    q: a.length,
    epochs: t.length,
    x,
    t,
    y: curves.map(({ value }) => [...value]),
  };
  const start = {
    ...{ psiA: a, psiPhi: phi, radiusA: 1.8, radiusPhi: 1.91 },
    ...{
      logM: each(1.1),
      logBeta: each(2.3),
      alpha: each(-0.3),
      sigma: each(0.5),
    },
    ...{ meanM: 1.1, meanBeta: 2.3, sdM: 0.2, sdBeta: 0.1 },
  };
  const file = cached("circadian.json");
  writeFileSync(file, JSON.stringify({ data, start, watched: ["etaA[1]"] }));
  const stan = peer("stan.R", "circadian", file, 2, TIMED - 5, 5);
  if (stan)
    note(
      "rstan's gradients an iteration",
      (stan.gradients / 2 / TIMED).toFixed(0),
    );
  return stan && (stan.seconds * NEEDED) / TIMED;
}

/** Peak memory of the whole command, which streams the file. */
function memory(): void {
  const [cohort, people] = [cached("circadian.csv"), cached("people.csv")];
  for (const [subjects, days] of SIZES) {
    const size = `--subjects ${subjects} --epochs ${288 * days}`;
    const files = `--out ${cohort} --save-covariates ${people}`;
    command(...`simulate circadian ${size} ${files}`.split(" "));
    const brief = "--transform none --chains 2 --warmup 10 --draws 10";
    const { megabytes } = command(
      ...`rhythm regress ${cohort} --covariates ${people} ${brief}`.split(" "),
    );
    note(`${subjects} subjects x ${days} days`, `${megabytes.toFixed(0)} MB`);
  }
}

export default async function run(): Promise<void> {
  memory();
  const paper = simulateCircadian();
  const stan = stanSeconds(paper);
  for (const { name, engine } of engines) {
    let verdict = "";
    const seconds = await time(async () => {
      const options = { ...PAPER, engine, warmup: 300, draws: 500 };
      const { effects } = await regressRhythms(
        paper.curves,
        paper.covariates,
        options,
      );
      const real = effects.filter((_, j) => paper.truth[j].value !== 0);
      const rhat = Math.max(...real.map((effect) => effect.rhat!));
      const ess = Math.min(...real.map((effect) => effect.ess!));
      verdict = `R-hat ${rhat.toFixed(3)} (target 1.01), ESS ${ess.toFixed(0)} (target 400)`;
    });
    compare(
      `the paper's simulation, ${name}`,
      seconds,
      `rstan (from ${TIMED} iterations)`,
      stan,
      100,
    );
    note("its worst non-zero effect", verdict);

    for (const [subjects, days] of SIZES) {
      const { curves, covariates } = simulateCircadian({
        subjects,
        epochs: 288 * days,
      });
      const sweeps = 3e5 / subjects;
      const secondsFor = async (warmup: number): Promise<number> => {
        const options = {
          engine,
          transform: "none" as const,
          chains: 2,
          warmup,
          draws: 2,
        };
        return (await regressRhythms(curves, covariates, options)).run.seconds
          .compute;
      };
      // The difference leaves out the folding and the summaries.
      const fixed = await secondsFor(0);
      const each =
        (1e6 * ((await secondsFor(sweeps)) - fixed)) / (sweeps * subjects);
      note(
        `a sweep of ${subjects} subjects x ${days} days, ${name}`,
        `${each.toFixed(1)} microseconds a subject`,
      );
    }
  }
}

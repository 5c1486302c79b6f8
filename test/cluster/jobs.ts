import { scratch, warpstat } from "../support/cli.js";

/** One of each kind of long run: how to make its input, and the command. */
export const JOBS = {
  rhythms: [
    "simulate rhythm --subjects 30 --days 2 --epoch 120",
    "rhythm fit in.csv --bootstrap 400",
  ],
  "least squares": [
    "simulate lsq --subjects 60 --points 200",
    "lsq in.csv --model a*exp(-b*t) --start a=1,b=1 --bootstrap 400",
  ],
  distances: [
    "simulate elastic --subjects 260 --points 30",
    "elastic distance in.csv",
  ],
  neighbours: [
    "simulate elastic --subjects 260 --points 30",
    "elastic distance in.csv --neighbours 3",
  ],
  chains: [
    "simulate rhythm --subjects 8 --days 1 --epoch 1200",
    "rhythm regress in.csv --formula 1 --warmup 150 --draws 150",
  ],
  "traced chains": [
    "simulate rhythm --subjects 4 --days 1 --epoch 3600",
    "rhythm regress in.csv --formula 1 --sampler nuts --warmup 30 --draws 30",
  ],
};

export function prepare(name) {
  const [cwd, [simulate, command]] = [scratch(), JOBS[name]];
  warpstat(`${simulate} --out in.csv`, { cwd });
  return { cwd, command };
}

/** The marginal likelihood, and its maximum from several starts. */
import { InputError } from "../../../data/errors.js";
import { solveSystems } from "../../../kernels/shape/cholesky.js";
import { Random, streamKey } from "../../../numerics/random.js";
import { dot, indexOfLeast, range } from "../../../numerics/summaries.js";
import type { Precision } from "../../../runtime/job.js";
import type { Run } from "../../../runtime/run.js";
import { minimiseAll } from "../minimise.js";
import {
  denseSensitivities,
  gradientOf,
  type Sensitivities,
} from "./gradient.js";
import { diagonalise, gridSensitivities, sharedGrid } from "./kronecker.js";
import { type Part, type Process, systemOf } from "./process.js";
import { blocksOf, parametersAt, sharesOf } from "./space.js";
import type { OutlineOptions } from "./types.js";

export interface Fitted extends Process {
  logLik: number;
  converged: boolean;
  iterations: number;
  atBound: string[];
}

/** With -Infinity for a singular covariance. The slopes are there only if they were asked for. */
interface Evaluated {
  logLik: number;
  slopes?: Sensitivities;
}

/** Shared grids are diagonalised on the host. The rest are one batch of factorisations. */
async function evaluate(
  run: Run,
  processes: Process[],
  precision: Precision,
  wantsSlopes = false,
): Promise<Evaluated[]> {
  const results = new Array<Evaluated>(processes.length);
  const dense: number[] = [];
  for (const [i, process] of processes.entries()) {
    const grid = sharedGrid(process);
    if (!grid) {
      dense.push(i);
      continue;
    }
    const found = diagonalise(process, grid);
    results[i] = {
      logLik: found.logLik,
      slopes: wantsSlopes ? gridSensitivities(found) : undefined,
    };
    await run.breathe();
  }
  const systems = dense.map((i) => systemOf(processes[i], [], wantsSlopes));
  await solveSystems(run, systems, precision, (solved, k) => {
    const process = processes[dense[k]];
    const { y } = process;
    results[dense[k]] = solved
      ? {
          logLik:
            -(dot(y, solved.solution(0)) + y.length * Math.log(2 * Math.PI)) /
              2 -
            solved.logDet,
          slopes: wantsSlopes ? denseSensitivities(process, solved) : undefined,
        }
      : { logLik: -Infinity };
  });
  return results;
}

/** Each start is the best of this many random points. */
const SCREENED = 3;

export async function fitParts(
  run: Run,
  parts: Part[],
  ids: string[],
  starts: number,
  options: OutlineOptions,
): Promise<Fitted[]> {
  const given = options.parameters && [options.parameters].flat();
  if (given && given.length !== 1 && given.length !== parts.length)
    throw new InputError(
      `Option parameters has ${given.length} sets, and this model has ${parts.length} fits. Give one set, or one for each fit.`,
    );
  const spaces = parts.map((part, p) =>
    blocksOf(part, options, given && (given[p] ?? given[0] ?? {})),
  );
  const processAt = (p: number, x: number[]): Process => ({
    ...parts[p],
    parameters: parametersAt(spaces[p], x),
  });
  let best = parts.map(() => ({
    x: [] as number[],
    converged: true,
    iterations: 0,
  }));
  if (!options.parameters) {
    const drawn = parts.flatMap(({ curves }, p) => {
      const random = new Random(
        streamKey(run.seed, "outline starts", ids[curves[0]]),
      );
      return range(starts * SCREENED).map(() =>
        spaces[p].flatMap((block) => block.start(random)),
      );
    });
    const screen = await evaluate(
      run,
      drawn.map((x, i) => processAt(Math.floor(i / (starts * SCREENED)), x)),
      run.precision,
    );
    const chosen = range(parts.length * starts).map(
      (i) =>
        drawn[
          i * SCREENED +
            indexOfLeast(
              screen
                .slice(i * SCREENED, (i + 1) * SCREENED)
                .map(({ logLik }) => -logLik),
            )
        ],
    );
    const minima = await minimiseAll(
      run,
      chosen,
      async (points, searches) => {
        const owners = searches.map((i) => Math.floor(i / starts));
        const processes = points.map((x, i) => processAt(owners[i], x));
        const found = await evaluate(run, processes, run.finePrecision, true);
        return found.map(({ logLik, slopes }, i) => {
          const n = processes[i].y.length;
          const gradient = slopes
            ? gradientOf(processes[i], spaces[owners[i]], points[i], slopes)
            : points[i].map(() => NaN);
          return { value: -logLik / n, gradient: gradient.map((g) => -g / n) };
        });
      },
      { tolerance: 1e-9, noise: 1e-11, maxIterations: options.maxIterations },
    );
    best = parts.map(() =>
      minima.splice(0, starts).reduce((a, b) => (b.value < a.value ? b : a)),
    );
  }
  const processes = best.map(({ x }, p) => processAt(p, x));
  return (await evaluate(run, processes, run.finePrecision)).map(
    ({ logLik }, p) => {
      if (!Number.isFinite(logLik))
        throw new InputError(
          `The covariance of subject ${ids[parts[p].curves[0]]} is singular. Raise option noise.`,
        );
      const { x, converged, iterations } = best[p];
      const shares = sharesOf(spaces[p], x);
      const atBound = spaces[p]
        .filter((block, b) => block.isAtBound?.(shares[b]))
        .map(({ name }) => name);
      return { ...processes[p], logLik, converged, iterations, atBound };
    },
  );
}

import {
  bootstrap,
  distribution,
  listDevices,
  parameter,
  type Result,
  type RunOptions,
  sample,
} from "warpstat";
import { elasticDistances, simulateElastic } from "warpstat/elastic";
import { fitRhythms, simulateRhythms } from "warpstat/rhythm";
import type { Context } from "./context.js";

export interface Timing extends Result {
  kernel: string;
  job: string;
  cpuSeconds: number;
  /** Null without a GPU, and for a software adapter, whose time says nothing of GPUs. */
  gpuSeconds: number | null;
  /** The largest difference between the answers, over the largest answer. */
  difference: number | null;
}

type Work = (options: RunOptions) => Promise<[Result, number[]]>;

const KERNELS: Record<string, (size: number) => [string, Work]> = {
  "least squares"(size) {
    const cohort = simulateRhythms({
      subjects: 10 * size,
      days: 1,
      epoch: size > 1 ? 60 : 600,
    });
    const work: Work = (options) =>
      fitRhythms(cohort, options).then((fit) => [
        fit,
        fit.subjects.map(({ rss }) => rss!),
      ]);
    return [`${cohort.length} extended cosinors`, work];
  },
  bootstrap(size) {
    const data = [
      { value: Float64Array.from({ length: 5000 }, (_, i) => Math.sin(i * i)) },
    ];
    const replicates = 500 * size;
    const work: Work = (options) =>
      bootstrap(data, { ...options, replicates }).then((fit) => [
        fit,
        [fit.subjects[0].low!, fit.subjects[0].high!],
      ]);
    return [`${replicates} replicates of a mean of 5000`, work];
  },
  elastic(size) {
    const { curves } = simulateElastic({
      subjects: Math.round(10 * Math.sqrt(3 * size)),
      points: size > 1 ? 101 : 21,
    });
    const work: Work = (options) =>
      elasticDistances(curves, options).then((fit) => [
        fit,
        fit.amplitude.flatMap((row) => [...row]),
      ]);
    return [`all pairs of ${curves.length} curves`, work];
  },
  MCMC(size) {
    const chains = 16 * size;
    const work: Work = async (options) => {
      const fit = await sample(
        {
          parameters: { x: parameter.real(8) },
          logDensity: ({ x }) => distribution.normal(x, 10, 1),
        },
        {},
        { ...options, chains, warmup: 100, draws: 100 },
      );
      return [fit, fit.parameters.map(({ mean }) => mean)];
    };
    return [`${chains} NUTS chains in 8 dimensions`, work];
  },
};

/** The first run compiles; the second is timed. */
async function timed(
  work: Work,
  options: RunOptions,
): Promise<{ seconds: number; result: Result; answer: number[] }> {
  await work(options);
  const started = performance.now();
  const [result, answer] = await work(options);
  return { seconds: (performance.now() - started) / 1000, result, answer };
}

export async function runBenchmark(
  size: number,
  { options, update }: Context<Timing>,
): Promise<void> {
  const [adapter] =
    options.backend === "cpu" ? [] : (await listDevices()).adapters;
  for (const [kernel, prepare] of Object.entries(KERNELS)) {
    const [job, work] = prepare(adapter?.software ? 1 : size);
    const cpu = await timed(work, { ...options, backend: "cpu" });
    const gpu = adapter && (await timed(work, { ...options, backend: "gpu" }));
    const largest = (numbers: number[]): number =>
      numbers.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
    update({
      kernel,
      job,
      cpuSeconds: cpu.seconds,
      gpuSeconds: gpu && !adapter.software ? gpu.seconds : null,
      difference: gpu
        ? largest(gpu.answer.map((x, i) => x - cpu.answer[i])) /
          largest(cpu.answer)
        : null,
      run: (gpu ?? cpu).result.run,
      warnings: adapter?.software
        ? [
            "This adapter is software, so only small jobs ran, and its times are left out.",
          ]
        : [],
    });
  }
}

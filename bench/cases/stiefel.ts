/** The frame methods. Peers' figures are CPU seconds recorded with the reference values, not rerun. */
import { readMatrices, readObservations, readTable } from "../../dist/io.js";
import * as stiefel from "../../dist/stiefel.js";
import { textsIn } from "../../src/data/table.js";
import { compare, engines, note, realData, time } from "../harness.js";

type Options = { engine: (typeof engines)[0]["engine"] };
type Fit = { parameters: { ess: number | null }[] };

/** Seconds for each effective draw of the worst of the first parameters. */
async function perDraw(
  fit: () => Promise<Fit>,
  count: number,
  runs = 3,
): Promise<number> {
  let ess = 0;
  const seconds = await time(async () => {
    ess = Math.min(
      ...(await fit()).parameters.slice(0, count).map((each) => each.ess ?? 0),
    );
  }, runs);
  return seconds / ess;
}

async function simulated(name: string, options: Options): Promise<void> {
  const { frames } = await stiefel.simulateFrames({
    count: 28,
    concentration: [16, 6],
  });
  const sweeps = await time(() =>
    stiefel.fitLangevin(frames, {
      ...options,
      chains: 4,
      warmup: 500,
      draws: 2000,
    }),
  );
  compare(
    `Langevin, 100 sweeps (from 10,000), ${name}`,
    sweeps / 100,
    "the authors' R (recorded)",
    8.677,
    30,
  );
  const band = await stiefel.simulateFrames({ design: "mobius", count: 1000 });
  compare(
    `Moebius embedding, ${name}`,
    await time(() => stiefel.reduceFrames(band.frames, options)),
    "PSC (recorded)",
    8.18,
    30,
  );
  const { rows } = await stiefel.simulateSpiked({
    variables: 50,
    count: 100,
    spikes: [5, 3, 1.5],
  });
  const pca = await perDraw(
    () => stiefel.fitBayesianPca(rows, { ...options, components: 3 }),
    4,
  );
  compare(
    `PCA 50 x 3, an effective draw, ${name}`,
    pca,
    "Stan (recorded)",
    17 / 184,
    30,
  );
  const axes = await stiefel.simulateFrames({
    design: "bingham",
    columns: 1,
    concentration: [10, 6],
  });
  note(
    `Bingham, ${name}`,
    `${(1 / (await perDraw(() => stiefel.fitBingham(axes.frames, options), 2))).toFixed(0)} ESS a second`,
  );
  const periods = await stiefel.simulateSpiked({
    design: "dynamic",
    variables: 30,
    times: 10,
    count: 20,
  });
  const dynamic = await perDraw(
    () =>
      stiefel.fitDynamicCovariance(periods.rows, {
        ...options,
        periods: periods.groups,
        rank: 2,
        chains: 2,
        warmup: 300,
        draws: 300,
      }),
    2,
    1,
  );
  note(
    `dynamic covariance 10 x 30 x 2, ${name}`,
    `${(1 / dynamic).toFixed(0)} ESS a second`,
  );
  const [start, fixed] = [10, 3].map(
    (n) =>
      stiefel.sampleUniformFrames({ rows: n, columns: 1 }, { count: 1 })[0],
  );
  const model = {
    start,
    fixed,
    omega: start.map((_, i) => start.map((_, j) => (i === j ? 0.1 : 0))),
    concentration: [50],
  };
  const series = Array.from({ length: 50 }, (_, seed) =>
    stiefel.simulateFrameSeries(model, { seed }),
  );
  compare(
    `filter, a series (from 50), ${name}`,
    (await time(() => stiefel.filterFrames(series, { ...options, ...model }))) /
      50,
    "SMFilter (recorded)",
    0.045,
  );
}

async function real(name: string, options: Options): Promise<void> {
  const [expression, labels, edges, nodes, brain] = [
    "leukemia-yeoh/expression",
    "leukemia-yeoh/covariates",
    "ecoli-protein-network/edges",
    "ecoli-protein-network/nodes",
    "brain-connectivity/frames-k3",
  ].map((path) => realData(`data/${path}.csv`));
  if (!expression || !labels || !edges || !nodes || !brain) return;
  const column = async (file: string, key: string): Promise<string[]> =>
    textsIn(await readTable(file), key);
  const { rows } = await readObservations(expression);
  const given = {
    ...options,
    groups: await column(labels, "group"),
    centerRows: true,
  };
  for (const [dimension, peer] of [
    [2, 3.1],
    [5, 5.5],
    [9, 19.6],
  ])
    compare(
      `leukaemia EM, s = ${dimension}, ${name}`,
      await time(() =>
        stiefel.fitSharedSubspace(rows, { ...given, dimension, sample: false }),
      ),
      "mgCov (recorded)",
      peer,
      30,
    );
  const both = await time(() =>
    stiefel.fitSharedSubspace(rows, {
      ...given,
      dimension: 2,
      chains: 1,
      draws: 2000,
    }),
  );
  compare(
    `leukaemia EM and 2200 sweeps, ${name}`,
    both,
    "mgCov's sweeps alone (recorded)",
    44.5,
    30,
  );
  const frames = await readMatrices(brain);
  compare(
    `brain frames, ${name}`,
    await time(() => stiefel.reduceFrames(frames, options)),
    "PSC (recorded)",
    0.171,
  );
  const [from, to] = [await column(edges, "from"), await column(edges, "to")];
  const links = {
    edges: from.map((each, i): [string, string] => [each, to[i]]),
    nodes: await column(nodes, "id"),
  };
  compare(
    `network, an effective draw, ${name}`,
    await perDraw(() => stiefel.fitNetwork(links, options), 4, 1),
    "rstiefel (recorded)",
    63 / 45,
    30,
  );
}

export default async function run(): Promise<void> {
  for (const { name, engine } of engines) {
    await simulated(name, { engine });
    await real(name, { engine });
  }
}

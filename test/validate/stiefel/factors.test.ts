import { expect, test } from "vitest";
import * as stiefel from "../../../src/entries/stiefel.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { mean } from "../../../src/numerics/summaries.js";
import { agrees, field, rowsIn } from "../../reference/stiefel/support.js";
import { reference } from "../../support/reference.js";
import { backend, covers, held, named, show, signedLike } from "./support.js";

test("PCA of twelve temperature series", async () => {
  const columns =
    "Norway Finland Iceland Ireland France Germany Poland Romania Italy Spain Greece Turkey".split(
      " ",
    );
  const { rows } = await rowsIn("data/fao-temperature/anomalies.csv", {
    columns,
  });
  const wanted = reference("givens/ppca.json").temperatureIndependentGivens;
  const fit = await stiefel.fitBayesianPca(rows.slice(-60), { backend });
  agrees(
    [field(fit, "lambda"), field(fit, "sigma2")],
    [wanted.lambdaSq1, wanted.lambdaSq2, wanted.sigmaSq],
    0.15,
  );
});

test("the horseshoe shrinks true zeros", async () => {
  const { horseshoe, truth } = reference("givens/sparse-ppca.json");
  const { rows } = await rowsIn("reference/givens/sparse-ppca-input.csv");
  const fit = await stiefel.fitBayesianPca(rows, {
    backend,
    components: 3,
    center: false,
    sparse: true,
    chains: 1,
    warmup: 500,
  });
  const zeros = truth.W.flatMap((row, i) =>
    row.flatMap((x, j) =>
      Math.abs(x) < 1e-9
        ? [mean(fit.draws[`w[${i + 1},${j + 1}]`][0].map(Math.abs))]
        : [],
    ),
  );
  show("sparse", [
    mean(zeros),
    ...field(fit, "lambda"),
    fit.diagnostics.divergences,
  ]);
  expect(mean(zeros)).toBeLessThan(0.035);
  agrees(
    field(fit, "lambda"),
    [1, 2, 3].map((j) => horseshoe[`lambdaSq${j}`]),
    0.25,
  );
});

const SHORT = { backend, chains: 1, warmup: 200, draws: 500 };

test.each([
  ["pca", 200],
  ["sparse", 25],
])("coverage of %s", (design, count) =>
  covers(design, count, async (seed) => {
    const { rows, truth } = await stiefel.simulateSpiked({
      design,
      variables: 8,
      count: 100,
      seed,
    });
    const fit = await stiefel.fitBayesianPca(rows, {
      ...SHORT,
      sparse: design === "sparse",
      seed,
    });
    return {
      lambda: held(named(fit, "lambda"), [25, 9]),
      sigma2: held(named(fit, "sigma2"), 1),
      loadings: held(
        fit.loadings,
        signedLike(truth[0].frame, fit.loadings.mean),
      ),
    };
  }),
);

test("coverage of the network model, with lambda from its prior", () =>
  covers("network", 60, async (seed) => {
    const lambda = new Random(streamKey(seed, "lambda")).normal(
      0,
      Math.sqrt(40),
    );
    const { links, frame } = stiefel.simulateNetwork({
      eigenvalues: [lambda],
      seed,
    });
    const fit = await stiefel.fitNetwork(links, {
      ...SHORT,
      rank: 1,
      draws: 300,
      seed,
    });
    return {
      c: held(named(fit, "c"), -1),
      lambda: held(named(fit, "lambda"), lambda),
      positions: held(fit.positions, signedLike(frame, fit.positions.mean)),
    };
  }));

test("an eigenvalue far beyond the default prior needs a wider one", () =>
  covers(
    "network, lambda of 40",
    60,
    async (seed) => {
      const { links } = stiefel.simulateNetwork({ eigenvalues: [40], seed });
      const coverageWith = async (options) =>
        held(
          named(
            await stiefel.fitNetwork(links, {
              ...SHORT,
              rank: 1,
              draws: 300,
              ...options,
              seed,
            }),
            "lambda",
          ),
          40,
        );
      return {
        wide: await coverageWith({ priorSd: 40 }),
        cauchy: await coverageWith({ prior: "cauchy" }),
        missedByDefault: 1 - (await coverageWith({})),
      };
    },
    { missedByDefault: 0.8 },
  ));

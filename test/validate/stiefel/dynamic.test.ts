import { expect, test } from "vitest";
import * as stiefel from "../../../src/entries/stiefel.js";
import { textsIn } from "../../../src/data/table.js";
import {
  inverseOf,
  matrixOf,
  normalised,
  product,
  transpose,
} from "../../../src/numerics/row-matrices.js";
import { dot, mean, range } from "../../../src/numerics/summaries.js";
import {
  agrees,
  field,
  framesIn,
  near,
  rowsIn,
  scaledBy,
} from "../../reference/stiefel/support.js";
import { reference } from "../../support/reference.js";
import { backend, covers, held, named, show, signedLike } from "./support.js";

/** For each column, the mean squared sine between two paths of frames. */
const sinesOf = (path, truth) =>
  truth[0][0].map((_, j) =>
    mean(
      path.map(
        (frame, t) =>
          1 - dot(normalised(transpose(frame)[j]), transpose(truth[t])[j]) ** 2,
      ),
    ),
  );

test("the dynamic simulation", async () => {
  const { values, truth: drawn } = reference(
    "stiefel-models/dynamic-simulation.json",
  );
  const { rows, table } = await rowsIn(
    "reference/stiefel-models/dynamic-input.csv",
    { except: ["period"] },
  );
  const truth = (
    await framesIn("reference/stiefel-models/dynamic-true-frames.csv")
  ).values;
  const fit = await stiefel.fitDynamicCovariance(rows, {
    backend,
    periods: textsIn(table, "period"),
    rank: 3,
    center: false,
    chains: 1,
    warmup: 300,
    draws: 300,
  });
  const sines = sinesOf(
    fit.periods.map(({ loadings }) => loadings.mean),
    truth,
  );
  const errorOf = (path) =>
    drawn.eigenvalues.map((wanted, j) =>
      Math.sqrt(mean(wanted.map((x, t) => (path[t][j] - x) ** 2))),
    );
  const plain = errorOf(
    fit.baselines.period.map(({ eigenvalues }) => eigenvalues),
  );
  const ratios = errorOf(
    fit.periods.map(({ lambda }) => lambda.map((band) => band.mean)),
  ).map((x, j) => x / plain[j]);
  show("eigenvalue RMSE over PCA's", ratios);
  near(plain, values.lambdaRmse.empirical, scaledBy(plain, 0.01));
  expect(Math.max(...ratios)).toBeLessThan(0.6);
  show("dynamic", [
    ...field(fit, "ab"),
    ...field(fit, "meanAlignment"),
    ...sines,
  ]);
  agrees(field(fit, "ab"), [values.a1b1, values.a2b2, values.a3b3], 0.6);
  agrees(
    field(fit, "meanAlignment"),
    [1, 2, 3].map((j) => values[`timeAverageAlignment${j}`]),
    0.6,
  );
  near(sines, [0, 0, 0], [0.012, 0.036, 0.14]);
});

test("the dynamic temperatures", async () => {
  const { values, averageLoadings } = reference(
    "stiefel-models/dynamic-temperature.json",
  );
  const { rows, table } = await rowsIn("data/fao-temperature/anomalies.csv", {
    except: ["year", "month", "period"],
  });
  const fit = await stiefel.fitDynamicCovariance(rows, {
    backend,
    periods: textsIn(table, "period"),
    rank: 2,
    prior: "log-ar",
    chains: 1,
    warmup: 200,
    draws: 200,
  });
  show("temperature", [
    ...field(fit, "meanLambda"),
    ...field(fit, "meanSigma2"),
  ]);
  agrees(
    field(fit, "meanLambda"),
    [values.timeAverageLambda1, values.timeAverageLambda2],
    1,
  );
  near(field(fit, "meanSigma2"), 0.608, 0.006);
  Object.values(averageLoadings).forEach((wanted, j) => {
    const average = normalised(
      wanted.map((_, i) =>
        mean(fit.periods.map(({ loadings }) => loadings.mean[i][j])),
      ),
    );
    expect(Math.abs(dot(average, normalised(wanted)))).toBeGreaterThan(0.95);
  });
});

test("five factors of temperature run, and own up to slow mixing", async () => {
  const { rows, table } = await rowsIn("data/fao-temperature/anomalies.csv", {
    except: ["year", "month", "period"],
  });
  const fit = await stiefel.fitDynamicCovariance(rows, {
    backend,
    periods: textsIn(table, "period"),
    rank: 5,
    prior: "log-ar",
    chains: 2,
    warmup: 100,
    draws: 60,
  });
  expect(fit.parameters.every((each) => Number.isFinite(each.mean))).toBe(true);
  expect(fit.warnings.join()).toMatch(/chains disagree/);
});

test("97 periods of 370 variables and 3 factors fit in little memory", async () => {
  const spikes = [200, 60, 25];
  const { rows, groups, truth } = await stiefel.simulateSpiked({
    design: "dynamic",
    variables: 370,
    times: 97,
    count: 21,
    spikes,
    concentration: [150, 100, 60],
  });
  const fit = await stiefel.fitDynamicCovariance(rows, {
    backend,
    periods: groups,
    rank: 3,
    center: false,
    bands: "normal",
    chains: 1,
    warmup: 40,
    draws: 20,
    maxDepth: 4,
  });
  const errors = [
    fit.periods.map(({ loadings }) => loadings.mean),
    fit.baselines.period.map(({ loadings }) => loadings),
  ].map((path) =>
    sinesOf(
      path,
      truth.map(({ frame }) => frame),
    ),
  );
  show("97 x 370 x 3, squared sines of the model and PCA", errors.flat());
  errors[0].forEach((error, j) => expect(error).toBeLessThan(errors[1][j]));
  expect(Object.keys(fit.draws).length).toBeLessThan(500);
});

test("coverage of the dynamic model", () =>
  covers(
    "dynamic",
    50,
    async (seed) => {
      const p = 8;
      const data = await stiefel.simulateSpiked({
        design: "dynamic",
        variables: p,
        times: 8,
        count: 30,
        spikes: [20],
        concentration: [20],
        seed,
      });
      // A reflection makes the first frame a market factor.
      const market = normalised(range(p).map((i) => 0.3 + i / 5));
      const mirror = normalised(
        data.truth[0].frame.map(([x], i) => x - market[i]),
      );
      const reflect = (x) =>
        x.map((each, i) => each - 2 * dot(x, mirror) * mirror[i]);
      const u = data.truth.map(({ frame }) => reflect(frame.flat()));
      const lambda = data.truth.map(({ spikes }) => spikes[0]);
      const fitWith = (more) =>
        stiefel.fitDynamicCovariance(data.rows.map(reflect), {
          backend,
          periods: data.groups,
          prior: "log-ar",
          center: false,
          betas: true,
          chains: 1,
          warmup: 150,
          draws: 300,
          maxDepth: 6,
          seed,
          ...more,
        });
      const [fit, lean] = [
        await fitWith({ at: ["4"] }),
        await fitWith({ bands: "normal" }),
      ];
      const each = (key, { periods } = fit) =>
        periods.flatMap((period) => period[key] ?? []);
      const frames = u.map((column, t) =>
        signedLike(transpose([column]), fit.periods[t].loadings.mean),
      );
      const betas = u.map((column) => column.map((x) => x / mean(column)));
      const dispersion = betas.map((all) =>
        Math.sqrt(mean(all.map((x) => (x - 1) ** 2))),
      );
      const isInside = ({ centre, covariance }, t) => {
        const gap = [lambda[t] + 1, dispersion[t]].map(
          (x, k) => Math.log(x) - centre[k],
        );
        return Number(
          dot(gap, product([gap], inverseOf(covariance))[0]) <
            -2 * Math.log(0.1),
        );
      };
      return {
        ab: held(named(fit, "ab"), 400),
        lambda: held(each("lambda"), lambda),
        sigma2: held(
          each("sigma2"),
          lambda.map(() => 1),
        ),
        loadings: held(each("loadings"), frames),
        normalLoadings: held(each("loadings", lean), frames),
        alignment: held(
          each("alignment"),
          u.slice(1).map((column, t) => Math.abs(dot(column, u[t]))),
        ),
        covariance: held(
          each("covariance"),
          matrixOf(
            p,
            p,
            (a, b) => lambda[3] * u[3][a] * u[3][b] + Number(a === b),
          ),
        ),
        betas: held(each("betas"), betas),
        normalBetas: held(each("betas", lean), betas),
        dispersion: held(each("dispersion"), dispersion),
        volatility: held(
          each("volatility"),
          lambda.map((x) => x + 1),
        ),
        ellipse: mean(each("ellipse").map(isInside)),
      };
    },
    { ellipse: 0.9 },
  ));

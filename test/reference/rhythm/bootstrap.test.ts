import { describe, expect, it } from "vitest";
import { readCurves } from "../../../src/entries/io.js";
import { fitRhythms } from "../../../src/entries/rhythm.js";
import {
  blockCovariance,
  seriesOf,
} from "../../../src/methods/rhythm/block-covariance.js";
import { fitCosinors } from "../../../src/methods/rhythm/cosinor.js";
import { fold } from "../../../src/methods/rhythm/fold.js";
import { toRecording } from "../../../src/methods/rhythm/recording.js";
import { unwrapNear } from "../../../src/numerics/angles.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { median, range } from "../../../src/numerics/summaries.js";
import { Run } from "../../../src/runtime/run.js";
import { cpu, cpu64, gpu } from "../../support/engines.js";
import { AS_PEERS, reference, shared } from "../../support/reference.js";

const cohort = await readCurves(shared("data/actigraphy/activity.csv"));
const { linear, extended, extendedOrder, coverage } = reference(
  "cosinor/bootstrap.json",
);

describe.each([
  { name: "CPU", engine: cpu, ids: range(162).map((i) => i + 1) },
  { name: "GPU", engine: gpu, ids: [1] },
])("2000 replicates on the $name", ({ engine, ids }) => {
  it("give the exact block-bootstrap errors of the cosinor", async () => {
    const { subjects } = await fitRhythms(
      ids.map((id) => cohort[id - 1]),
      { ...AS_PEERS, engine, model: "cosinor", bootstrap: 2000 },
    );
    const ratios = subjects.map(
      ({ id, mesorSe }) => mesorSe / linear[id - 1].seCoef[0],
    );
    expect(ratios).toBeNear(
      ids.map(() => 1),
      { abs: 0.07 },
    );
    if (ids.length === 162) expect(median(ratios)).toBeNear(1, { abs: 0.01 });
    const [, amplitudeSe, acrophaseSe] = linear[0].seMesorAmplitudeAcrophase;
    expect([subjects[0].amplitudeSe, subjects[0].acrophaseSe]).toBeNear(
      [amplitudeSe, acrophaseSe],
      { rel: 0.07 },
    );
    expect(subjects[0].rhythmChiSquare).toBeNear(
      (2.240104 / amplitudeSe) ** 2,
      { rel: 0.14 },
    );
  });
});

describe("2000 refits", () => {
  it.each(extended)(
    "give the extended intervals of subject $id",
    async ({ id, q025, q975 }) => {
      const [fit] = (
        await fitRhythms([cohort[id - 1]], {
          ...AS_PEERS,
          engine: cpu,
          bootstrap: 2000,
        })
      ).subjects;
      extendedOrder.forEach((name, k) => {
        const wanted = [q025[k], q975[k]];
        const limits = ["Low", "High"].map((end, side) =>
          name === "logBeta"
            ? Math.log(fit[`beta${end}`])
            : unwrapNear(fit[name + end], wanted[side], 24),
        );
        expect(limits, name).toBeNear(wanted, {
          abs: 0.15 * (q975[k] - q025[k]),
        });
      });
    },
  );
});

it("gives the CPU's extended intervals through WGSL", async () => {
  const limits = async (engine) => {
    const [fit] = (
      await fitRhythms([cohort[56]], { ...AS_PEERS, engine, bootstrap: 40 })
    ).subjects;
    return [fit.amplitudeSe, fit.alphaSe, fit.acrophaseSe, fit.upMesorSe];
  };
  expect(await limits(gpu)).toBeNear(await limits(cpu), { rel: 0.01 });
});

it.each([1, 60, 130])(
  "has the closed form of the block covariance for subject %i",
  async (id) => {
    const recording = toRecording(cohort[id - 1], "log1p");
    const day = fold(recording, 24);
    const [fit] = await fitCosinors(new Run({ engine: cpu64 }), [day], 1);
    const v = blockCovariance(day, seriesOf(recording, day), fit);
    // Our phases start at the first epoch; the trace of (cos, sin) does not depend on that.
    const [constant, cos, sin] = linear[id - 1].seCoef;
    expect([v[0], v[4] + v[8]].map((x) => day.scale * Math.sqrt(x))).toBeNear(
      [constant, Math.hypot(cos, sin)],
      { abs: 2e-6 },
    );
  },
);

it("covers as the reference does under AR(1) noise, where textbook intervals fail", async () => {
  const t = Float64Array.from(range(2016), (i) => i / 12);
  const records = range(2000).map((id) => {
    const random = new Random(streamKey(1, "AR(1)", id));
    let noise = random.normal(0, 1.5);
    const value = t.map(
      (hours) =>
        3 +
        2 * Math.cos((Math.PI * (hours - 15)) / 12) +
        (noise = 0.8 * noise + random.normal(0, 0.9)),
    );
    return { id, t, value };
  });
  const { subjects } = await fitRhythms(records, {
    backend: "cpu",
    model: "cosinor",
    transform: "none",
    bootstrap: 500,
  });
  const covered = (kind) =>
    Object.entries({ mesor: 3, amplitude: 2, acrophase: 15 }).map(
      ([name, truth]) =>
        subjects.filter(
          (s) =>
            s[`${name}${kind}Low`] < truth && truth < s[`${name}${kind}High`],
        ).length / 2000,
    );
  expect(covered("")).toBeNear(coverage.blocks2h, { abs: 0.03 });
  expect(covered("Textbook")).toBeNear(coverage.independentErrors, {
    abs: 0.03,
  });
});

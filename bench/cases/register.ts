/** The four registration methods, beside the stored times of their peers on one core. */
import { readCurves } from "../../dist/io.js";
import * as register from "../../dist/register.js";
import { compare, engines, note, realData, time } from "../harness.js";

export default async function (): Promise<void> {
  const [nhanes, velocity, height] = await Promise.all(
    ["nhanes-binary/active", "growth/velocity", "growth/height"].map((name) => {
      const path = realData(`data/${name}.csv`);
      return path ? readCurves(path) : undefined;
    }),
  );

  for (const { name, engine } of engines) {
    if (nhanes) {
      const joint = (): Promise<register.LikelihoodRegistration> =>
        register.registerLikelihood(nhanes, { engine });
      compare(
        `${name}, likelihood, NHANES`,
        await time(joint),
        "registr (stored)",
        18.63,
        30,
      );
      note(
        "its negative log-likelihood",
        `${(await joint()).negLogLik.toFixed(0)}, registr 27957`,
      );
    }
    for (const subjects of [500, 5000]) {
      const { curves } = register.simulateRegistration({
        design: "binary",
        subjects,
        points: 1440,
      });
      const { run } = await register.registerLikelihood(curves, {
        engine,
        components: 1,
      });
      note(
        `${name}, likelihood, ${subjects} x 1440`,
        `${((1000 * run.seconds.compute) / subjects).toFixed(2)} ms a subject`,
      );
    }
    if (!velocity || !height) continue;
    const boys = velocity.filter(({ id }) => id.startsWith("boy"));
    compare(
      `${name}, variational, 39 boys`,
      await time(() => register.registerVariational(boys, { engine }), 1),
      "fda (stored)",
      11.66,
    );
    compare(
      `${name}, self-model, 93 children, 84 delimiter sets`,
      await time(
        () =>
          register.registerSelfModel(velocity, {
            engine,
            components: 4,
            starts: 84,
          }),
        1,
      ),
      "",
      undefined,
    );
    const options = {
      engine,
      landmark: "max:9..17",
      derivative: 1,
      bandwidth: 2,
      confidence: "full",
    } as const;
    compare(
      `${name}, landmarks, 93 children, 1000 full replicates`,
      await time(() => register.registerLandmarks(height, options), 1),
      "",
      undefined,
    );
  }
}

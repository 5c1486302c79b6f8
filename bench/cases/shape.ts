/** Procrustes analysis beside R's shapes, and the three shape models. */
import {
  fitOutlines,
  fitShapeDynamics,
  procrustes,
  regressShapes,
  simulateOutlines,
  simulateShapes,
  simulateShapeSeries,
} from "../../dist/shape.js";
import {
  cached,
  command,
  compare,
  engines,
  note,
  peer,
  time,
} from "../harness.js";

export default async function (): Promise<void> {
  const solid = { landmarks: 30, dimension: 3 };
  const file = cached("shapes.csv");
  command(
    ..."simulate shapes --subjects 2000 --landmarks 30 --dimension 3 --out".split(
      " ",
    ),
    file,
  );
  const theirs = peer("shapes.R", file);

  for (const { name, engine } of engines) {
    const skulls = simulateShapes({ ...solid, subjects: 2000 });
    compare(
      `Procrustes, 2,000 x 30 x 3, ${name}`,
      await time(() => procrustes(skulls, { engine }), 7),
      "procGPA",
      theirs?.seconds,
      50,
    );
    note(
      "rms rho",
      `${(await procrustes(skulls, { engine })).rmsRho.toFixed(8)}, procGPA ${theirs?.rmsRho}`,
    );

    for (const subjects of [200, 2000, 20_000]) {
      const specimens = simulateShapes({ ...solid, subjects });
      const covariates = { age: specimens.map(({ age }) => age) };
      const sweeps = 2e6 / subjects;
      // The difference of two runs leaves out the set-up.
      const seconds = (warmup: number): Promise<number> =>
        time(
          () =>
            regressShapes(specimens, covariates, {
              engine,
              chains: 1,
              warmup,
              draws: 2,
            }),
          1,
        );
      const each = ((await seconds(sweeps)) - (await seconds(0))) / 2;
      note(
        `regression sweep, ${subjects} specimens, ${name}`,
        `${each.toPrecision(3)} microseconds a specimen`,
      );
    }

    const visits = simulateShapeSeries({
      subjects: 50,
      times: 20,
      landmarks: 12,
    });
    note(
      `quadratic trend with AR(1), 50 x 20 x 12, ${name}`,
      `${(await time(() => fitShapeDynamics(visits, { engine, trend: 2, ar: 1 }), 1)).toPrecision(3)} s`,
    );
    const leaves = simulateOutlines({ gap: 0.25 });
    note(
      `joint process of 3 outlines with 18,000 landmark sets, ${name}`,
      `${(await time(() => fitOutlines(leaves, { engine, simultaneous: 20 }), 1)).toPrecision(3)} s`,
    );
  }
}

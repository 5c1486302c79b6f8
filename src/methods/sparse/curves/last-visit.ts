/** Holds out the last visit of each subject with three or more, and predicts it. */
import { InputError } from "../../../data/errors.js";
import { dot, mean, range } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { type Sample, sampleOf } from "./basis.js";
import { chosenCount, fitComponents } from "./components.js";
import { modelOf } from "./model.js";
import { posteriors } from "./posterior.js";
import type { Settings } from "./settings.js";
import type { LastVisitError } from "./types.js";

/** Penalties and components are chosen afresh, so the held-out visits play no part. */
export async function lastVisitError(
  run: Run,
  { curves, basis }: Sample,
  settings: Settings,
  draws: number,
): Promise<LastVisitError> {
  const tested = range(curves.length).filter((i) => curves[i].t.length >= 3);
  if (tested.length === 0)
    throw new InputError(
      "Option holdout needs subjects with 3 or more points, and there are none.",
    );
  const earlier = curves.map((curve) =>
    curve.t.length < 3
      ? curve
      : {
          ...curve,
          t: curve.t.subarray(0, -1),
          value: curve.value.subarray(0, -1),
        },
  );
  const training = sampleOf(earlier, basis);
  const found = await fitComponents(run, training, settings);
  const chosen = chosenCount(found, settings);
  const psi = basis.curves(
    found.map((one) => one.coefficients),
    tested.map((i) => curves[i].t.at(-1)!),
  );
  const errorOf = (guess: (subject: number, k: number) => number): number =>
    mean(tested.map((i, k) => (curves[i].value.at(-1)! - guess(i, k)) ** 2));
  const byComponents: LastVisitError["byComponents"] = [];
  for (let components = 1; components <= found.length; components++) {
    const model = modelOf(
      basis.space,
      found.slice(0, components),
      settings.prior,
    );
    const reading = { model, values: training.values, replicate: 0 };
    const posterior = await posteriors(run, training, [reading], draws);
    const error = errorOf((i, k) =>
      dot(
        posterior(0, i).mean,
        psi.map((row) => row[k]),
      ),
    );
    byComponents.push({ components, error, chosen: components === chosen });
  }
  return {
    subjects: tested.length,
    error: byComponents[chosen - 1].error,
    carriedForward: errorOf((i) => curves[i].value.at(-2)!),
    byComponents,
  };
}

/** Least-squares refits of resamples: shaders/bootstrap/refit.wesl. */
import shader from "../../../shaders/bootstrap/refit.wesl";
import type { Run } from "../../runtime/run.js";
import * as layout from "../lsq/layout.js";
import type { Method, Minimum } from "../lsq/layout.js";
import { replicate, type Resampling } from "./replicate.js";
import type { Sample } from "./sample.js";

/** A refit starts next to its answer. */
const USUAL_ITERATIONS = 6;

/** Each refit starts at its sample's `start`. Replicates arrive in any order. */
export function replicateFits(
  run: Run,
  samples: Sample[],
  resampling: Resampling,
  method: Method,
  take: (sample: number, replicate: number, minimum: Minimum) => void,
): Promise<void> {
  const size = method.model.parameters.length;
  const width = layout.fitLength(size);
  const scheme = { ...resampling.scheme, family: method.family };
  return replicate(
    run,
    samples,
    { ...resampling, scheme },
    {
      program: layout.programFor(
        shader,
        method,
        samples.some(({ penalty }) => penalty),
      ),
      width,
      output: "fits",
      cost: ({ response }) =>
        USUAL_ITERATIONS * layout.passCost(method, response.length),
      steps: { most: layout.mostIterations(method), usual: USUAL_ITERATIONS },
      uniforms: layout.rulesFor(method, resampling.precision ?? run.precision),
      spareQuads: () => layout.jacobianQuads(size),
      state: (groups) => layout.stateBuffers(size, groups),
      collect: (sample, number, fits, at) =>
        take(sample, number, layout.readMinimum(fits, at / width, size)),
    },
  );
}

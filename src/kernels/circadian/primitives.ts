/** The circadian model's primitives: shaders/circadian/primitives.wesl. */
import shader from "../../../shaders/circadian/primitives.wesl";
import { applyPrimitive } from "../../trace/density/graph.js";
import { vector } from "../../trace/density/vector.js";
import type { Term } from "../../trace/term.js";

/** The Euclidean projection of psi on the l1 ball. Its zeros are exact. */
export function projectOnBall(psi: Term, radius: Term): Term {
  const size = vector.size(psi);
  return applyPrimitive({
    shader,
    name: "project",
    inputs: [psi, radius],
    integers: [size],
    size,
    scratch: 1,
    cost: 100 * size,
  });
}

/**
 * Each subject's sum of squares between bins. `curves` are the logarithms of
 * amplitude, acrophase, minimum and beta, then alpha; `days` is from packDays.
 */
export function squaresBetweenBins(
  curves: Term[],
  days: Term,
  cost: number,
): Term {
  const size = vector.size(curves[4]);
  return applyPrimitive({
    shader,
    name: "squares",
    inputs: curves,
    data: [days],
    integers: [size],
    size,
    scratch: 5 * size,
    cost,
  });
}

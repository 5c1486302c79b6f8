/** The options that define an elastic distance. */
import { InputError } from "../../data/errors.js";
import { checkChoice, checkInteger, checkNumber } from "../../data/options.js";
import type { RunOptions } from "../../runtime/run.js";
import type { PolygonOptions } from "./polygon.js";

export interface ElasticOptions extends RunOptions, PolygonOptions {
  /**
   * "lattice" (default) limits the warp's slope, so it is an upper bound.
   * "exact" has no limit, and suits sparse or irregular curves.
   * "fdasrvf" reproduces that package's `elastic.distance`, which is not symmetric.
   */
  solver?: "lattice" | "exact" | "fdasrvf";
  /** The lattice's steepest slope, from 2 to 15. Default 7. */
  slope?: number;
  /** Let a lattice warp stand still and jump. */
  axisSteps?: boolean;
  /** lambda, the weight of the integral of (1 - sqrt(gamma'))^2. Default 0. */
  penalty?: number;
  /** Minimise over rotations too. */
  rotation?: boolean;
  /** Compare curves at unit length. The amplitude is then an angle in radians. */
  scale?: boolean;
  /** With `scale`: put half the log ratio of the lengths back into the distance. */
  keepLength?: boolean;
  /** For closed curves: refine the best of 32 starts ("quick", default), or try them all. */
  search?: "quick" | "full";
}

export type ElasticSettings = Required<Omit<ElasticOptions, keyof RunOptions>>;

export function checkSettings(options: ElasticOptions): ElasticSettings {
  const settings = {
    solver: checkChoice("solver", options.solver, [
      "lattice",
      "exact",
      "fdasrvf",
    ]),
    slope: checkInteger("slope", options.slope ?? 7, { min: 2, max: 15 }),
    axisSteps: Boolean(options.axisSteps),
    penalty: checkNumber("penalty", options.penalty ?? 0, {
      min: 0,
      max: 1e24,
    }),
    closed: Boolean(options.closed),
    rotation: Boolean(options.rotation),
    scale: Boolean(options.scale),
    keepLength: Boolean(options.keepLength),
    search: checkChoice("search", options.search, ["quick", "full"]),
    minSpacing: options.minSpacing ?? 0,
  };
  if (settings.keepLength && !settings.scale)
    throw new InputError("Option keepLength needs option scale.");
  if (
    settings.solver === "exact" &&
    (settings.axisSteps || settings.slope !== 7)
  )
    throw new InputError(
      "Options slope and axisSteps shape the lattice, so they cannot go with solver exact.",
    );
  const extra = (
    [
      "axisSteps",
      "penalty",
      "closed",
      "rotation",
      "scale",
      "minSpacing",
    ] as const
  ).find((name) => settings[name]);
  if (settings.solver === "fdasrvf" && extra)
    throw new InputError(
      `Option ${extra} cannot go with solver fdasrvf. Use solver lattice.`,
    );
  return settings;
}

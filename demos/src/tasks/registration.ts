import { type Curve, InputError, type Result, type RunOptions } from "warpstat";
import { alignElastic } from "warpstat/elastic";
import { readCurves } from "warpstat/io";
import * as register from "warpstat/register";
import type { Context } from "./context.js";

type Fit = register.Registration & Result;

export interface Outcome {
  method: string;
  fit?: Fit;
  /** Why this method cannot take these curves. */
  problem?: string;
}

const METHODS: Record<
  string,
  (curves: Curve[], options: RunOptions) => Promise<Fit>
> = {
  Elastic: alignElastic,
  Likelihood: register.registerLikelihood,
  "Self-modelling": register.registerSelfModel,
  Landmarks: register.registerLandmarks,
  Variational: register.registerVariational,
};

export async function registerCurves(
  files: File[] | undefined,
  { options, update }: Context<Outcome>,
): Promise<void> {
  const curves = files
    ? await readCurves(files, options)
    : register.simulateRegistration({ subjects: 15 }).curves;
  for (const [method, run] of Object.entries(METHODS)) {
    try {
      update({ method, fit: await run(curves, options) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      update({ method, problem: error.message });
    }
  }
}

import { defineCommand } from "../command.js";
import { choice, number, numbers, outputFile } from "../flags.js";

export default defineCommand({
  name: "simulate surfaces",
  summary: "Simulate surfaces seen at a few noisy points each",
  kind: "simulation",
  flags: {
    covariance: choice(
      ["fourier", "brownian", "gneiting", "fourier-legendre"],
      "the design (fourier)",
    ),
    subjects: number("N", "surfaces (100)"),
    grid: numbers("T[,S]", "cells along each axis (20)"),
    observed: number("P", "the share of cells seen on each surface (0.1)"),
    noise: number("SD", "of the noise (0.05; 0.15 for gneiting)"),
    truth: outputFile(
      "FILE.csv",
      "also write the whole surfaces without noise",
    ),
  },
  example: [
    "warpstat simulate surfaces --covariance brownian --out surfaces.csv",
  ],
  async run({ options }) {
    const { simulateSurfaces } =
      await import("../../methods/sparse/surfaces/simulate.js");
    const { simulationOutput } = await import("../simulation.js");
    const surfaces = simulateSurfaces({
      ...options,
      truth: Boolean(options.truth),
    });
    function* seen(): Iterable<object> {
      for (const { id, t, s, value } of surfaces)
        for (let m = 0; m < t.length; m++)
          yield { id, t: t[m], s: s[m], value: value[m] };
    }
    function* whole(): Iterable<object> {
      for (const { id, truth = [] } of surfaces)
        for (const [i, row] of truth.entries())
          yield* row.map((value, j) => ({ id, t: i + 1, s: j + 1, value }));
    }
    return simulationOutput(options, seen, [[options.truth, whole]]);
  },
});

import { defineCommand } from "../command.js";
import {
  choice,
  inputFile,
  number,
  numbers,
  on,
  outputFile,
} from "../flags.js";
import { frameRows, numbered, readMatrix } from "../stiefel.js";

export default defineCommand({
  name: "simulate frames",
  summary: "Simulate orthonormal frames",
  kind: "simulation",
  flags: {
    design: choice(
      [
        "langevin",
        "uniform",
        "bingham",
        "embedded",
        "mobius",
        "torus",
        "sphere",
        "tuning",
      ],
      "a law, or a shape to reduce (langevin)",
    ),
    count: number("N", "frames (100)"),
    rows: number("N", "of a frame (3; embedded 10; tuning 100)"),
    columns: number("P", "of a frame (2)"),
    concentration: numbers(
      "D,...",
      "the diagonal of F, or of the Bingham matrix (10,5)",
    ),
    f: inputFile("for langevin: any F, as row,col,value"),
    dimension: number("N", "for embedded: the true dimension (columns + 1)"),
    noise: number("SD", "for embedded (0.05)"),
    tangent: on(
      "for embedded single columns: noise is a tangent step of that length",
    ),
    charts: number("J", "for mobius, torus and sphere (25; 5; 100)"),
    truth: outputFile("FILE.csv", "also write the hidden positions of a shape"),
  },
  example: [
    "warpstat simulate frames --rows 5 --concentration 8,5,3 --out frames.csv",
  ],
  async run({ options, input }) {
    const { simulateFrames } =
      await import("../../methods/stiefel/simulate-frames.js");
    const { simulationOutput } = await import("../simulation.js");
    const { frames, positions = [] } = await simulateFrames({
      ...options,
      f: await readMatrix(input, options.f),
    });
    return simulationOutput(options, () => frameRows(frames), [
      [
        options.truth,
        () => positions.map((t, i) => ({ id: i + 1, ...numbered("t", t) })),
      ],
    ]);
  },
});

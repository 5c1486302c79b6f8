import { defineCommand } from "../command.js";
import { inputFile, number } from "../flags.js";
import { CHAIN_FLAGS } from "../sampler.js";
import { frameRows, readMatrix } from "../stiefel.js";
import { describeRun } from "../summary.js";

export default defineCommand({
  name: "stiefel draw",
  summary: "Markov chains on the law etr(C'X + B X'A X) of frames",
  kind: "simulation",
  flags: {
    a: inputFile("the symmetric A, as row,col,value (0)"),
    b: inputFile("the symmetric B (the identity: Bingham's law)"),
    c: inputFile("C (0)"),
    columns: number("P", "of a frame, if there is no B or C"),
    ...CHAIN_FLAGS,
    warmup: number("N", "iterations of each chain that are dropped (500)"),
  },
  example: [
    "printf 'row,col,value\\n1,1,9\\n2,1,0\\n3,1,0\\n2,2,4\\n3,2,0\\n3,3,0\\n' > a.csv",
    "warpstat stiefel draw --a a.csv --columns 2 --out frames.csv",
  ],
  async run({ options, input }) {
    const { sampleBingham } =
      await import("../../methods/stiefel/bingham-draws.js");
    const law = {
      a: await readMatrix(input, options.a, { symmetric: true }),
      b: await readMatrix(input, options.b, { symmetric: true }),
      c: await readMatrix(input, options.c),
      columns: options.columns,
    };
    const result = await sampleBingham(law, options);
    const frames = result.chains.flat();
    const { entrywise, angles } = result.ess;
    return {
      result,
      table: { [Symbol.iterator]: () => frameRows(frames)[Symbol.iterator]() },
      summary: [
        `${frames.length} frames in ${describeRun(result.run)}. Effective draws: ${entrywise?.toFixed(0) ?? "unknown"} by entry, ${angles?.toFixed(0) ?? "unknown"} by angle.`,
      ],
    };
  },
});

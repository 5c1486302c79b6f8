import { InputError } from "../../data/errors.js";
import { Run } from "../../runtime/run.js";
import { defineCommand } from "../command.js";
import { choice, number, numbers } from "../flags.js";
import { namedEntries } from "../stiefel.js";

export default defineCommand({
  name: "stiefel constant",
  summary: "The log normalising constant of a law of frames",
  kind: "simulation",
  flags: {
    rows: number("N", "of a frame"),
    columns: number("P", "of a frame; with only --rows, gives the log volume"),
    d: numbers("D,...", "Langevin: the singular values of F"),
    eta: numbers("H,...", "Langevin: find the d that has this gradient"),
    eigenvalues: numbers("L,...", "Bingham: those left out are 0"),
    a: numbers("A,...", "generalised Bingham: the falling diagonal of A"),
    b: numbers("B,...", "and that of B"),
    constant: choice(
      ["series", "laplace"],
      "for Langevin and Bingham (series)",
    ),
  },
  example: ["warpstat stiefel constant --rows 3 --d 7,5"],
  async run({ options }) {
    const laws = await import("../../methods/stiefel/laws.js");
    const { logStiefelVolume } =
      await import("../../methods/stiefel/bingham-constants.js");
    const run = new Run(options);
    const { rows, eta, eigenvalues, a, b } = options;
    const own = options.d ?? eta ?? a;
    const columns = options.columns ?? own?.length;
    if (
      !rows ||
      !columns ||
      !a !== !b ||
      [options.d, eta, eigenvalues, a].filter(Boolean).length > 1
    )
      throw new InputError(
        "Give --rows, and one of: --d; --eta; --columns with --eigenvalues; --a with --b; --columns alone.",
      );
    if (own && own.length !== columns)
      throw new InputError(
        `--columns is ${columns}, but the law has ${own.length} concentrations.`,
      );
    const d = eta
      ? laws.langevinConcentrations({ rows, eta }, options)
      : options.d;
    let found = { value: 0, exact: true };
    if (d) found = laws.langevinConstant({ rows, d }, options);
    if (eigenvalues)
      found = laws.binghamConstant({ rows, columns, eigenvalues }, options);
    if (a && b)
      found = {
        value: laws.generalisedBinghamConstant({ rows, a, b }),
        exact: false,
      };
    if (!found.exact)
      run.warn(
        a
          ? `This formula needs every product of a and b well above ${(rows - columns) / 2}.`
          : "The constant is a Laplace approximation, not the full series.",
      );
    const all = { d, ...found, logVolume: logStiefelVolume(rows, columns) };
    return {
      result: run.finish(all),
      table: Object.entries(all).flatMap(([name, x]) => namedEntries(name, x)),
    };
  },
});

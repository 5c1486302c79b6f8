import { describe, expect, it } from "vitest";
import * as core from "../../src/entries/core.js";
import * as elastic from "../../src/entries/elastic.js";
import { CONTRACTS } from "../support/contracts.js";
import { cpu, gpu } from "../support/engines.js";

describe.each([
  ["cpu", cpu],
  ["gpu", gpu],
])("on the %s", (backend, engine) => {
  it.each(Object.keys(CONTRACTS))(
    "the %s kernel keeps its contract",
    async (name) => {
      const { run, found, expected, tolerance } = await CONTRACTS[name](
        { core, elastic },
        { engine },
      );
      expect(run.backend).toBe(backend);
      expect(found).toBeNear(expected, { abs: tolerance });
    },
  );
});

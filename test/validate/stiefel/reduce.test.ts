import { test } from "vitest";
import * as stiefel from "../../../src/entries/stiefel.js";
import { mean, range } from "../../../src/numerics/summaries.js";
import { near } from "../../reference/stiefel/support.js";
import { backend, show } from "./support.js";

test("fresh samples of the Moebius bundle", async () => {
  const fits = [];
  for (const seed of range(20))
    fits.push(
      await stiefel.reduceFrames(
        (await stiefel.simulateFrames({ design: "mobius", count: 1000, seed }))
          .frames,
        { backend },
      ),
    );
  const errors = ["startMse", "mse"].map((key) =>
    mean(fits.map((fit) => fit[key])),
  );
  show("Moebius", errors);
  near(errors, [1.454, 1.276], [0.035, 0.004]);
});

import { expect, it } from "vitest";
import { readSurfaces } from "../../../src/io/read-containers.js";
import { fitSparseSurfaces } from "../../../src/methods/sparse/surfaces/fit.js";
import { onGrid } from "../../../src/methods/sparse/surfaces/grid.js";
import { predictSurfaces } from "../../../src/methods/sparse/surfaces/predict.js";
import { splitsOf } from "../../../src/methods/sparse/surfaces/splits.js";
import { mean, range } from "../../../src/numerics/summaries.js";
import { Run } from "../../../src/runtime/run.js";
import { shared } from "../../support/reference.js";

/** For each split of some new patients, whether its held-out cells lie in the bands, widened by the noise. */
async function heldOut(fit, patients, band) {
  const { t, s } = fit.grid;
  const side = s.centres.length;
  const splits = onGrid(new Run(), fit.grid, patients).flatMap((one) =>
    splitsOf(one, [t.centres.length, side], "t"),
  );
  const kept = splits.map(({ kept: { nodes, values } }, k) => ({
    id: `${k}`,
    t: nodes.map((node) => t.centres[Math.floor(node / side)]),
    s: nodes.map((node) => s.centres[node % side]),
    value: values,
  }));
  const { predictions, zPointwise } = await predictSurfaces(fit, kept, {
    band,
    draws: 240,
  });
  return splits.map(({ pattern, held }, k) => {
    const [centre, sd] = [predictions[k].fit.flat(), predictions[k].sd.flat()];
    const errors = held.nodes.map(
      (node, m) =>
        Math.abs(held.values[m] - centre[node]) /
        Math.sqrt(sd[node] ** 2 + fit.noiseVariance),
    );
    return {
      kind: `${band} ${pattern.replace(/low|high/, "half of ")}`,
      cells: mean(errors.map((z) => Number(z <= zPointwise))),
      whole: Number(Math.max(...errors) <= predictions[k].zSimultaneous),
    };
  });
}

it("coverage of held-out DTI points", async () => {
  const patients = await readSurfaces(shared("data/dti-visits/surfaces.csv"));
  const found = [];
  for (const fold of range(10)) {
    const fit = await fitSparseSurfaces(
      patients.filter((_, n) => n % 10 !== fold),
      { domainT: [0, 1570], domainS: [1, 93] },
    );
    const fresh = patients.filter((_, n) => n % 10 === fold);
    for (const band of ["bootstrap", "plug-in"])
      found.push(...(await heldOut(fit, fresh, band)));
  }
  for (const kind of new Set(found.map((each) => each.kind))) {
    const own = found.filter((each) => each.kind === kind);
    const [cells, whole] = ["cells", "whole"].map((key) =>
      mean(own.map((each) => each[key])),
    );
    console.log(kind, own.length, cells.toFixed(3), whole.toFixed(3));
    // Three binomial standard errors of 100 patients.
    if (kind.startsWith("bootstrap"))
      expect.soft(Math.min(cells, whole), kind).toBeGreaterThan(0.885);
  }
});

import { readCurves } from "../../src/entries/io.js";

export const file = (content, name = "in.csv") => new File([content], name);

/** Curves as { id: [times, values] }, and the warnings given on the way. */
export async function curvesIn(source, options = {}) {
  const warnings = [];
  const curves = await readCurves(source, {
    onWarning: (text) => warnings.push(text),
    ...options,
  });
  const entries = curves.map(({ id, t, value }) => [id, [[...t], [...value]]]);
  return { curves: Object.fromEntries(entries), warnings };
}

export const TWO_SUBJECTS = {
  "007": [
    [0.5, 1],
    [1.5, NaN],
  ],
  Zoë: [
    [2.25, 3],
    [-3.25, 1200],
  ],
};

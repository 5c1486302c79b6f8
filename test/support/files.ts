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

/** Whole curves, with their notes and plain arrays, and the warnings given on the way. */
export async function recordingsIn(source, options = {}) {
  const warnings = [];
  const curves = await readCurves(source, {
    onWarning: (text) => warnings.push(text),
    ...options,
  });
  const plain = curves.map((c) => ({ ...c, t: [...c.t], value: [...c.value] }));
  return { curves: plain, first: plain[0], warnings };
}

/** A table from its header and `row(i)`, a list of cells. */
export function csvOf(header, count, row) {
  const lines = Array.from({ length: count }, (_, i) => row(i).join());
  return `${header}\n${lines.join("\n")}\n`;
}

/** Hours as whole seconds, which compare exactly. */
export const seconds = (hours) =>
  Array.from(hours, (hour) => Math.round(3600e3 * hour) / 1000);

export const spansOf = ({ marked }) =>
  marked?.map(({ from, to, reason }) => [...seconds([from, to]), reason]);

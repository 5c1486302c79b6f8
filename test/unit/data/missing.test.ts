import { expect, it } from "vitest";
import {
  bootstrap,
  bootstrapMeanCurve,
  fitLeastSquares,
} from "../../../src/entries/core.js";
import { elasticDistances } from "../../../src/entries/elastic.js";
import { readCurves, readSurfaces } from "../../../src/entries/io.js";
import {
  registerLandmarks,
  smoothCurves,
} from "../../../src/entries/register.js";
import { fitRhythms, measureRhythms } from "../../../src/entries/rhythm.js";
import { fitSparseCurves } from "../../../src/entries/sparse.js";

const t = Array.from({ length: 48 }, (_, i) => i);
const isLost = (k, i) =>
  (k === 1 && i === 5) || (k === 3 && (i === 7 || i === 20));
const curves = Array.from({ length: 12 }, (_, k) => ({
  id: `s${k}`,
  t,
  value: t.map((x, i) =>
    isLost(k, i)
      ? null
      : 9 + k + 5 * Math.cos((x - k / 4) / 3.82) + Math.sin(7 * i * k) / 9,
  ),
}));
const COUNT =
  /^Left out 3 (row|cell)s with a missing value, from subject s1, s3\.$/;

it.each([
  ["fitRhythms", () => fitRhythms(curves, { model: "cosinor" })],
  ["measureRhythms", () => measureRhythms(curves, { clean: "none" })],
  [
    "fitLeastSquares",
    () => fitLeastSquares(curves, { model: "a*t", start: { a: 1 } }),
  ],
  ["bootstrap", () => bootstrap(curves, { replicates: 20 })],
  ["bootstrapMeanCurve", () => bootstrapMeanCurve(curves, { replicates: 20 })],
  ["elasticDistances", () => elasticDistances(curves.slice(0, 4))],
  ["smoothCurves", () => smoothCurves(curves)],
  ["registerLandmarks", () => registerLandmarks(curves)],
  ["fitSparseCurves", () => fitSparseCurves(curves, { components: 1 })],
])("%s counts the rows that it leaves out", async (_, run) => {
  expect((await run()).warnings).toContainEqual(expect.stringMatching(COUNT));
});

it.each([
  [readCurves, "id,t1,t2,t3\ns1,1,,3\ns2,1,2,3\ns3,,,3\n", {}],
  [readCurves, "t,s1,s2,s3\n1,1,1,\n2,,2,\n3,3,3,3\n", { wide: true }],
  [
    readSurfaces,
    "id,t,s,value\ns1,1,1,\ns1,2,1,1\ns3,1,,1\ns3,2,1,NA\ns3,3,1,1\n",
    {},
  ],
])(
  "a reader that leaves cells out counts them (%#)",
  async (reader, text, options) => {
    const warnings = [];
    await reader(new TextEncoder().encode(text), {
      ...options,
      onWarning: (w) => warnings.push(w),
    });
    expect(warnings).toEqual([expect.stringMatching(COUNT)]);
  },
);

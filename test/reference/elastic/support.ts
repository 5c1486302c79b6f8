import { expect } from "vitest";
import {
  eachDistanceBlock,
  upperTriangle,
} from "../../../src/methods/elastic/pairs.js";
import { checkSettings } from "../../../src/methods/elastic/settings.js";
import { prepareShapes } from "../../../src/methods/elastic/shapes.js";
import { Run } from "../../../src/runtime/run.js";
import { alignElasticPairs } from "../../../src/entries/elastic.js";
import { readCurves } from "../../../src/io/read-curves.js";
import { reference, shared } from "../../support/reference.js";

export async function data(path, ids?) {
  const curves = await readCurves(shared(`data/${path}.csv`));
  return ids
    ? ids.map((id) => curves.find((curve) => curve.id === id))
    : curves;
}

/** Four outlines at every fifth point. */
export async function hearts() {
  const curves = await data("mpeg7-outlines/curves", [
    "heart01",
    "heart02",
    "heart03",
    "heart04",
  ]);
  return curves.map((curve) => ({
    ...curve,
    value: curve.value.filter((_, k) => k % 10 < 2),
  }));
}

export const upper = (matrix) =>
  matrix.flatMap((row, i) => [...row].slice(i + 1));

/** The least and the largest of got / expected - 1. */
export function excess(got, expected) {
  const ratios = expected.map((value, k) =>
    value === got[k] ? 0 : got[k] / value - 1,
  );
  return { least: Math.min(...ratios), most: Math.max(...ratios) };
}

export function relativeError(got, expected) {
  const { least, most } = excess(got, expected);
  return Math.max(-least, most);
}

export function largestDifference(got, expected) {
  const flat = got.flat(3);
  return Math.max(...expected.flat(3).map((x, k) => Math.abs(x - flat[k])));
}

/** The mean squared distance of curves to their predictions, aligned as open curves. */
export async function testError(curves, predictions, engine) {
  const models = predictions.map(({ curves: [value] }, k) => ({
    id: `model ${k}`,
    value,
  }));
  const wanted = curves.map(({ id }, k) => [models[k].id, id]);
  const { pairs } = await alignElasticPairs([...curves, ...models], wanted, {
    engine,
    solver: "exact",
  });
  return (
    pairs.reduce((total, { amplitude }) => total + amplitude ** 2, 0) /
    pairs.length
  );
}

/** Rows of the growth velocities' matrices, to the tolerances stored with them. */
export async function checkGrowthRows(engine, f64, from, to) {
  const stored = reference("elastic-distance/growth-exact.json");
  const [run, settings] = [new Run({ engine }), checkSettings({})];
  const shapes = prepareShapes(
    run,
    [await data("growth-velocity/curves")],
    settings,
  );
  const pairs = upperTriangle(shapes.length, from, to);
  const [amplitude, phase] = [[], []];
  await eachDistanceBlock(run, shapes, pairs, settings, (block) => {
    amplitude.push(...block.amplitude);
    phase.push(...block.phase);
  });
  const skipped = upperTriangle(shapes.length, 0, from).length;
  const own = (all) => all.slice(skipped, skipped + pairs.length);
  expect(relativeError(amplitude, own(stored.amplitude))).toBeLessThan(
    f64 ? 1e-9 : 1e-5,
  );
  const close = own(stored.phase).filter(
    (x, k) => Math.abs(x - phase[k]) < 1e-4,
  );
  expect(close.length / pairs.length).toBeGreaterThanOrEqual(f64 ? 1 : 0.99);
}

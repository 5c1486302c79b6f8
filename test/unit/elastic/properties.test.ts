import fc from "fast-check";
import { expect, it } from "vitest";
import {
  alignElasticPairs,
  elasticDistances,
} from "../../../src/entries/elastic.js";
import { range } from "../../../src/numerics/summaries.js";
import { cpu32, cpu64 } from "../../support/engines.js";
import { between, mapped, restarted, turned, walk } from "./support.js";

const SOLVERS = [{}, { axisSteps: true }, { solver: "exact" }];
const seeded = { seed: 1, numRuns: 12 };

it("is exactly symmetric, zero to itself and unmoved by a shift of 4,000,000", () =>
  fc.assert(
    fc.asyncProperty(
      fc.nat(),
      fc.integer({ min: 2, max: 30 }),
      fc.integer({ min: 2, max: 30 }),
      fc.constantFrom(1, 2),
      fc.constantFrom(...SOLVERS),
      fc.boolean(),
      async (id, m, n, dimension, solver, closed) => {
        const [a, b] = [walk(id, m, dimension), walk(id + 1, n, dimension)];
        const far = {
          ...mapped(a, (point) => point.map((x) => x + 4e6)),
          id: "far",
        };
        const options = { engine: cpu32, ...solver, closed };
        const { amplitude, phase } = await elasticDistances(
          [a, b, far],
          options,
        );
        const swapped = await elasticDistances([b], {
          ...options,
          references: [a],
        });
        expect([swapped.amplitude[0][0], swapped.phase[0][0]]).toEqual([
          amplitude[0][1],
          phase[0][1],
        ]);
        expect([amplitude[0][2], phase[0][2], amplitude[2][1]]).toEqual([
          0,
          0,
          amplitude[0][1],
        ]);
      },
    ),
    { ...seeded, numRuns: 40 },
  ));

it("ignores rotation, scale and starting point when asked to", () =>
  fc.assert(
    fc.asyncProperty(
      fc.nat(),
      fc.nat(15),
      fc.constantFrom(2, 3),
      fc.constantFrom("lattice", "exact"),
      fc.boolean(),
      async (id, start, dimension, solver, closed) => {
        const [a, b] = [walk(id, 16, dimension), walk(id + 1, 19, dimension)];
        const copy = mapped(restarted(a, closed ? start : 0), (point) =>
          turned(start + 1)(point).map((x) => 3.7 * x),
        );
        const options = { solver, closed, rotation: true, scale: true };
        expect(await between(a, copy, options)).toBeLessThan(1e-6);
        expect(
          await between(a, copy, { ...options, engine: cpu32 }),
        ).toBeLessThan(1e-3);
        expect(await between(copy, b, options)).toBeCloseTo(
          await between(a, b, options),
          4,
        );
        expect(
          await between(a, copy, { ...options, keepLength: true }),
        ).toBeCloseTo(Math.log(3.7) / 2, 6);
      },
    ),
    seeded,
  ));

it("gives monotone warps with fixed ends, which reproduce the distance", () =>
  fc.assert(
    fc.asyncProperty(
      fc.nat(),
      fc.constantFrom(1, 2),
      fc.constantFrom(...SOLVERS),
      fc.boolean(),
      fc.constantFrom(0, 3),
      async (id, dimension, solver, closed, penalty) => {
        const curves = [
          walk(id, 10 + (id % 7), dimension),
          walk(id + 1, 13, dimension),
        ].map((curve) => ({
          ...curve,
          value: closed ? [...curve.value, curve.value[0]] : curve.value,
          t: range(curve.value.length + Number(closed)).map(
            (k) => 5 + k + (k * k) / 8,
          ),
        }));
        const options = { engine: cpu64, ...solver, closed, penalty };
        const [{ warp, amplitude }] = (
          await alignElasticPairs(curves, [[id, id + 1]], options)
        ).pairs;
        const spans = curves.map(({ t }) => t.at(-1) - 5);
        for (const times of [warp.from, warp.to])
          expect(times).toEqual(times.toSorted((x, y) => x - y));
        expect([warp.from[0], warp.from.at(-1)]).toEqual([5, 5 + spans[0]]);
        if (closed)
          expect(warp.to.at(-1) - warp.to[0]).toBeCloseTo(spans[1], 9);
        else expect([warp.to[0], warp.to.at(-1)]).toEqual([5, 5 + spans[1]]);
        const srvOver = (side, times, k) => {
          const { t, value } = curves[side];
          const middle =
            5 + (((times[k] + times[k - 1]) / 2 - 5) % spans[side]);
          const i = t.findIndex((time) => time > middle);
          const edge = value[i].map(
            (x, c) =>
              ((x - value[i - 1][c]) * (times[k] - times[k - 1])) /
              (t[i] - t[i - 1]),
          );
          return edge.map((x) => x / (Math.sqrt(Math.hypot(...edge)) || 1));
        };
        let squared = 0;
        for (let k = 1; k < warp.from.length; k++)
          squared +=
            Math.hypot(
              ...srvOver(0, warp.from, k).map(
                (x, c) => x - srvOver(1, warp.to, k)[c],
              ),
            ) ** 2;
        expect(Math.sqrt(squared)).toBeCloseTo(amplitude, 5);
      },
    ),
    { ...seeded, numRuns: 60 },
  ));

import { expect, it } from "vitest";
import { requireComplete, toLandmarks } from "../../../src/data/landmarks.js";
import { requireEveryCell, toMatrices } from "../../../src/data/matrices.js";
import { toRadians } from "../../../src/data/observations.js";
import { toSurfaces } from "../../../src/data/surfaces.js";

it("takes plain arrays, and names what is wrong with them", () => {
  const square = [
    [0, 1],
    [2, 3],
  ];
  const gapped = [
    [0, 1],
    [NaN, 3],
  ];
  expect(
    toLandmarks([square, { id: "b", points: square }]).configurations.map(
      ({ id }) => id,
    ),
  ).toEqual(["1", "b"]);
  expect(() => toLandmarks([square, [[0, 1]]])).toThrow("Subject 2");
  expect(() => requireComplete(toLandmarks([gapped]))).toThrow(
    "lacks landmark 2",
  );
  expect(() => toMatrices([square, [[0, 1]]])).toThrow(
    "Subject 2 is not a 2 by 2",
  );
  expect(() => requireEveryCell(toMatrices([gapped]))).toThrow(
    "row 2, column 1",
  );
  expect([
    ...toSurfaces({ warn() {} }, [
      { t: [1, 0, 0], s: [5, 6, 7], value: [1, 2, null] },
    ])[0].s,
  ]).toEqual([6, 5]);
  expect(() => toSurfaces(null, [{ t: [1], s: [], value: [1] }])).toThrow(
    "one length",
  );
});

it("asks about angles that look like degrees", () => {
  const said = [];
  const convert = (angle, unit) =>
    toRadians([[angle]], unit, (text) => said.push(text))[0][0];
  expect([convert(6.28), convert(180, "degrees")]).toEqual([6.28, Math.PI]);
  expect(said).toEqual([]);
  expect(() => convert(-170)).toThrow("--unit degrees");
  expect(convert(170, "radians")).toBe(170);
  expect(said).toEqual([expect.stringContaining("look like degrees")]);
});

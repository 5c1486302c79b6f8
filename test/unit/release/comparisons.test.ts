// The checks against releases must pass additions, and catch everything else.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { brokenFlags, toFlagRecord } from "../../../scripts/release/flags.js";
import { brokenExports } from "../../../scripts/release/library-changes.js";
import { libraryOf } from "../../../scripts/release/library.js";
import { brokenForms, formsIn } from "../../../scripts/release/outputs.js";
import { changedValues } from "../../../scripts/release/values.js";
import { scratch } from "../../support/cli.js";

it("compares flags", () => {
  const old = { "--a": [], "--b": ["x", "y"], "--c": ["1"] };
  const broken = (fit) => brokenFlags(toFlagRecord({ fit: old }), { fit });
  expect(broken({ ...old, "--b": ["z", "y", "x"], "--d": [] })).toEqual([]);
  expect(broken({ "--a": ["1"], "--b": ["x"] })).toEqual([
    "fit --a now needs a value",
    "fit --b refuses y",
    "fit --c is gone",
  ]);
});

it("compares columns, fields and files", () => {
  const old = { "a.csv": "id,x\n", "a.json": '{"rows":[{"x":1,"y":null}]}' };
  const broken = (now) =>
    brokenForms(formsIn(scratch(old)), formsIn(scratch(now)));
  expect(
    broken({
      "a.csv": "id,x,y\n",
      "a.json": '{"rows":[{"z":0,"x":1,"y":2}]}',
      "b.csv": "",
    }),
  ).toEqual([]);
  expect(
    broken({ "a.csv": "id,y,x\n", "a.json": '{"rows":[{"x":null}]}' }),
  ).toEqual([
    "a.csv: column 2 was x, and is y",
    "a.json: .rows[].x was number, and is null",
    "a.json: .rows[].y is gone",
  ]);
  expect(broken({})).toHaveLength(2);
});

it("compares values", () => {
  const old = { a: [1, 2], b: "ok", c: null };
  expect(changedValues(old, { ...old, a: [1 + 1e-7, 2], d: 0 })).toEqual([]);
  expect(changedValues(old, { a: [1.001, 2], b: "no" })).toHaveLength(3);
  expect(changedValues(old, { ...old, a: [1, 2, 3] })).toHaveLength(1);
});

function library(source) {
  const root = scratch({
    "tsconfig.json":
      '{"compilerOptions":{"strict":true,"lib":["es5"],"types":[]}}',
  });
  mkdirSync(join(root, "src/entries"), { recursive: true });
  writeFileSync(join(root, "src/entries/core.ts"), source);
  return libraryOf(root);
}

it("compares libraries", () => {
  const old = library(`
    export const version = 1;
    export declare function fit(o: { by?: "a" | "b" }): Promise<{ rows: { x: number; y: number }[] }>;`);
  const grown = library(`
    export const version = 1;
    interface Row { y: number; x: number; z: string }
    export declare function fit(o: { by?: string; n?: number }, p?: 1): Promise<{ rows: Row[] }>;`);
  const shrunk = library(`
    export declare function fit(o: { by?: "a"; n: number }, p: 1): Promise<{ rows: { x: string }[] }>;`);
  expect(brokenExports(old, grown)).toEqual([]);
  expect(brokenExports(old, shrunk).sort()).toEqual([
    "core: fit needs more arguments",
    "core: fit()[].rows[].x is no longer number",
    "core: fit()[].rows[].y is gone",
    'core: fit(argument 1).by is no longer "b"',
    "core: fit(argument 1).n is now required",
    "core: version is gone",
  ]);
});

import { expect, it } from "vitest";
import { gradient } from "../../../src/trace/derivatives.js";
import { parseFormula } from "../../../src/trace/formula.js";
import { evaluate, record } from "../../../src/trace/tape.js";
import { input } from "../../../src/trace/term.js";

const names = { a: input("x", 0), "b.c": input("x", 1) };
const parse = (text) =>
  parseFormula(text, {
    option: "model",
    lookUp: (name) => (Object.hasOwn(names, name) ? names[name] : undefined),
    hint: "",
  });
const at = (terms, x) => evaluate(record(terms), { x }).map(([value]) => value);

it.each([
  ["-a^2", -9],
  ["(-a)^2", 9],
  ["2^-a", 0.125],
  ["2^a^2", 512],
  ["a**2 - b.c/-.5*2", 17],
  ["exp (0) + (a - (1)) * pi", 1 + 2 * Math.PI],
  ["min(a, b.c) + max(a, 1e1)", 12],
])("reads %s", (text, value) => {
  expect(at([parse(text)], [3, 2])).toBeNear([value], { rel: 1e-15 });
});

it.each([
  ..."exp expm1 log log1p log10 log2 sqrt abs sin cos tan atan sinh cosh tanh expit softplus"
    .split(" ")
    .map((f) => `${f}(a*b.c)`),
  "a^b.c",
  "a^-3/b.c",
  "atan2(a, -b.c)",
  "min(a, b.c)*max(a, 2*b.c)",
  "-a - a*b.c + a/a",
])("differentiates %s as finite differences do", (text) => {
  const term = parse(text);
  const differences = [
    [1e-6, 0],
    [0, 1e-6],
  ].map(
    ([da, db]) =>
      (at([term], [0.7 + da, 1.3 + db])[0] -
        at([term], [0.7 - da, 1.3 - db])[0]) /
      2e-6,
  );
  expect(at(gradient(term, Object.values(names)), [0.7, 1.3])).toBeNear(
    differences,
    { abs: 1e-8 },
  );
});

it("points at an unknown name", () => {
  expect(() => parse("a*exp(-e*a)")).toThrow(
    'unknown name "e". \n  a*exp(-e*a)\n         ^',
  );
});

it.each([
  "process.exit(1)",
  "constructor",
  "a['x']",
  "a; a",
  "a ? 1 : 2",
  "'text'",
  "a % 2",
  "(a, a)",
  "exp()",
  "a +",
  "",
  "1/0",
  "(".repeat(9000),
])("refuses %.30s", (text) =>
  expect(() => parse(text)).toThrow(
    expect.objectContaining({ name: "InputError" }),
  ),
);

it("explains that JavaScript's operators cannot be traced", () => {
  expect(() => names.a * 2).toThrow(/write a\.add\(b\)/);
});

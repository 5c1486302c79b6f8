/** Formulas as text, such as "a*exp(-b*t)". They are parsed, never run as code. */
import jsep from "jsep";
import { InputError, listSome } from "../data/errors.js";
import { constant, type Term } from "./term.js";

jsep.addBinaryOp("^", 11, true);
jsep.addIdentifierChar(".");

type Call = (...operands: Term[]) => Term;

const UNARY = [
  "exp",
  "expm1",
  "log",
  "log1p",
  "sqrt",
  "abs",
  "sin",
  "cos",
  "tanh",
  "expit",
  "softplus",
  "step",
] as const;
const FUNCTIONS = new Map<string, Call>([
  ...UNARY.map((name): [string, Call] => [name, (x) => x[name]()]),
  ["tan", (x) => x.sin().div(x.cos())],
  ["atan", (x) => x.atan2(1)],
  ["sinh", (x) => x.expm1().sub(x.neg().expm1()).div(2)],
  ["cosh", (x) => x.exp().add(x.neg().exp()).div(2)],
  ["log10", (x) => x.log().div(Math.LN10)],
  ["log2", (x) => x.log().div(Math.LN2)],
  ["atan2", (y, x) => y.atan2(x)],
  ["pow", (x, y) => x.pow(y)],
  ["min", (x, y) => x.min(y)],
  ["max", (x, y) => x.max(y)],
]);
const OPERATORS = new Map<string, "add" | "sub" | "mul" | "div" | "pow">([
  ["+", "add"],
  ["-", "sub"],
  ["*", "mul"],
  ["/", "div"],
  ["^", "pow"],
]);

/** Stands for a pair of brackets, which the parser would otherwise forget. */
const BRACKETS = "$";
const LONGEST = 20_000;

export interface Vocabulary {
  /** The option that holds the formula, for messages. */
  option: string;
  /** What a name stands for, if anything. */
  lookUp(name: string): Term | undefined;
  /** The names that there are, and how to add one. */
  hint: string;
  functions?: Record<string, Call>;
}

export function parseFormula(text: string, vocabulary: Vocabulary): Term {
  const fail = (problem: string, token?: string): never => {
    const word = token?.replace(/[^\w]/g, "\\$&");
    const at = word
      ? text.search(
          new RegExp(
            /^\w/.test(token!) ? `(?<![\\w.])${word}(?![\\w.])` : word,
          ),
        )
      : -1;
    const pointer =
      at < 0 ? "" : `\n  ${" ".repeat(at)}${"^".repeat(token!.length)}`;
    throw new InputError(
      `Option ${vocabulary.option}: ${problem}\n  ${text.slice(0, LONGEST)}${pointer}`,
    );
  };

  function call({ callee, arguments: given }: jsep.CallExpression): Term {
    if (callee.type !== "Identifier")
      return fail("only a function's name can be called.");
    const { name } = callee as jsep.Identifier;
    const known = new Map([
      ...FUNCTIONS,
      ...Object.entries(vocabulary.functions ?? {}),
    ]);
    const apply = name === BRACKETS ? (x: Term): Term => x : known.get(name);
    if (!apply)
      return fail(
        `unknown function "${name}". There are ${listSome([...known.keys()], 30)}.`,
        name,
      );
    if (given.length !== apply.length) {
      return fail(
        `${name === BRACKETS ? "a pair of brackets" : name} takes ${apply.length} argument(s).`,
        name,
      );
    }
    return apply(...given.map(build));
  }

  function build(expression: jsep.Expression): Term {
    const node = expression as jsep.CoreExpression;
    if (node.type === "Literal" && typeof node.value === "number")
      return constant(node.value);
    if (node.type === "CallExpression") return call(node);
    if (node.type === "Identifier") {
      const term =
        vocabulary.lookUp(node.name) ??
        (node.name === "pi" ? constant(Math.PI) : undefined);
      return (
        term ??
        fail(`unknown name "${node.name}". ${vocabulary.hint}`, node.name)
      );
    }
    if (node.type === "UnaryExpression" && "+-".includes(node.operator)) {
      return node.operator === "-"
        ? build(node.argument).neg()
        : build(node.argument);
    }
    if (node.type !== "BinaryExpression") {
      return fail("write it with numbers, names, functions and + - * / ^.");
    }
    const method =
      OPERATORS.get(node.operator) ??
      fail(`unknown operator ${node.operator}.`, node.operator);
    if (method === "pow" && node.left.type === "UnaryExpression") {
      // -x^2 is -(x^2), though the parser binds the sign first.
      const sign = node.left as jsep.UnaryExpression;
      return build({ ...sign, argument: { ...node, left: sign.argument } });
    }
    return build(node.left)[method](build(node.right));
  }

  if (text.length > LONGEST) fail(`it is over ${LONGEST} characters long.`);
  const prepared = text
    .replaceAll("**", "^")
    .replace(/([\w.)]\s*)?\(/g, (match, before) =>
      before ? match : `${BRACKETS}(`,
    );
  let tree: jsep.Expression;
  try {
    tree = jsep(prepared);
  } catch (error) {
    return fail(
      `${(error as { description?: string }).description ?? "it is nested too deeply"}.`,
    );
  }
  return build(tree);
}

/** Formulas as text, such as "a*exp(-b*t)". They are parsed, never run as code. */
import jsep from "jsep";
import { InputError, listSome } from "../data/errors.js";
import {
  checkFormulaSize,
  MOST_DEPTH,
  tooDeep,
} from "../data/formula-limits.js";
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

export interface Vocabulary {
  /** The option that holds the formula, for messages. */
  option: string;
  /** What a name stands for, if anything. */
  lookUp(name: string): Term | undefined;
  /** The names that there are, and how to add one. */
  hint: string;
  functions?: Record<string, Call>;
}

/** Tracing recurses along a sum, and this many terms are within the stack. */
const MOST_IN_A_ROW = 5000;

/** Powers and signs nest without brackets, as in a^b^c. It loops, where tracing would recurse. */
function checkTree(option: string, tree: jsep.Expression): void {
  const pending = [{ expression: tree, nested: 0, chained: 0 }];
  for (const { expression, nested, chained } of pending) {
    if (nested > MOST_DEPTH) throw tooDeep(option);
    if (chained > MOST_IN_A_ROW)
      throw new InputError(
        `Option ${option} has too many terms: the limit is ${MOST_IN_A_ROW} in a row.`,
      );
    const node = expression as jsep.CoreExpression;
    const isBinary = node.type === "BinaryExpression";
    const nests = node.type === "UnaryExpression" || node.operator === "^";
    const operands = isBinary
      ? [node.left, node.right]
      : [node.argument ?? node.arguments ?? []].flat();
    for (const operand of operands as jsep.Expression[])
      pending.push({
        expression: operand,
        nested: nested + Number(nests),
        chained: chained + 1,
      });
  }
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
      `Option ${vocabulary.option}: ${problem}\n  ${text}${pointer}`,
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

  checkFormulaSize(vocabulary.option, text);
  const prepared = text
    .replaceAll("**", "^")
    .replace(/([\w.)]\s*)?\(/g, (match, before) =>
      before ? match : `${BRACKETS}(`,
    );
  let tree: jsep.Expression;
  try {
    tree = jsep(prepared);
  } catch (error) {
    const { description } = error as { description?: string };
    if (!description) throw tooDeep(vocabulary.option);
    return fail(`${description}.`);
  }
  checkTree(vocabulary.option, tree);
  return build(tree);
}

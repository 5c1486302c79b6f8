import type { Expression, Name } from "./syntax.js";
import type { Tokens } from "./tokens.js";

/** Binary operators, the loosest first. */
const PRECEDENCE = [
  ["||"],
  ["&&"],
  ["|"],
  ["^"],
  ["&"],
  ["==", "!=", "<", ">", "<=", ">="],
  ["<<", ">>"],
  ["+", "-"],
  ["*", "/", "%"],
];
const ADDITIVE = PRECEDENCE.length - 2;

/** After these names `<` opens a template list and is no comparison. */
const TEMPLATED = /^(array|atomic|bitcast|ptr|vec[234])$/;

export function parseExpression(tokens: Tokens, level = 0): Expression {
  if (level === PRECEDENCE.length) return parseUnary(tokens);
  let left = parseExpression(tokens, level + 1);
  while (PRECEDENCE[level].includes(tokens.peek())) {
    const operator = tokens.next();
    const right = parseExpression(tokens, level + 1);
    left = { kind: "binary", operator, left, right };
  }
  return left;
}

export function parseName(tokens: Tokens): Name {
  if (!/^[a-z_]/i.test(tokens.peek())) tokens.fail("a name");
  const name = tokens.next();
  const template =
    TEMPLATED.test(name) && tokens.accept("<")
      ? tokens.list(">", () => parseExpression(tokens, ADDITIVE))
      : [];
  return { kind: "name", name, template };
}

function parseUnary(tokens: Tokens): Expression {
  if (["-", "!", "~", "*", "&"].includes(tokens.peek())) {
    const operator = tokens.next();
    return { kind: "unary", operator, operand: parseUnary(tokens) };
  }
  let object = parsePrimary(tokens);
  for (;;) {
    if (tokens.accept(".")) {
      object = { kind: "member", object, member: tokens.next() };
    } else if (tokens.accept("[")) {
      object = { kind: "index", object, index: parseExpression(tokens) };
      tokens.expect("]");
    } else {
      return object;
    }
  }
}

function parsePrimary(tokens: Tokens): Expression {
  if (tokens.accept("(")) {
    const inner = parseExpression(tokens);
    tokens.expect(")");
    return inner;
  }
  if (/^\.?\d/.test(tokens.peek())) {
    return { kind: "number", text: tokens.next() };
  }
  const callee = parseName(tokens);
  if (!tokens.accept("(")) return callee;
  const args = tokens.list(")", () => parseExpression(tokens));
  return { kind: "call", callee, args };
}

import { parseExpression, parseName } from "./parse-expression.js";
import type { Declaration, Expression, Statement } from "./syntax.js";
import type { Tokens } from "./tokens.js";

const ONE: Expression = { kind: "number", text: "1" };

export function parseBlock(tokens: Tokens): Statement[] {
  const body: Statement[] = [];
  tokens.expect("{");
  while (!tokens.accept("}")) {
    if (!tokens.accept(";")) body.push(parseStatement(tokens));
  }
  return body;
}

export function parseDeclaration(tokens: Tokens): Declaration {
  const kind = tokens.next();
  if (kind !== "let" && kind !== "const" && kind !== "var") {
    return tokens.fail("a declaration");
  }
  const [space, access] = tokens.accept("<")
    ? tokens.list(">", () => tokens.next())
    : [];
  const name = tokens.next();
  const type = tokens.accept(":") ? parseName(tokens) : undefined;
  const value = tokens.accept("=") ? parseExpression(tokens) : undefined;
  return { kind, name, type, value, space, access };
}

function parseStatement(tokens: Tokens): Statement {
  if (tokens.peek() === "{") return { kind: "block", body: parseBlock(tokens) };
  if (tokens.accept("if")) return parseIf(tokens);
  if (tokens.accept("for")) return parseFor(tokens);
  if (tokens.accept("loop")) return { kind: "loop", body: parseBlock(tokens) };
  if (tokens.accept("while")) {
    const condition = parseExpression(tokens);
    return { kind: "loop", condition, body: parseBlock(tokens) };
  }
  const statement = parseSimple(tokens);
  tokens.expect(";");
  return statement;
}

function parseIf(tokens: Tokens): Statement {
  const condition = parseExpression(tokens);
  const yes = parseBlock(tokens);
  const no = tokens.accept("else") ? [parseStatement(tokens)] : [];
  return { kind: "if", condition, yes, no };
}

function parseFor(tokens: Tokens): Statement {
  tokens.expect("(");
  const start = tokens.peek() === ";" ? undefined : parseSimple(tokens);
  tokens.expect(";");
  const condition = tokens.peek() === ";" ? undefined : parseExpression(tokens);
  tokens.expect(";");
  const update = tokens.peek() === ")" ? undefined : parseSimple(tokens);
  tokens.expect(")");
  return { kind: "loop", start, condition, update, body: parseBlock(tokens) };
}

/** A statement that holds no block. */
function parseSimple(tokens: Tokens): Statement {
  if (["let", "const", "var"].includes(tokens.peek())) {
    return parseDeclaration(tokens);
  }
  if (tokens.accept("break")) return { kind: "break" };
  if (tokens.accept("continue")) return { kind: "continue" };
  if (tokens.accept("return")) {
    const value = tokens.peek() === ";" ? undefined : parseExpression(tokens);
    return { kind: "return", value };
  }
  if (tokens.accept("_")) {
    tokens.expect("=");
    return { kind: "evaluate", value: parseExpression(tokens) };
  }
  const target = parseExpression(tokens);
  if (tokens.peek() === "++" || tokens.peek() === "--") {
    return { kind: "assign", target, operator: tokens.next()[0], value: ONE };
  }
  if (!tokens.peek().endsWith("=")) return { kind: "evaluate", value: target };
  const operator = tokens.next().slice(0, -1);
  return { kind: "assign", target, operator, value: parseExpression(tokens) };
}

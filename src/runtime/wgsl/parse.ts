import { parseExpression, parseName } from "./parse-expression.js";
import { parseBlock, parseDeclaration } from "./parse-statement.js";
import type { Attributes, Field, ModuleSyntax } from "./syntax.js";
import { Tokens } from "./tokens.js";

/** Parses a linked shader. */
export function parseModule(text: string): ModuleSyntax {
  const tokens = new Tokens(text);
  const module: ModuleSyntax = {
    structs: new Map(),
    aliases: new Map(),
    declarations: new Map(),
    functions: new Map(),
  };
  while (tokens.peek() !== "") {
    if (tokens.accept(";")) continue;
    const attributes = parseAttributes(tokens);
    if (tokens.accept("struct")) {
      const name = tokens.next();
      tokens.expect("{");
      module.structs.set(name, parseFields(tokens, "}"));
    } else if (tokens.accept("alias")) {
      const name = tokens.next();
      tokens.expect("=");
      module.aliases.set(name, parseName(tokens));
    } else if (tokens.accept("fn")) {
      const name = tokens.next();
      tokens.expect("(");
      const parameters = parseFields(tokens, ")");
      const result = tokens.accept("->") ? parseName(tokens) : undefined;
      const body = parseBlock(tokens);
      module.functions.set(name, {
        name,
        parameters,
        result,
        body,
        attributes,
      });
    } else {
      const declaration = { ...parseDeclaration(tokens), attributes };
      module.declarations.set(declaration.name, declaration);
    }
  }
  return module;
}

function parseAttributes(tokens: Tokens): Attributes {
  const attributes: Attributes = {};
  while (tokens.accept("@")) {
    const name = tokens.next();
    attributes[name] = tokens.accept("(")
      ? tokens.list(")", () => parseExpression(tokens))
      : [];
  }
  return attributes;
}

function parseFields(tokens: Tokens, close: string): Field[] {
  return tokens.list(close, () => {
    const attributes = parseAttributes(tokens);
    const name = tokens.next();
    tokens.expect(":");
    return { name, type: parseName(tokens), attributes };
  });
}

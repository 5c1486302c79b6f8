/** The syntax tree of the part of WGSL that kernels are written in. */

export type Expression =
  | { kind: "number"; text: string }
  | Name
  | { kind: "call"; callee: Name; args: Expression[] }
  | { kind: "member"; object: Expression; member: string }
  | { kind: "index"; object: Expression; index: Expression }
  | { kind: "unary"; operator: string; operand: Expression }
  | { kind: "binary"; operator: string; left: Expression; right: Expression };

/** An identifier or a type, with its template list: `array<f32, 5>`. */
export interface Name {
  kind: "name";
  name: string;
  template: Expression[];
}

export interface Declaration {
  kind: "let" | "const" | "var";
  name: string;
  type?: Name;
  value?: Expression;
  /** Address space and access mode of a module variable. */
  space?: string;
  access?: string;
  attributes?: Attributes;
}

export interface Assignment {
  kind: "assign";
  target: Expression;
  value: Expression;
  /** The `+` of `+=`; empty for a plain assignment. */
  operator: string;
}

/** `for`, `while` and `loop` alike. */
export interface Loop {
  kind: "loop";
  start?: Statement;
  condition?: Expression;
  update?: Statement;
  body: Statement[];
}

export type Statement =
  | Declaration
  | Assignment
  | Loop
  | { kind: "block"; body: Statement[] }
  | { kind: "if"; condition: Expression; yes: Statement[]; no: Statement[] }
  | { kind: "return"; value?: Expression }
  | { kind: "break" | "continue" }
  | { kind: "evaluate"; value: Expression };

export type Attributes = Record<string, Expression[] | undefined>;

export interface Field {
  name: string;
  type: Name;
  attributes: Attributes;
}

export interface FunctionSyntax {
  name: string;
  parameters: Field[];
  result?: Name;
  body: Statement[];
  attributes: Attributes;
}

export interface ModuleSyntax {
  structs: Map<string, Field[]>;
  aliases: Map<string, Name>;
  declarations: Map<string, Declaration>;
  functions: Map<string, FunctionSyntax>;
}

/** Every statement and expression under `root`, itself included. */
export function nodesOf(root: unknown): (Statement | Expression)[] {
  const found: (Statement | Expression)[] = [];
  const visit = (node: unknown): void => {
    if (typeof node !== "object" || node === null) return;
    if ("kind" in node) found.push(node as Statement | Expression);
    Object.values(node).forEach(visit);
  };
  visit(root);
  return found;
}

/** The library's exports and every type that they reach, read with the compiler. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";

/** One type, or a union merged into one. Numbers are places in `Library.shapes`. */
export interface Shape {
  /** Primitives, literals and built-in classes, such as `number`, `"ok"` or `Promise`. */
  is?: string[];
  fields?: Record<string, number>;
  /** The fields that are never absent. */
  required?: string[];
  /** What a list, a promise or a dictionary holds. */
  items?: number;
  call?: { parameters: number[]; required: number; returns: number };
}

export interface Library {
  /** By entry point. The name of a type starts with "type ". */
  exports: Record<string, Record<string, number>>;
  shapes: Shape[];
}

const isOwn = ({ declarations }: ts.Symbol): boolean =>
  !declarations?.[0]?.getSourceFile().fileName.includes("/node_modules/");

const isPublic = (field: ts.Symbol): boolean =>
  !/^(__@|#)/.test(field.name) &&
  !field.getJsDocTags().some(({ name }) => name === "internal") &&
  !field.declarations?.some(
    (declaration) =>
      ts.getCombinedModifierFlags(declaration) &
      ts.ModifierFlags.NonPublicAccessibilityModifier,
  );

class Shapes {
  readonly list: Shape[] = [];
  private readonly numbers = new Map<ts.Type, number>();
  private readonly places = new Map<string, number>();

  constructor(private readonly checker: ts.TypeChecker) {}

  /** The place of the union of these types. */
  add(types: ts.Type[]): number {
    const members = [
      ...new Set(types.flatMap((x) => (x.isUnion() ? x.types : [x]))),
    ];
    for (const type of members)
      if (!this.numbers.has(type)) this.numbers.set(type, this.numbers.size);
    const key = `${members.map((type) => this.numbers.get(type)).sort()}`;
    if (!this.places.has(key)) {
      const place = this.list.push({}) - 1;
      this.places.set(key, place);
      this.list[place] = this.describe(members);
    }
    return this.places.get(key)!;
  }

  /** Undefined for an object or function type of the project's own. */
  private builtInName(type: ts.Type): string | undefined {
    const { checker } = this;
    if (checker.isArrayType(type) || checker.isTupleType(type)) return "Array";
    if (type.isIntersection()) return undefined;
    if (type.flags & ts.TypeFlags.Instantiable) return "any";
    if (!(type.flags & ts.TypeFlags.Object)) return checker.typeToString(type);
    const { symbol } = type;
    return symbol && symbol.name !== "__type" && !isOwn(symbol)
      ? symbol.name
      : undefined;
  }

  private itemsOf(type: ts.Type): readonly ts.Type[] {
    if (!this.builtInName(type))
      return this.checker.getIndexInfosOfType(type).map((index) => index.type);
    const all =
      "target" in type
        ? this.checker.getTypeArguments(type as ts.TypeReference)
        : [];
    return this.checker.isTupleType(type)
      ? all
      : /\dArray$/.test(type.symbol?.name)
        ? []
        : all.slice(0, 1);
  }

  private describe(members: ts.Type[]): Shape {
    const is = members.flatMap((type) => this.builtInName(type) ?? []);
    const own = members.filter((type) => !this.builtInName(type));
    const items = members.flatMap((type) => this.itemsOf(type));
    const [signature] = own.flatMap((type) => [
      ...type.getCallSignatures(),
      ...type.getConstructSignatures(),
    ]);
    return {
      ...(is.length > 0 && { is: [...new Set(is)].sort() }),
      ...this.describeFields(own),
      ...(items.length > 0 && { items: this.add(items) }),
      ...(signature && { call: this.describeCall(signature) }),
    };
  }

  private describeFields(objects: ts.Type[]): Shape {
    const all = objects.flatMap((x) => x.getProperties()).filter(isPublic);
    const names = [...new Set(all.map(({ name }) => name))];
    if (names.length === 0) return {};
    const named = (name: string): ts.Symbol[] =>
      all.filter((field) => field.name === name);
    const fields = names.map((name) => [
      name,
      this.add(named(name).map((x) => this.checker.getTypeOfSymbol(x))),
    ]);
    const required = names.filter(
      (name) =>
        named(name).filter(({ flags }) => !(flags & ts.SymbolFlags.Optional))
          .length === objects.length,
    );
    return { fields: Object.fromEntries(fields), required };
  }

  private describeCall(signature: ts.Signature): Shape["call"] {
    const { checker } = this;
    const isNeeded = ({ valueDeclaration: at }: ts.Symbol): boolean =>
      !at ||
      !ts.isParameter(at) ||
      !(at.dotDotDotToken || checker.isOptionalParameter(at));
    return {
      parameters: signature.parameters.map((x) =>
        this.add([checker.getTypeOfSymbol(x)]),
      ),
      required: signature.parameters.filter(isNeeded).length,
      returns: this.add([signature.getReturnType()]),
    };
  }
}

export function libraryOf(root: string): Library {
  const settings = readFileSync(join(root, "tsconfig.json"), "utf8");
  const config = ts.parseJsonConfigFileContent(
    JSON.parse(settings),
    ts.sys,
    root,
  );
  const files = config.fileNames.filter((file) =>
    /\/src\/entries\/|\.d\.ts$/.test(file),
  );
  const program = ts.createProgram(files, config.options);
  const checker = program.getTypeChecker();
  const shapes = new Shapes(checker);
  const exports: Library["exports"] = {};
  for (const file of readdirSync(join(root, "src/entries"))) {
    const source = program.getSourceFile(join(root, "src/entries", file))!;
    const names: Record<string, number> = (exports[file.replace(".ts", "")] =
      {});
    for (const alias of checker.getExportsOfModule(
      checker.getSymbolAtLocation(source)!,
    )) {
      const symbol =
        alias.flags & ts.SymbolFlags.Alias
          ? checker.getAliasedSymbol(alias)
          : alias;
      const isTypeOnly = alias.declarations?.some(
        ts.isTypeOnlyExportDeclaration,
      );
      if (symbol.flags & ts.SymbolFlags.Value && !isTypeOnly)
        names[alias.name] = shapes.add([checker.getTypeOfSymbol(symbol)]);
      if (symbol.flags & ts.SymbolFlags.Type)
        names[`type ${alias.name}`] = shapes.add([
          checker.getDeclaredTypeOfSymbol(symbol),
        ]);
    }
  }
  return { exports, shapes: shapes.list };
}

/** Writes docs/api.md from the entry points. With --check, fails if it is out of date. */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import ts from "typescript";

const PAGE = "docs/api.md";
const entries = readdirSync("src/entries").sort(
  (a, b) => Number(b === "core.ts") - Number(a === "core.ts"),
);
const config = ts.parseJsonConfigFileContent(
  JSON.parse(readFileSync("tsconfig.json", "utf8")),
  ts.sys,
  ".",
);
const program = ts.createProgram(config.fileNames, config.options);
const checker = program.getTypeChecker();

const oneLine = (text: string): string =>
  text
    .replace(/\/\*\*.*?\*\//gs, "")
    .replace(/\s+/g, " ")
    .replaceAll("|", "\\|")
    .trim();
const commentOf = (symbol: ts.Symbol): string =>
  oneLine(ts.displayPartsToString(symbol.getDocumentationComment(checker)));
const isInternal = (symbol: ts.Symbol): boolean =>
  symbol.getJsDocTags().some(({ name }) => name === "internal");

function describeValue(name: string, symbol: ts.Symbol): string {
  const [declaration] = symbol.declarations ?? [];
  if (ts.isFunctionDeclaration(declaration)) {
    const parameters = declaration.parameters.map((parameter) => {
      const label = ts.isIdentifier(parameter.name)
        ? parameter.name.text
        : "options";
      const mark = parameter.initializer || parameter.questionToken ? "?" : "";
      return `${label}${mark}${parameter.type ? `: ${parameter.type.getText()}` : ""}`;
    });
    return `| \`${oneLine(`${name}(${parameters.join(", ")}): ${declaration.type?.getText()}`)}\` | ${commentOf(symbol)} |`;
  }
  const members = ts.isVariableDeclaration(declaration)
    ? checker.getTypeOfSymbol(symbol).getProperties()
    : [];
  return `| \`${name}\` | ${[commentOf(symbol), members.map((member) => `\`${member.name}\``).join(", ")].join(" ").trim()} |`;
}

/** The fields of `RunOptions` are listed once, under that name. */
function describeOptions(name: string, symbol: ts.Symbol): string[] {
  const fields = checker
    .getDeclaredTypeOfSymbol(symbol)
    .getProperties()
    .filter((field) => {
      const isCommon = field.declarations?.[0]
        .getSourceFile()
        .fileName.includes("src/runtime/");
      return !isInternal(field) && (!isCommon || name === "RunOptions");
    });
  const rows = fields.map((field) => {
    const type = checker.typeToString(
      checker.getNonNullableType(checker.getTypeOfSymbol(field)),
    );
    return `| \`${field.name}\` | \`${oneLine(type)}\` | ${commentOf(field)} |`;
  });
  return rows.length > 0
    ? [
        `### ${name}`,
        "",
        "| Option | Type | |",
        "| --- | --- | --- |",
        ...rows,
        "",
      ]
    : [];
}

function describeEntry(file: string): string[] {
  const module = checker.getSymbolAtLocation(
    program.getSourceFile(`src/entries/${file}`)!,
  )!;
  const exported = checker
    .getExportsOfModule(module)
    .sort((a, b) => a.name.localeCompare(b.name, "en"))
    .map((alias) => ({
      name: alias.name,
      symbol: checker.getAliasedSymbol(alias),
    }));
  const values = exported.filter(
    ({ symbol }) => symbol.flags & ts.SymbolFlags.Value,
  );
  return [
    `## ${file === "core.ts" ? "warpstat" : `warpstat/${file.replace(".ts", "")}`}`,
    "",
    "| Export | |",
    "| --- | --- |",
    ...values.map(({ name, symbol }) => describeValue(name, symbol)),
    "",
    ...exported
      .filter(({ name }) => name.endsWith("Options"))
      .flatMap(({ name, symbol }) => describeOptions(name, symbol)),
  ];
}

const text = [
  "# API reference",
  "",
  "Generated from the source by `npm run docs:api`. Every long call also takes the [RunOptions](#runoptions), and",
  "returns plain data with `run` and `warnings`. The fields of results are described in their types and on each",
  "method's page.",
  "",
  ...entries.flatMap(describeEntry),
].join("\n");

if (!process.argv.includes("--check")) writeFileSync(PAGE, text);
else if (readFileSync(PAGE, "utf8") !== text)
  throw new Error(`${PAGE} is out of date: run npm run docs:api.`);

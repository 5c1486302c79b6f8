/** A network from an edge list, from row,col,value, or from a square table. */
import { counted } from "../data/errors.js";
import { isMissingId } from "../data/subject-choice.js";
import { findColumn, textsIn } from "../data/table.js";
import type { NetworkInput } from "../methods/stiefel/models/links.js";
import type { Input } from "./input.js";

/** A row that lacks one end is no edge, but its other end is still a node. */
function edgesOf(
  input: Input,
  from: string[],
  to: string[],
  nodes?: string[],
): NetworkInput {
  const rows = from.map((each, i): [string, string] => [each, to[i]]);
  const another = rows.flat().find((name) => !isMissingId(name));
  const listed = new Set(nodes);
  const isNode = (name: string): boolean =>
    listed.has(name) || !isMissingId(name, another);
  const edges = rows.filter((ends) => ends.every(isNode));
  if (edges.length < rows.length)
    input.warnings.add(
      `Left out ${counted(rows.length - edges.length, "row")} of ${input.file} with a missing node.`,
    );
  return { edges, nodes: nodes ?? rows.flat().filter(isNode) };
}

export async function readNetwork(
  input: Input,
  nodes?: string,
): Promise<{ names?: string[]; links: NetworkInput }> {
  const { matricesIn } = await import("../data/matrices.js");
  const { observationsIn } = await import("../data/observations.js");
  const table = await input.table();
  if (["row", "value"].every((name) => findColumn(table.names, name) >= 0)) {
    const { rowLabels, values } = matricesIn(table, { symmetric: true });
    return { names: rowLabels, links: values[0] };
  }
  const isNamed = findColumn(table.names, "from") >= 0;
  if (isNamed || table.names.length === 2) {
    const [from, to] = (isNamed ? ["from", "to"] : table.names).map((name) =>
      textsIn(table, name),
    );
    const all = nodes ? textsIn(await input.table(nodes), "id") : undefined;
    return { links: edgesOf(input, from, to, all) };
  }
  const { names, rows } = observationsIn(table, { allowMissing: true });
  return { names, links: rows };
}

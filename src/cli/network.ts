/** A network from an edge list, from row,col,value, or from a square table. */
import { findColumn, textsIn } from "../data/table.js";
import type { NetworkInput } from "../methods/stiefel/models/links.js";
import type { Input } from "./input.js";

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
    return {
      links: { edges: from.map((each, i) => [each, to[i]]), nodes: all },
    };
  }
  const { names, rows } = observationsIn(table, { allowMissing: true });
  return { names, links: rows };
}

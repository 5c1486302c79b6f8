/** A network as a checked matrix of links. */
import { counted, InputError, listSome } from "../../../data/errors.js";
import { matrixOf, type Rows } from "../../../numerics/row-matrices.js";
import { mean } from "../../../numerics/summaries.js";

/** A symmetric 0/1 matrix, with NaN for a missing pair and any diagonal; or an edge list. */
export type NetworkInput =
  Rows | { edges: [string, string][]; nodes?: string[] };

/** The 0/1 matrix of an edge list. Nodes without an edge must be named in `nodes`. */
function linksFromEdges(
  edges: [string, string][],
  nodes?: string[],
): { names: string[]; links: Rows } {
  const names = [...new Set((nodes ?? edges.flat()).map(String))];
  const places = new Map(names.map((name, i) => [name, i]));
  const links = matrixOf(names.length, names.length, () => 0);
  edges.forEach((edge, k) => {
    const [i, j] = edge.map((name) => places.get(String(name)));
    if (i === undefined || j === undefined)
      throw new InputError(
        `Edge ${k + 1} (${edge.join(", ")}) names a node that is not in the list of nodes.`,
      );
    links[i][j] = links[j][i] = 1;
  });
  return { names, links };
}

function checkLinks(links: Rows, names: string[]): number {
  const seen: number[] = [];
  links.forEach((row, i) => {
    if (row?.length !== links.length)
      throw new InputError(
        `Row ${names[i]} has ${row?.length} entries, but the network has ${links.length} nodes.`,
      );
    row.slice(0, i).forEach((x, j) => {
      if (
        !(x === 0 || x === 1 || Number.isNaN(x)) ||
        (x !== links[j][i] && !Object.is(x, links[j][i]))
      )
        throw new InputError(
          `Nodes ${names[i]} and ${names[j]} have ${x} and ${links[j][i]}. A network must be symmetric, with 0, 1 or a missing value.`,
        );
      if (!Number.isNaN(x)) seen.push(x);
    });
  });
  const share = mean(seen);
  if (!(share > 0 && share < 1))
    throw new InputError(
      `The share of linked pairs is ${share || 0}, and must be between 0 and 1.`,
    );
  return share;
}

/** `share` is that of the observed pairs which are linked. */
export function toLinks(
  input: NetworkInput,
  given?: string[],
): { links: Rows; names: string[]; share: number } {
  if (!Array.isArray(input) && !Array.isArray(input?.edges))
    throw new InputError(
      "A network must be a square matrix, as an array of rows, or { edges }.",
    );
  const { links, names } = Array.isArray(input)
    ? { links: input, names: given ?? input.map((_, i) => `${i + 1}`) }
    : linksFromEdges(input.edges, input.nodes);
  return { links, names, share: checkLinks(links, names) };
}

/** Undefined if every pair was observed. The diagonal holds no pairs. */
export function missingPairsNote(
  links: Rows,
  names: string[],
): string | undefined {
  const pairs = links.flatMap((row, i) =>
    row
      .slice(0, i)
      .flatMap((x, j) =>
        Number.isNaN(x) ? `${names[j]} with ${names[i]}` : [],
      ),
  );
  if (pairs.length === 0) return undefined;
  const all = (links.length * (links.length - 1)) / 2;
  return `Left out ${counted(pairs.length, "pair")} of nodes with a missing value, of ${all}: ${listSome(pairs)}. A pair without a link needs a 0.`;
}

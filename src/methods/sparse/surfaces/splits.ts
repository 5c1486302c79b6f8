/** The five ways to hold out part of a surface. */
import type { Gridded, Shape } from "../../../kernels/surfaces/pool.js";

export const PATTERNS = ["chain", "lowS", "highS", "lowT", "highT"] as const;
export type Pattern = (typeof PATTERNS)[number];

interface Split {
  pattern: Pattern;
  kept: Gridded;
  held: Gridded;
}

export function splitsOf(
  surface: Gridded,
  [rows, columns]: Shape,
  chain: "t" | "s",
): Split[] {
  const row = (node: number): number => Math.floor(node / columns);
  const column = (node: number): number => node % columns;
  const chainOf = chain === "t" ? row : column;
  const part = (has: (node: number) => boolean): Gridded => ({
    id: surface.id,
    nodes: surface.nodes.filter(has),
    values: surface.values.filter((_, m) => has(surface.nodes[m])),
  });
  const split = (
    pattern: Pattern,
    isHeld: (node: number) => boolean,
  ): Split => ({
    pattern,
    kept: part((node) => !isHeld(node)),
    held: part(isHeld),
  });
  return [
    ...[...new Set(surface.nodes.map(chainOf))].map((one) =>
      split("chain", (node) => chainOf(node) === one),
    ),
    split("lowS", (node) => column(node) < columns / 2),
    split("highS", (node) => column(node) >= columns / 2),
    split("lowT", (node) => row(node) < rows / 2),
    split("highT", (node) => row(node) >= rows / 2),
  ].filter(({ kept, held }) => kept.nodes.length && held.nodes.length);
}

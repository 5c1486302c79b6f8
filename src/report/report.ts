/** What a report says. Each method builds one; html.ts renders them all. */
import type { PlotOptions } from "@observablehq/plot";
import type { Result } from "../runtime/run.js";

export interface Figure {
  caption: string;
  /** @internal */
  plot: PlotOptions;
}

export interface Section {
  heading: string;
  text?: string;
  figures?: Figure[];
  /** Rows that share their keys. A long table is cut short. */
  table?: object[];
}

export interface Report {
  title: string;
  result: Result;
  /** The choices that shaped the result. */
  settings: Record<string, unknown>;
  sections: Section[];
  /** The published papers to cite. */
  papers: string[];
}

/** They stay apart for the colour-blind, on light and dark pages. */
export const COLOURS = {
  main: "#2a78c2",
  contrast: "#d9730d",
  muted: "#8c939d",
};

/** At most `most` items, evenly spread, to keep a figure light. */
export function thin<Item>(items: readonly Item[], most: number): Item[] {
  const stride = Math.max(1, items.length / most);
  return Array.from(
    { length: Math.min(most, items.length) },
    (_, i) => items[Math.floor(i * stride)],
  );
}

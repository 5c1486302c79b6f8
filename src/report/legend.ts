/** Colour legends drawn in SVG, so that a saved figure keeps its legend. */
import type { Scale } from "@observablehq/plot";
import { range } from "../numerics/summaries.js";
import { element, escape } from "./markup.js";

const LINE = 18;
const LETTER = 6.2;
const MOST_SWATCHES = 24;
const RAMP = { steps: 40, step: 4 };

/** A heading, and swatches or a ramp, flowing over as many lines as they need. */
export function drawLegend(
  scale: Scale | undefined,
  label: string | null | undefined,
  heading: string,
  width: number,
): { markup: string; height: number } {
  const parts: string[] = [];
  let [x, y] = [0, 0];
  const claim = (room: number): number => {
    if (x > 0 && x + room > width) [x, y] = [0, y + LINE];
    return (x += room) - room;
  };
  const write = (text: string, fill?: string): void => {
    const indent = fill ? 15 : 0;
    const left = claim(Math.ceil(indent + LETTER * text.length + 10));
    if (fill)
      parts.push(
        element("rect", { x: left, y: y + 2, width: 11, height: 11, fill }),
      );
    parts.push(element("text", { x: left + indent, y: y + 11 }, escape(text)));
  };
  const show = (value: unknown): string =>
    String(
      typeof value === "number" && !Number.isInteger(value)
        ? Number(value.toPrecision(3))
        : value,
    ).slice(0, 40);

  if (heading) write(heading);
  if (scale && label) write(`${label}:`);
  const domain = [...(scale?.domain ?? [])];
  if (scale?.type === "ordinal") {
    for (const value of domain.slice(0, MOST_SWATCHES))
      write(show(value), scale.apply(value));
    if (domain.length > MOST_SWATCHES)
      write(`and ${domain.length - MOST_SWATCHES} more`);
  } else if (scale?.type === "threshold") {
    write(`< ${show(domain[0])}`, scale.apply(-Infinity));
    for (const value of domain) write(`≥ ${show(value)}`, scale.apply(value));
  } else if (scale && domain.length > 1) {
    const [low, high] = [Number(domain[0]), Number(domain.at(-1))];
    write(show(low));
    const left = claim(RAMP.steps * RAMP.step + 10);
    for (const k of range(RAMP.steps)) {
      const share = k / (RAMP.steps - 1);
      const fill = scale.apply(
        scale.type === "log"
          ? low * (high / low) ** share
          : low + share * (high - low),
      );
      parts.push(
        element("rect", {
          x: left + k * RAMP.step,
          y: y + 2,
          width: RAMP.step + 0.5,
          height: 11,
          fill,
        }),
      );
    }
    write(show(high));
  }
  if (parts.length === 0) return { markup: "", height: 0 };
  return {
    markup: element("g", { "aria-label": "legend" }, parts),
    height: y + LINE + 4,
  };
}

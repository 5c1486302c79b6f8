/** A figure as one SVG document, with its legend inside. */
import { plot, type PlotOptions } from "@observablehq/plot";
import { drawLegend } from "./legend.js";
import { element, escape } from "./markup.js";
import type { Figure } from "./report.js";

const GEOMETRY = /^(d|transform|c?[xy][12]?|r|width|height)$/;

/** Well-formed XML, with positions to a hundredth of a pixel. */
function serialise(node: Element): string {
  if (node.nodeType === 3) return escape(node.textContent);
  const attributes = Array.from(node.attributes, ({ name, value }) => [
    name,
    GEOMETRY.test(name)
      ? String(value).replace(/(\.\d\d)\d+(?![\de])/g, "$1")
      : value,
  ]);
  const children = Array.from(node.childNodes, (child) =>
    serialise(child as Element),
  );
  return element(node.localName, Object.fromEntries(attributes), children);
}

export async function pageDocument(): Promise<Document> {
  return (
    globalThis.document ??
    (await import("linkedom/worker")).parseHTML("<html></html>").document
  );
}

/** Its text takes the colour of the page around it; alone it is black on white. */
export function drawFigure(
  { caption, plot: given }: Figure,
  document: Document,
): string {
  // Plot would put these outside the SVG, in HTML.
  const {
    title,
    subtitle,
    caption: outside,
    color,
    symbol,
    opacity,
    ...rest
  } = given;
  const options: PlotOptions = {
    width: 500,
    height: 320,
    ...rest,
    document,
    figure: false,
    className: "plot",
  };
  for (const [name, scale] of Object.entries({ color, symbol, opacity }))
    if (scale) Object.assign(options, { [name]: { ...scale, legend: false } });
  const drawing = plot(options);
  drawing.querySelector("style")?.remove();
  const [width, height] = ["width", "height"].map((name) =>
    Number(drawing.getAttribute(name)),
  );
  const heading = [title, subtitle, outside]
    .filter((text) => typeof text === "string")
    .join(": ");
  const legend = drawLegend(
    color?.legend ? drawing.scale("color") : undefined,
    color?.label,
    heading,
    width,
  );
  drawing.setAttribute("y", String(legend.height));
  drawing.setAttribute("overflow", "visible");
  return element(
    "svg",
    {
      xmlns: "http://www.w3.org/2000/svg",
      role: "img",
      "aria-label": caption,
      width,
      height: height + legend.height,
      viewBox: `0 0 ${width} ${height + legend.height}`,
      fill: "currentColor",
      "font-family": "system-ui, sans-serif",
      "font-size": 11,
    },
    [
      element(
        "style",
        {},
        "svg:root{background:#fff;--plot-background:#fff}.plot text{white-space:pre}",
      ),
      legend.markup,
      serialise(drawing),
    ],
  );
}

/** A report as one HTML file that needs nothing else, or as SVG figures. */
import { displayCell } from "../io/format.js";
import { element, escape } from "./markup.js";
import type { Report, Section } from "./report.js";
import { drawFigure, pageDocument } from "./svg.js";

const MOST_ROWS = 200;
const MOST_WARNINGS = 50;

/** The page runs no script and fetches nothing. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

const STYLE = `
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; --plot-background: Canvas; }
body { max-width: 66rem; margin: 2rem auto; padding: 0 1rem; }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #8884; }
.figures { display: grid; gap: 1.5rem; grid-template-columns: repeat(auto-fill, minmax(min(26rem, 100%), 1fr)); }
figure { margin: 0; break-inside: avoid; }
figure.wide { grid-column: 1 / -1; }
figure > svg { max-width: 100%; height: auto; overflow: visible; }
figcaption { font-size: 0.9rem; }
figcaption a { white-space: nowrap; }
.table { overflow: auto; max-height: 28rem; margin-top: 1rem; }
table { border-collapse: collapse; font-size: 0.85rem; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2rem 0.6rem; text-align: right; white-space: nowrap; border-bottom: 1px solid #8884; }
th { position: sticky; top: 0; background: Canvas; }
.text { text-align: left; }
.warnings { border-left: 4px solid #d9730d; background: #d9730d18; padding: 0.6rem 1rem 0.6rem 2rem; }
.settings { columns: 16rem; font-size: 0.9rem; }
@media print { figcaption a { display: none; } .table { max-height: none; } }`;

export interface SvgFigure {
  /** A file name, such as "1-rhythms.svg". */
  name: string;
  caption: string;
  svg: string;
}

function text(name: string, content: unknown): string {
  return element(name, {}, escape(content));
}

function list(items: string[], kind: string): string {
  return element(
    "ul",
    { class: kind },
    items.map((item) => text("li", item)),
  );
}

function table(rows: object[]): string {
  const shown = rows.slice(0, MOST_ROWS) as Record<string, unknown>[];
  const names = [...new Set(shown.flatMap(Object.keys))];
  const styles = names.map((name) =>
    shown.some((row) => typeof row[name] === "number") ? {} : { class: "text" },
  );
  const line = (tag: string, cells: unknown[]): string =>
    element(
      "tr",
      {},
      cells.map((cell, c) =>
        element(tag, styles[c], escape(displayCell(cell))),
      ),
    );
  const body = shown.map((row) =>
    line(
      "td",
      names.map((name) => row[name]),
    ),
  );
  const note =
    rows.length > MOST_ROWS
      ? text("p", `The first ${MOST_ROWS} of ${rows.length} rows.`)
      : "";
  return (
    element(
      "div",
      { class: "table" },
      element("table", {}, [line("th", names), ...body]),
    ) + note
  );
}

function figure({ name, caption, svg }: SvgFigure, isWide: boolean): string {
  const encoded = svg
    .replaceAll('"', "'")
    .replace(/[%#<>&\n\t]|[^\0-~]+/g, encodeURIComponent);
  const link = `<a download="${name}" href="data:image/svg+xml,${encoded}">Save as SVG</a>`;
  return element("figure", isWide ? { class: "wide" } : {}, [
    svg,
    element("figcaption", {}, `${escape(caption)} ${link}`),
  ]);
}

function section(
  { heading, text: prose, figures = [], table: rows }: Section,
  drawn: SvgFigure[],
): string {
  const drawings = figures.map(({ plot }, k) =>
    figure(drawn[k], (plot.width ?? 0) > 640),
  );
  return element("section", {}, [
    text("h2", heading),
    prose ? text("p", prose) : "",
    drawings.length > 0 ? element("div", { class: "figures" }, drawings) : "",
    rows?.length ? table(rows) : "",
  ]);
}

/** Each figure of a report as an SVG document. */
export async function renderFigures({
  sections,
}: Report): Promise<SvgFigure[]> {
  const document = await pageDocument();
  let count = 0;
  return sections.flatMap(({ heading, figures = [] }) => {
    const words = heading.toLowerCase().match(/[a-z\d]+/g) ?? ["figure"];
    return figures.map((item) => ({
      name: `${++count}-${words.slice(0, 5).join("-")}.svg`,
      caption: item.caption,
      svg: drawFigure(item, document),
    }));
  });
}

/** The text of one offline HTML file. */
export async function renderReport(report: Report): Promise<string> {
  const figures = await renderFigures(report);
  const { seconds, ...run } = report.result.run;
  const { warnings } = report.result;
  const more =
    warnings.length > MOST_WARNINGS
      ? [`And ${warnings.length - MOST_WARNINGS} more warnings.`]
      : [];
  const settings = Object.entries({
    ...report.settings,
    ...run,
    seconds: seconds.read + seconds.compute,
  })
    .filter(([, value]) => value !== undefined && value !== null)
    .map(
      ([name, value]) =>
        `${name}: ${typeof value === "number" && name !== "seconds" ? Number(value.toPrecision(15)) : displayCell(value)}`,
    );
  return [
    '<!doctype html><html lang="en"><meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="${POLICY}">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    text("title", report.title),
    element("style", {}, STYLE),
    text("h1", report.title),
    warnings.length > 0
      ? list([...warnings.slice(0, MOST_WARNINGS), ...more], "warnings")
      : "",
    ...report.sections.map((part) =>
      section(part, figures.splice(0, part.figures?.length ?? 0)),
    ),
    text("h2", "Settings"),
    list(settings, "settings"),
    ...(report.papers.length > 0
      ? [text("h2", "Papers to cite"), list(report.papers, "papers")]
      : []),
    "</html>\n",
  ].join("\n");
}

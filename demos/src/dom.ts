/** Small helpers for the pages. Text from files is only ever set as text. */
import { type Report, renderFigures } from "warpstat/report";

export function element<Kind extends HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

export const valueOf = (id: string): string =>
  element<HTMLInputElement>(id).value;

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function display(cell: unknown): string {
  if (typeof cell !== "number") return String(cell ?? "");
  return Math.abs(cell) >= 1000 ? cell.toFixed(0) : cell.toPrecision(4);
}

export function showTable(id: string, rows: object[]): void {
  const head = make(
    "tr",
    {},
    ...Object.keys(rows[0] ?? {}).map((name) =>
      make("th", { scope: "col" }, name),
    ),
  );
  const body = rows.map((row) =>
    make(
      "tr",
      {},
      ...Object.values(row).map((cell) => make("td", {}, display(cell))),
    ),
  );
  element(id).replaceChildren(make("table", {}, head, ...body));
  // A table that scrolls must be reachable by keyboard.
  element(id).tabIndex = 0;
}

/** The figures of the report's sections, or of those whose heading matches. */
export async function showFigures(
  target: HTMLElement,
  report: Report,
  heading = /./,
): Promise<void> {
  const sections = report.sections.filter((section) =>
    heading.test(section.heading),
  );
  const figures = await renderFigures({ ...report, sections });
  target.replaceChildren(
    ...figures.map(({ svg, caption }) => {
      const drawing = new DOMParser().parseFromString(
        svg,
        "image/svg+xml",
      ).documentElement;
      return make("figure", {}, drawing, make("figcaption", {}, caption));
    }),
  );
}

export function setChoices(id: string, names: string[]): void {
  element(id).replaceChildren(
    ...names.map((name, i) => new Option(name, String(i))),
  );
}

/** Files come from the input, or by a drop on its label. */
export function onFiles(id: string, take: (files: File[]) => void): void {
  const input = element<HTMLInputElement>(id);
  const label = input.parentElement!;
  input.onchange = () => input.files?.length && take([...input.files]);
  label.ondragover = (event) => {
    event.preventDefault();
    label.classList.add("over");
  };
  label.ondragleave = () => label.classList.remove("over");
  label.ondrop = (event) => {
    event.preventDefault();
    label.classList.remove("over");
    input.files = event.dataTransfer!.files;
    input.dispatchEvent(new Event("change"));
  };
}

export function download(name: string, content: Blob | string): void {
  const href = URL.createObjectURL(new Blob([content]));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

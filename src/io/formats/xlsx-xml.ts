/** As much of XML as a workbook needs. Names may have a namespace's prefix. */

export interface XmlElement {
  attributes: string;
  content: string;
}

const ENTITIES: Record<string, string> = {
  amp: "&",
  lt: "<",
  gt: ">",
  quot: '"',
  apos: "'",
};

export function unescaped(text: string): string {
  return text.replace(
    /<!\[CDATA\[([^]*?)\]\]>|&(?:#(x?)([\da-f]+)|(\w+));/gi,
    (all, data, hex, code, name) =>
      data ??
      (code
        ? String.fromCodePoint(parseInt(code, hex ? 16 : 10))
        : (ENTITIES[name] ?? all)),
  );
}

const patterns = new Map<string, RegExp>();

function pattern(name: string, make: () => RegExp): RegExp {
  if (!patterns.has(name)) patterns.set(name, make());
  return patterns.get(name)!;
}

/** The elements of one name, which do not hold each other. */
export function* elements(xml: string, name: string): Iterable<XmlElement> {
  const opening = pattern(
    `<${name}`,
    () =>
      new RegExp(
        `<((?:\\w+:)?${name})(?=[\\s/>])((?:[^<>"']|"[^<"]*"|'[^<']*')*)>`,
        "g",
      ),
  );
  for (let at = 0; ;) {
    opening.lastIndex = at;
    const match = opening.exec(xml);
    if (!match) return;
    const [all, tag, attributes] = match;
    const start = match.index + all.length;
    at = attributes.endsWith("/") ? start : xml.indexOf(`</${tag}>`, start);
    if (at < 0) throw new Error(`an element ${name} is not closed`);
    yield { attributes, content: xml.slice(start, at) };
  }
}

export function firstElement(
  xml: string,
  name: string,
): XmlElement | undefined {
  const [first] = elements(xml, name);
  return first;
}

export function attribute(
  element: XmlElement | undefined,
  name: string,
): string | undefined {
  const search = pattern(
    name,
    () => new RegExp(`[\\s:]${name}\\s*=\\s*(["'])(.*?)\\1`),
  );
  const value = search.exec(element?.attributes ?? "")?.[2];
  return value?.includes("&") ? unescaped(value) : value;
}

/** A string's runs of text, without the phonetic ones that follow them. */
export function textOf(content: string): string {
  const runs = elements(content.split(/<(?:\w+:)?rPh\b/)[0], "t");
  return Array.from(runs, (run) => unescaped(run.content))
    .join("")
    .replace(/_x([\dA-F]{4})_/g, (_, code) =>
      String.fromCharCode(parseInt(code, 16)),
    );
}

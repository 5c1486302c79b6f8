/** Text to HTML and SVG. Whatever came from a file passes through `escape`. */

export function escape(text: unknown): string {
  return (
    String(text)
      .replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`)
      // XML has no way to write control characters.
      .replace(/(?![\t\n\r])\p{Cc}/gu, "\ufffd")
  );
}

/** `content` is markup; attribute values are text. */
export function element(
  name: string,
  attributes: Record<string, unknown>,
  content: string | string[] = "",
): string {
  const pairs = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${escape(value)}"`,
  );
  return `<${name}${pairs.join("")}>${[content].flat().join("")}</${name}>`;
}

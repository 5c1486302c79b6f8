/** The cells of delimited text (RFC 4180, with spaces allowed around quotes). */

const enum Byte {
  LineFeed = 10,
  Space = 32,
  Quote = 34,
}

const utf8 = new TextDecoder("utf-8", { fatal: true });

/** Bytes 128 to 159, where Windows-1252 and some TextDecoders part ways. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** UTF-8 if it is valid, and otherwise Windows-1252, which `onGuess` hears of. */
export function decodeText(bytes: Uint8Array, onGuess?: () => void): string {
  try {
    return utf8.decode(bytes);
  } catch {
    onGuess?.();
    return new TextDecoder("latin1")
      .decode(bytes)
      .replace(
        /[\x80-\x9f]/g,
        (mark) => WINDOWS_1252[mark.charCodeAt(0) - 128],
      );
  }
}

/** The position of the separator or line feed that ends a cell. */
export function endOfCell(
  bytes: Uint8Array,
  start: number,
  separator: number,
): number {
  const { length } = bytes;
  let at = start;
  if (separator !== Byte.Space) while (bytes[at] === Byte.Space) at++;
  while (bytes[at] === Byte.Quote) {
    for (at++; at < length && bytes[at] !== Byte.Quote;) at++;
    if (++at >= length) return length;
  }
  while (at < length && bytes[at] !== separator && bytes[at] !== Byte.LineFeed)
    at++;
  return at;
}

export function decodeCell(
  bytes: Uint8Array,
  start: number,
  end: number,
  onGuess?: () => void,
): string {
  const cell = bytes.subarray(start, end);
  let bits = cell.length > 64 ? 128 : 0;
  for (let at = start; at < end; at++) bits |= bytes[at];
  let text = (
    bits < 128
      ? String.fromCharCode.apply(null, cell as never)
      : decodeText(cell, onGuess).normalize()
  ).trim();
  if (text.length > 1 && text[0] === '"' && text.endsWith('"'))
    text = text.slice(1, -1).replaceAll('""', '"').trim();
  // Undo the two ways of keeping a cell as text in a spreadsheet.
  if (text[0] === "=") return text.replace(/^="([^"]*)"$/, "$1");
  return text[0] === "'" ? text.replace(/^'(?=\s*[=+\-@])/, "") : text;
}

export interface TextRow {
  cells: string[];
  line: number;
  /** The byte after its line feed. */
  end: number;
}

/** Rows that are not blank. Plain and slow: for headers and small files. */
export function* splitRows(
  bytes: Uint8Array,
  separator: number,
  mostCells = Infinity,
): Iterable<TextRow> {
  for (let at = 0, line = 1; at < bytes.length;) {
    const [start, cells] = [at, [] as string[]];
    do {
      const end = endOfCell(bytes, at, separator);
      if (cells.length < mostCells) cells.push(decodeCell(bytes, at, end));
      at = end + 1;
    } while (bytes[at - 1] === separator);
    if (cells.some(Boolean)) yield { cells, line, end: at };
    for (let i = start; i < at; i++) if (bytes[i] === Byte.LineFeed) line++;
  }
}

/** Where the last whole row ends: after a line feed that is outside quotes. */
export function endOfRows(bytes: Uint8Array, separator: number): number {
  // Node's Buffer searches much faster than a plain array.
  const searchable =
    globalThis.Buffer?.from(bytes.buffer, bytes.byteOffset, bytes.length) ??
    bytes;
  if (!searchable.includes(Byte.Quote))
    return bytes.lastIndexOf(Byte.LineFeed) + 1;
  let end = 0;
  for (let at = 0; at < bytes.length; at++) {
    at = endOfCell(bytes, at, separator);
    if (bytes[at] === Byte.LineFeed) end = at + 1;
  }
  return end;
}

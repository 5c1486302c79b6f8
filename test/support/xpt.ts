/** Writes SAS transport files (version 5), a piece at a time. */

const RECORD = 80;
const record = (text) => text.padEnd(RECORD);
const section = (name, digits = "0".repeat(30)) =>
  record(`HEADER RECORD*******${name.padEnd(8)}HEADER RECORD!!!!!!!${digits}`);

/** A column is { name, length = 8, isText, format }. */
export function xptHeader(columns) {
  const descriptions = Buffer.alloc(
    RECORD * Math.ceil((140 * columns.length) / RECORD),
    " ",
  );
  let offset = 0;
  columns.forEach(({ name, length = 8, isText, format = "" }, k) => {
    const own = descriptions.subarray(140 * k, 140 * (k + 1)).fill(0);
    own.writeUInt16BE(isText ? 2 : 1, 0);
    own.writeUInt16BE(length, 4);
    own.writeUInt16BE(k + 1, 6);
    own.write(name.padEnd(48) + format.padEnd(8), 8);
    own.writeUInt32BE(offset, 84);
    offset += length;
  });
  const date = "01JAN20:00:00:00";
  const made = `9.4     Linux   ${" ".repeat(24)}${date}`;
  const count = String(columns.length).padStart(10, "0");
  const opening = [
    section("LIBRARY"),
    `SAS     SAS     SASLIB  ${made}`,
    record(date),
    section("MEMBER", "000000000000000001600000000140"),
    section("DSCRPTR"),
    `SAS     TABLE   SASDATA ${made}`,
    record(date),
    section("NAMESTR", count.padEnd(30, "0")),
  ];
  return Buffer.concat([
    Buffer.from(opening.join("")),
    descriptions,
    Buffer.from(section("OBS")),
  ]);
}

/** Writes all 8 bytes of ±fraction × 16^(exponent − 64). A text is a missing code. */
function putNumber(view, at, number) {
  if (typeof number !== "number" || Number.isNaN(number) || number === 0) {
    const code =
      typeof number === "string" ? number : number === 0 ? "\0" : ".";
    view.setUint32(at, code.charCodeAt(0) << 24);
    return view.setUint32(at + 4, 0);
  }
  let [fraction, exponent] = [Math.abs(number), 64];
  for (; fraction >= 1; exponent++) fraction /= 16;
  for (; fraction < 1 / 16; exponent--) fraction *= 16;
  const high = Math.floor(fraction * 2 ** 24);
  view.setUint32(at, ((exponent + (number < 0 ? 128 : 0)) << 24) | high);
  view.setUint32(at + 4, (fraction * 2 ** 24 - high) * 2 ** 32);
}

/** `cells[c](row)` is a cell of column c. */
export function xptRows(columns, count, cells) {
  const width = columns.reduce((total, { length = 8 }) => total + length, 0);
  const bytes = Buffer.alloc(count * width + 8);
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  for (let row = 0, at = 0; row < count; row++)
    for (let c = 0; c < columns.length; c++) {
      const { length = 8, isText } = columns[c];
      const cell = cells[c](row);
      if (!isText) putNumber(view, at, cell);
      else {
        const text = String(cell);
        for (let k = 0; k < length; k++)
          bytes[at + k] = text.charCodeAt(k) || 32;
      }
      at += length;
    }
  return bytes.subarray(0, count * width);
}

export const xptPadding = (written) =>
  Buffer.alloc((RECORD - (written % RECORD)) % RECORD, " ");

/** A whole small file, from an array of rows. */
export function xptFile(columns, rows) {
  const cells = columns.map((_, c) => (row) => rows[row][c]);
  const body = xptRows(columns, rows.length, cells);
  return Buffer.concat([xptHeader(columns), body, xptPadding(body.length)]);
}

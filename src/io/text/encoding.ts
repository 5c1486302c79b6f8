/** Text in any encoding becomes UTF-8 with line feeds. */
import { InputError } from "../../data/errors.js";
import { badOption } from "../../data/options.js";
import { headOf, startsWith } from "../bytes.js";
import type { Bytes } from "../source.js";

function markedEncoding(head: Uint8Array): string | undefined {
  if (startsWith(head, "\xef\xbb\xbf")) return "utf-8";
  if (startsWith(head, "\xff\xfe")) return "utf-16le";
  if (startsWith(head, "\xfe\xff")) return "utf-16be";
  // Without a mark, UTF-16 shows as a zero in every other byte.
  const start = head.subarray(0, 200);
  const zeros = [0, 0];
  start.forEach((byte, i) => (zeros[i % 2] += Number(byte === 0)));
  if (Math.min(...zeros) > 0 || Math.max(...zeros) <= start.length / 4)
    return undefined;
  return zeros[1] > 0 ? "utf-16le" : "utf-16be";
}

/** As far as the start of the file tells. */
export async function encodingOf(raw: Bytes, given?: string): Promise<string> {
  const start = await headOf(raw, 2 ** 16);
  const known = markedEncoding(start) ?? given;
  if (known) return known;
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(start, { stream: true });
    return "utf-8";
  } catch {
    return "windows-1252";
  }
}

function transcoded(file: Bytes, encoding: string): Bytes {
  try {
    new TextDecoder(encoding);
  } catch {
    throw badOption("encoding", encoding, "a name such as windows-1250");
  }
  async function* chunks(): AsyncIterable<Uint8Array> {
    const decoder = new TextDecoder(encoding, { fatal: true });
    const convert = (chunk?: Uint8Array): Uint8Array => {
      try {
        return new TextEncoder().encode(
          decoder.decode(chunk, { stream: Boolean(chunk) }),
        );
      } catch {
        throw new InputError(
          `${file.name} is truncated, or is not ${encoding} text. Name its encoding with --encoding.`,
        );
      }
    };
    for await (const chunk of file.chunks()) yield convert(chunk);
    yield convert();
  }
  return { name: file.name, size: file.size, chunks };
}

export async function asText(raw: Bytes, encoding?: string): Promise<Bytes> {
  const start = await headOf(raw, 2 ** 16);
  encoding = markedEncoding(start) ?? encoding;
  const file =
    encoding && encoding !== "utf-8" ? transcoded(raw, encoding) : raw;
  const head = file === raw ? start : await headOf(file, 2 ** 16);
  // Tab to return are white space, and 26 is the end-of-file mark of DOS.
  const isControl = (byte: number): boolean =>
    byte < 9 || (byte > 13 && byte < 26);
  if (head.subarray(0, 4096).some(isControl)) {
    throw new InputError(
      `${file.name} has control bytes: it is damaged, or a binary file of no known format. Give CSV, TSV, JSON, Parquet, Arrow, NPY, xlsx, XPT, Stata, SPSS, TPS or a device export.`,
    );
  }
  const [firstReturn, firstFeed] = [head.indexOf(13), head.indexOf(10)];
  const hasBareReturns =
    firstReturn >= 0 &&
    (firstFeed < 0 ||
      head.subarray(firstReturn, firstFeed).some((byte) => byte !== 13));
  const hasMark = startsWith(head, "\xef\xbb\xbf");
  if (!hasBareReturns && !hasMark) return file;

  async function* chunks(): AsyncIterable<Uint8Array> {
    let skip = hasMark ? 3 : 0;
    for await (const chunk of file.chunks()) {
      const text = chunk.subarray(skip);
      yield hasBareReturns
        ? text.map((byte) => (byte === 13 ? 10 : byte))
        : text;
      skip = 0;
    }
  }
  return { name: file.name, size: file.size, chunks };
}

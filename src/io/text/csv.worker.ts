/** A thread that scans pieces of a large text file. */
import { serve } from "../../runtime/workers.js";
import { CsvScanner, type Layout, type Scanned } from "./csv-scanner.js";

export interface Piece {
  bytes: Uint8Array;
  /** Shared room for the numbers, which then need no message to carry them. */
  room?: Float64Array;
}

let scanner: CsvScanner;

/** First a layout, then pieces. A piece with an error gets null. */
serve<Layout | Piece, Scanned | null>((message, reply) => {
  if (!("bytes" in message)) return void (scanner = new CsvScanner(message));
  const { bytes, room } = message;
  try {
    const batch = scanner.scan(bytes, 0);
    const numbers = batch.numbers.map((column, c) => {
      const place = room?.subarray(c * batch.count, (c + 1) * batch.count);
      // Copied, not transferred: a detached buffer slows every typed array.
      if (place?.length !== batch.count) return column.slice();
      place.set(column);
      return place;
    });
    reply({ ...batch, numbers });
  } catch {
    reply(null);
  }
});

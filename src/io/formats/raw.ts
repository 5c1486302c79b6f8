/** Raw accelerometer files, which are recognised only to say what to do instead. */
import { InputError } from "../../data/errors.js";

const WITH_GGIR = "GGIR (its part 2 or part 5 time series, as CSV)";
const WITH_ACTILIFE = `ActiLife (as .agd or CSV) or ${WITH_GGIR}`;

interface RawFormat {
  name: string;
  /** Tested on the file's first bytes, as Latin-1. */
  start: RegExp;
  ending?: RegExp;
  tools: string;
}

const RAW_FORMATS: RawFormat[] = [
  {
    name: "Axivity (.cwa)",
    // "MD", then the length of the header that follows: 1020 bytes.
    start: new RegExp(`^MD${String.fromCharCode(0xfc, 3)}`),
    ending: /\.cwa(\.gz)?$/i,
    tools: `the Oxford accelerometer tool (its time series) or ${WITH_GGIR}`,
  },
  {
    name: "ActiGraph (.gt3x)",
    // A zip archive, whose first entry's name starts at byte 30.
    start: /^PK[^]{28}(log\.bin|activity\.bin|lux\.bin|info\.txt)/,
    ending: /\.gt3x(\.gz)?$/i,
    tools: WITH_ACTILIFE,
  },
  {
    name: "GENEActiv (.bin)",
    start: /^.{0,4}Device Identity\s/,
    tools: WITH_GGIR,
  },
];

export const RAW_ENDING = /\.(cwa|gt3x|bin)(\.gz)?$/i;

function refusal(file: string, name: string, tools: string): InputError {
  return new InputError(
    `${file} is a raw ${name} file, with many accelerations a second, and warpstat reads epochs. Make epochs with ${tools}, and give those.`,
  );
}

export function rawActiGraphCsv(file: string): InputError {
  return new InputError(
    `${file} has no epoch period: it holds raw accelerations, and warpstat reads epochs. Make epochs with ${WITH_ACTILIFE}, and give those.`,
  );
}

export function checkNotRaw(file: string, head: Uint8Array): void {
  const text = String.fromCharCode(...head.subarray(0, 64));
  const format = RAW_FORMATS.find(
    ({ start, ending }) => start.test(text) || ending?.test(file),
  );
  if (format) throw refusal(file, format.name, format.tools);
}

/** For files that are known only by a `RAW_ENDING`. */
export function rawByEnding(file: string): InputError {
  const { name, tools } = RAW_FORMATS.find(
    ({ ending }) => ending?.test(file) ?? true,
  )!;
  return refusal(file, name, tools);
}

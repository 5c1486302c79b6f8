/** Where today's result differs from a recorded one. Further fields are allowed. */

/** Kernels work in f32, whose last digits depend on the order of a sum. */
const RELATIVE = 1e-5;
const ABSOLUTE = 1e-7;

export function changedValues(old: unknown, now: unknown, path = ""): string[] {
  const isNested = (x: unknown): x is Record<string, unknown> =>
    typeof x === "object" && x !== null;
  if (Array.isArray(old) && Array.isArray(now) && old.length !== now.length)
    return [`${path} had ${old.length} items, and has ${now.length}`];
  if (isNested(old) && isNested(now))
    return Object.keys(old)
      .filter((key) => key !== "formatVersion")
      .flatMap((key) => changedValues(old[key], now[key], `${path}.${key}`));
  const isSame =
    typeof old === "number" && typeof now === "number"
      ? Math.abs(now - old) <= ABSOLUTE + RELATIVE * Math.abs(old)
      : old === now;
  return isSame ? [] : [`${path} was ${old}, and is ${now}`];
}

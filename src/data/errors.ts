/** Bad data or a bad option. The message names the thing and the way out. */
export class InputError extends Error {
  override name = "InputError";
}

/** The back end that was asked for cannot run here. */
export class BackendError extends Error {
  override name = "BackendError";
}

/** "a, b, c and 4 more", to keep a message short. */
export function listSome(items: readonly string[], most = 6): string {
  const shown = items.slice(0, most).join(", ");
  return items.length > most
    ? `${shown} and ${items.length - most} more`
    : shown;
}

/** "1 subject", "2 subjects". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** As a shell needs it, in advice that may be pasted. */
export function quoted(word: string): string {
  return /^[\w./,:=@+-]+$/.test(word)
    ? word
    : `'${word.replaceAll("'", "'\\''")}'`;
}

/**
 * Which labelled points of several files are the same landmark. Slicer labels a
 * point by its list's name and a running number, so labels often differ between
 * files that hold the same landmarks in the same order.
 */
import { InputError, listSome } from "../../data/errors.js";
import { requireEqualCounts } from "../../data/landmark-order.js";
import { type ReadOptions, warn } from "../options.js";

export interface Labelled {
  name: string;
  labels: string[];
}

const keyOf = (label: string): string => label.toLowerCase();
const places = ({ length }: string[]): string[] =>
  Array.from({ length }, (_, k) => String(k + 1));

/** Whether the labels are no names: such as F-1 and F-2, empty, or repeated. */
function areAutomatic(labels: string[]): boolean {
  return (
    !areDistinct(labels) ||
    (labels.every((label) => /(^|[-_ ])\d+$/.test(label)) &&
      areDistinct(numbersOf(labels)))
  );
}

function areDistinct(labels: string[]): boolean {
  return (
    labels.every(Boolean) && new Set(labels.map(keyOf)).size === labels.length
  );
}

function numbersOf(labels: string[]): string[] {
  return labels.map((label) => /(?<!\d)0*(\d+)$/.exec(label)?.[1] ?? "");
}

/** Without the file's name, or other words that all of them start with. */
function withoutPrefix({ name, labels }: Labelled): string[] {
  const words = /^.*[-_ .:]/.exec(labels[0])?.[0].split(/(?<=[-_ .:])/) ?? [];
  let prefix = labels.every((label) => label.startsWith(name)) ? name : "";
  for (let k = 1; k <= words.length; k++) {
    const longer = words.slice(0, k).join("");
    if (labels.every((label) => label.startsWith(longer))) prefix = longer;
  }
  return labels.map((label) => label.slice(prefix.length));
}

/** In the spelling of the longest list, if it holds the labels of all others. */
function within(lists: string[][]): string[][] | undefined {
  if (!lists.every(areDistinct)) return undefined;
  const longest = lists.reduce((a, b) => (b.length > a.length ? b : a));
  const known = new Map(longest.map((label) => [keyOf(label), label]));
  const spelled = lists.map((list) =>
    list.map((label) => known.get(keyOf(label))),
  );
  return spelled.every((list) => list.every(Boolean))
    ? (spelled as string[][])
    : undefined;
}

/** For each file, the landmark of each of its points. */
export function matchLabels(
  files: Labelled[],
  options: ReadOptions,
): string[][] {
  const written = files.map(({ labels }) => labels);
  const differing = (lists: string[][]): string =>
    listSome(
      files
        .filter((_, f) => lists[f].join() !== lists[0].join())
        .map(({ name }) => name),
    );
  const isAutomatic = written.some(areAutomatic);
  // A gap among running numbers may be a point that was placed again, so it proves nothing.
  if (isAutomatic)
    requireEqualCounts(
      files.map(({ name, labels }) => ({ name, count: labels.length })),
    );
  const matched =
    within(written) ??
    within(files.map(withoutPrefix)) ??
    (isAutomatic ? within(written.map(numbersOf)) : undefined);
  if (matched && isAutomatic && differing(matched))
    warn(
      options,
      `The points of ${differing(matched)} are numbered in another order than those of ${files[0].name}, and were matched by their numbers.`,
    );
  if (matched) return matched;

  const first = new Map(written[0].map((label, k) => [keyOf(label), k]));
  const moved = files.find(
    ({ labels }) =>
      labels.length !== written[0].length ||
      labels.some((label, k) => (first.get(keyOf(label)) ?? k) !== k),
  );
  if (moved && !isAutomatic)
    throw new InputError(
      `The points of ${moved.name} and ${files[0].name} agree neither in their labels nor in their order: ${listSome(moved.labels)} against ${listSome(written[0])}. Give them the same labels.`,
    );
  if (written.some(areDistinct))
    warn(
      options,
      `The labels of ${differing(written)} are not those of ${files[0].name}, so points were matched by their order.`,
    );
  return written.map(places);
}

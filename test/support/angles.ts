import { readFileSync } from "node:fs";
import { shared } from "./reference.js";

/** A plain CSV file of the reference folder, as rows. */
export function sharedRows(path) {
  const [names, ...lines] = readFileSync(shared(path), "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  return lines.map((cells) =>
    Object.fromEntries(
      cells.map((cell, j) => [names[j], Number.isNaN(+cell) ? cell : +cell]),
    ),
  );
}

/** The angles, each moved by whole turns to lie near its counterpart. */
export function near(angles, others, period = 2 * Math.PI) {
  return angles.map(
    (x, j) => x - period * Math.round((x - others[j]) / period),
  );
}

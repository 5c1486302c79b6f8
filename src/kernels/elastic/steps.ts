/** The loops of shaders/elastic/steps.wesl, written out for the CPU with every index constant. */
import { range } from "../../numerics/summaries.js";

type Step = [a: number, b: number];

/**
 * V8 schedules loads in order and arithmetic as late as it can, so it would load all
 * of a node's inputs first and spill them. A store makes it finish the sums so far.
 */
const ANCHOR = "anchor = Choice(best, step);";

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** The steps with a <= b. Ties go to the earliest, so (1, 1) is first. */
function shallowSteps(slope: number): Step[] {
  return range(slope).flatMap((b) =>
    range(b + 1)
      .map((a): Step => [a + 1, b + 1])
      .filter((step) => gcd(...step) === 1),
  );
}

/** sqrt(ab) times the overlap of [p, p + 1] / a with [r, r + 1] / b. */
function weight([a, b]: Step, p: number, r: number): number {
  const ticks = Math.min((p + 1) * b, (r + 1) * a) - Math.max(p * b, r * a);
  return Math.max(0, ticks) / Math.sqrt(a * b);
}

export interface StepCode {
  /** Blends for each coordinate. */
  blends: number;
  wgsl: string;
}

export function writeSteps(
  slope: number,
  coordinates: number,
  axisSteps: boolean,
): StepCode {
  const each = range(coordinates);
  const blending: string[] = [];
  const choosing: string[] = [];
  const consider = (a: number, b: number, terms: string[]): void => {
    const start = `fronts[front - ${b}u].rows[${a - 1}]`;
    const gain = terms.length > 0 ? `${start} + (${terms.join(" + ")})` : start;
    const code = `vec4u(${16 * a + b}u)`;
    choosing.push(
      choosing.length === 0
        ? `var gain = ${gain}; var best = gain; var step = ${code};`
        : `gain = ${gain}; step = select(step, ${code}, gain > best); best = max(best, gain);`,
    );
  };
  let blends = 0;
  for (const step of shallowSteps(slope)) {
    const [a, b] = step;
    const slots = range(a).flatMap((p) =>
      each.map((c) => ({
        p,
        c,
        recent: p * coordinates + c,
        blend: (blends + p) * coordinates + c,
      })),
    );
    for (const { p, c, blend } of slots) {
      const terms = range(b)
        .filter((r) => weight(step, p, r) > 0)
        .map(
          (r) =>
            `${weight(step, p, r).toExponential()} * sides[side].recent[${r * coordinates + c}]`,
        );
      blending.push(`sides[side].blends[${blend}] = ${terms.join(" + ")};`);
    }
    const products = (few: string, many: string): string[] =>
      slots.map(
        ({ recent, blend }) =>
          `sides[${few}].recent[${recent}] * sides[${many}].blends[${blend}]`,
      );
    consider(a, b, products("row", "column"));
    if (a < b) consider(b, a, products("column", "row"));
    choosing.push(ANCHOR);
    blends += a;
  }
  if (axisSteps) consider(1, 0, []);
  const wgsl = `import package::elastic::lattice_state::{Choice, fronts, sides};
var<private> anchor: Choice;
fn blend(side: u32) {
${blending.join("\n")}
}
fn bestStep(row: u32, column: u32, front: u32) -> Choice {
${choosing.join("\n")}
return Choice(best, step);
}`;
  return { blends, wgsl };
}

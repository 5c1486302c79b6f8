/** Writes a tape as WGSL, which both back ends compile. */
import { operationOf } from "./operations.js";
import { dependsOn, type Step, type Tape } from "./tape.js";

/** A number as a WGSL literal that is no integer. */
export function realLiteral(value: number): string {
  return value.toExponential();
}

/** `let v7 = ...;`. An input is read from the vec4f array named as its set. */
export function stepLine(step: Step, index: number): string {
  const right =
    step.kind === "constant"
      ? `vec4f(${realLiteral(step.value)})`
      : step.kind === "input"
        ? `${step.set}[${step.index}]`
        : operationOf(step.name).wgsl(
            ...(step.operands.map((i) => `v${i}`) as [string, string]),
          );
  return `let v${index} = ${right};`;
}

/**
 * `prepare(parameter)` computes once all that does not depend on the row.
 * `outputs(prepared, column)` then gives the tape's outputs for four rows.
 */
export function rowFunctions(
  tape: Tape,
  parameters: number,
  columns: number,
): string {
  const byRow = dependsOn(tape, "column");
  const isInner = (i: number): boolean =>
    byRow[i] || tape.steps[i].kind === "constant";
  const wanted = new Set([
    ...tape.steps.flatMap((step, i) =>
      byRow[i] && step.kind === "operation" ? step.operands : [],
    ),
    ...tape.outputs,
  ]);
  const carried = [...wanted].filter((i) => !isInner(i));
  const lines = tape.steps.map(stepLine);
  const names = (steps: number[]): string =>
    steps.map((i) => `v${i}`).join(", ");
  return `
    alias Parameters = array<vec4f, ${Math.max(1, parameters)}>;
    alias Columns = array<vec4f, ${Math.max(1, columns)}>;
    alias Prepared = array<vec4f, ${Math.max(1, carried.length)}>;
    alias Outputs = array<vec4f, ${tape.outputs.length}>;

    fn prepare(parameter: Parameters) -> Prepared {
      ${lines.filter((_, i) => !byRow[i]).join("\n")}
      return Prepared(${names(carried)});
    }

    fn outputs(prepared: Prepared, column: Columns) -> Outputs {
      ${carried.map((step, i) => `let v${step} = prepared[${i}];`).join("\n")}
      ${lines.filter((_, i) => isInner(i)).join("\n")}
      return Outputs(${names(tape.outputs)});
    }`;
}

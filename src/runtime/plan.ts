/** Turns a tile into what both back ends execute. */
import type { Numbers, Precision, Program, Stage, Tile, Work } from "./job.js";
import type { Binding, NumberKind } from "./wgsl/bindings.js";

export type ArrayKind = NumberKind | "f64";

export const ARRAYS = {
  f32: Float32Array,
  f64: Float64Array,
  u32: Uint32Array,
  i32: Int32Array,
};

/** The buffer that `askToResume` writes to. */
export const PENDING = "pending";

export interface PlannedStage<Compiled> {
  compiled: Compiled;
  entry: string;
  count: number;
  perThread: boolean;
  cost: number;
  steps?: number;
  uniforms: Record<string, number>;
}

export interface Phase<Compiled> {
  times: number;
  stages: PlannedStage<Compiled>[];
}

export interface Plan<Compiled> {
  phases: Phase<Compiled>[];
  /** Every storage buffer that a stage binds. */
  buffers: { name: string; kind: ArrayKind; source: Tile["buffers"][string] }[];
}

export function arrayKind(holds: NumberKind, precision: Precision): ArrayKind {
  return holds === "f32" ? precision : holds;
}

/** The array itself if it is of this kind, and otherwise a converted copy. */
export function asKind(data: Numbers, kind: ArrayKind): Numbers {
  return data instanceof ARRAYS[kind] ? data : new ARRAYS[kind](data);
}

export async function planTile<Compiled extends { bindings: Binding[] }>(
  { program, tile, precision, cost }: Work,
  compile: (program: Program) => Promise<Compiled>,
): Promise<Plan<Compiled>> {
  const kinds = new Map<string, ArrayKind>([[PENDING, "u32"]]);
  const planStage = async (
    stage: Stage,
    times: number,
  ): Promise<PlannedStage<Compiled>> => {
    const compiled = await compile(stage.program ?? program);
    const uniforms = { ...tile.uniforms, ...stage.uniforms };
    for (const { name, holds, fields } of compiled.bindings) {
      if (holds) kinds.set(name, arrayKind(holds, precision));
      const unset = fields?.find((field) => uniforms[field.name] === undefined);
      if (unset && name !== "launch") {
        throw new Error(`The tile lacks the uniform ${unset.name}.`);
      }
    }
    const { entry, count, steps } = stage;
    const even = cost / (count * times * (steps ?? 1));
    const perThread = stage.each === "thread";
    const stageCost = Math.max(1, stage.cost ?? even);
    return {
      compiled,
      entry,
      count,
      steps,
      perThread,
      uniforms,
      cost: stageCost,
    };
  };

  const phases: Phase<Compiled>[] = [];
  for (const step of tile.stages) {
    const { times, stages } =
      "times" in step ? step : { times: 1, stages: [step] };
    const planned = stages
      .filter(({ count }) => count > 0)
      .map((s) => planStage(s, times));
    phases.push({ times, stages: await Promise.all(planned) });
  }
  const buffers = [...kinds].map(([name, kind]) => {
    const source = name === PENDING ? 1 : tile.buffers[name];
    if (source === undefined)
      throw new Error(`The tile lacks the buffer ${name}.`);
    return { name, kind, source };
  });
  return { phases, buffers };
}

export interface Round<Compiled> {
  stage: PlannedStage<Compiled>;
  round: number;
  /** Reports that this share of the stage is done. */
  report(share: number): void;
}

/** The stages in the order in which they run. */
export function* roundsOf<Compiled>(
  phases: Phase<Compiled>[],
  onProgress: (share: number) => void,
): Generator<Round<Compiled>> {
  const costOf = (stage: PlannedStage<Compiled>): number =>
    stage.cost * stage.count * (stage.steps ?? 1);
  let total = 0;
  for (const { times, stages } of phases) {
    for (const stage of stages) total += times * costOf(stage);
  }
  let done = 0;
  for (const { times, stages } of phases) {
    for (let round = 0; round < times; round++) {
      for (const stage of stages) {
        const report = (share: number): void =>
          onProgress((done + share * costOf(stage)) / total);
        yield { stage, round, report };
        done += costOf(stage);
      }
    }
  }
}

/** Writes a uniform struct, its fields side by side. */
export function writeUniform(
  view: DataView,
  start: number,
  binding: Binding,
  values: Record<string, number>,
  precision: Precision,
): void {
  let at = start;
  for (const { name, holds } of binding.fields ?? []) {
    const kind = arrayKind(holds, precision);
    if (kind === "f64") view.setFloat64(at, values[name], true);
    else if (kind === "f32") view.setFloat32(at, values[name], true);
    else view.setUint32(at, values[name] >>> 0, true);
    at += ARRAYS[kind].BYTES_PER_ELEMENT;
  }
}

/**
 * A worker takes no shader text from the queue. It has every shader itself, and
 * writes generated modules again from their recipes: numbers and plain names.
 */
import shaderCode from "../../shaders/lib/launch.wesl?all-shaders";
import { checkInteger } from "../data/options.js";
import { writeSteps } from "../kernels/elastic/steps.js";
import { familyModule } from "../kernels/mcmc/gibbs.js";
import type { Program, Recipe, Shader } from "../runtime/job.js";
import { shadersOf } from "../runtime/link.js";
import { densityFromRecipe } from "../trace/density/recipe.js";
import { rowFunctions } from "../trace/wgsl.js";

const WRITERS = new Map<string, (...args: never[]) => string>([
  ["rows", rowFunctions],
  [
    "steps",
    (slope: number, coordinates: number, axisSteps: boolean) =>
      writeSteps(
        checkInteger("slope", slope, { min: 1, max: 15 }),
        checkInteger("coordinates", coordinates, { min: 1, max: 64 }),
        axisSteps,
      ).wgsl,
  ],
  ["family", familyModule],
  ["density", densityFromRecipe],
]);

export interface ProgramData extends Pick<
  Program,
  "constants" | "conditions" | "lanes" | "recipes"
> {
  /** The root first. */
  shaders: string[];
}

export function canTravel(program: Program): boolean {
  return (
    Object.keys(program.generated ?? {}).every(
      (name) => program.recipes?.[name],
    ) &&
    shadersOf(program).every(({ name }) => Object.hasOwn(shaderCode, name)) &&
    isPlain(toData(program))
  );
}

export function toData(program: Program): ProgramData {
  const { constants, conditions, lanes, recipes } = program;
  return {
    shaders: shadersOf(program).map(({ name }) => name),
    constants,
    conditions,
    lanes,
    recipes,
  };
}

/** One name or one number: too little to smuggle a statement in. */
const WORD = /^(\w+(\/\w+\.wesl)?|-?\d+\.?\d*(e[+-]?\d+)?)$/;

export function isPlain(value: unknown): boolean {
  if (typeof value === "string") return WORD.test(value);
  if (typeof value === "number") return Number.isFinite(value);
  if (typeof value !== "object" || value === null) return true;
  return Object.entries(value).every(
    ([key, part]) => WORD.test(key) && isPlain(part),
  );
}

function write({ writer, args }: Recipe): string {
  const writeModule = WRITERS.get(writer);
  if (!writeModule) throw new Error(`there is no recipe "${writer}"`);
  return writeModule(...(args as never[]));
}

export function fromData(data: ProgramData): Program {
  if (!isPlain(data))
    throw new Error("its program is more than names and numbers");
  const shaders = data.shaders.map((name): Shader => {
    if (!Object.hasOwn(shaderCode, name))
      throw new Error(`there is no shader ${name}`);
    return { name, code: shaderCode[name], imports: () => shaders };
  });
  const generated = Object.entries(data.recipes ?? {}).map(([name, recipe]) => [
    name,
    write(recipe),
  ]);
  const { constants, conditions, lanes } = data;
  return {
    shader: shaders[0],
    constants,
    conditions,
    lanes,
    generated: Object.fromEntries(generated),
  };
}

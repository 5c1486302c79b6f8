/** Compiles a program for a device. */
import type { Program } from "../job.js";
import { linkProgram } from "../link.js";
import { type Binding, namesUsedBy } from "../wgsl/bindings.js";
import type { Device } from "./device.js";

const COMPUTE = 4;

export interface Pipeline {
  pipeline: GPUComputePipeline;
  /** The bindings that the entry point uses, by bind group. */
  groups: { layout: GPUBindGroupLayout; bindings: Binding[] }[];
}

export interface GpuProgram {
  bindings: Binding[];
  lanes: number;
  pipeline(entry: string): Promise<Pipeline>;
}

/** Dawn on SwiftShader zeroes a bare `var x: T;` only on a loop's first pass. */
function withExplicitZeros(code: string): string {
  return code.replace(/\bvar (\w+): ([^=;]+);/g, "var $1: $2 = $2();");
}

export async function compileForGpu(
  device: Device,
  program: Program,
): Promise<GpuProgram> {
  const { gpu } = device;
  const { code, syntax, bindings, lanes } = await linkProgram(
    program,
    "gpu",
    "f32",
  );
  const label = program.shader.name;
  const module = await device.guarded(() =>
    gpu.createShaderModule({ code: withExplicitZeros(code), label }),
  );

  const layoutEntry = ({
    name,
    binding,
    fields,
  }: Binding): GPUBindGroupLayoutEntry => {
    const writable = syntax.declarations.get(name)?.access === "read_write";
    const buffer: GPUBufferBindingLayout = fields
      ? { type: "uniform", hasDynamicOffset: true }
      : { type: writable ? "storage" : "read-only-storage" };
    return { binding, visibility: COMPUTE, buffer };
  };

  const create = async (entryPoint: string): Promise<Pipeline> => {
    const names = namesUsedBy(syntax, entryPoint);
    const used = bindings
      .filter(({ name }) => names.has(name))
      .sort((a, b) => a.binding - b.binding);
    const length = 1 + Math.max(...used.map(({ group }) => group));
    const groups = Array.from({ length }, (_, index) => {
      const members = used.filter(({ group }) => group === index);
      const layout = gpu.createBindGroupLayout({
        entries: members.map(layoutEntry),
      });
      return { layout, bindings: members };
    });
    const layout = gpu.createPipelineLayout({
      bindGroupLayouts: groups.map((group) => group.layout),
    });
    const compute = { module, entryPoint };
    return {
      groups,
      pipeline: await gpu.createComputePipelineAsync({ layout, compute }),
    };
  };

  const pipelines = new Map<string, Promise<Pipeline>>();
  const pipeline = (entry: string): Promise<Pipeline> => {
    if (!pipelines.has(entry))
      pipelines.set(
        entry,
        device.guarded(() => create(entry)),
      );
    return pipelines.get(entry)!;
  };
  return { bindings, lanes, pipeline };
}

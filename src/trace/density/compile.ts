/** Lays a density's graph out in memory, and writes its WGSL. */
import type { Term } from "../term.js";
import { type Graph, inputsOf, operandsOf, type Source } from "./graph.js";
import { type Loop, loopFunction, type Places } from "./loops.js";

export interface Compiled {
  code: string;
  /** The shaders of its primitives. */
  sources: Source[];
  places: Places;
  /** The lengths of the tape and of its start, the free coordinates, with padding. */
  values: number;
  dimension: number;
  /** The data that the code reads, and the room for them. */
  dataUsed: number[];
  dataSize: number;
  /** Rough operations for one gradient. */
  cost: number;
}

const padded = (size: number): number => 4 * Math.ceil(size / 4);

/** The stages that the terms need, in order. */
function neededBy(graph: Graph, terms: Term[]): number[] {
  const needed = new Set(inputsOf(terms, "value"));
  for (const index of needed) {
    for (const other of inputsOf(operandsOf(graph.values[index]), "value"))
      needed.add(other);
  }
  return [...needed]
    .filter((index) => graph.values[index].kind !== "free")
    .sort((a, b) => a - b);
}

/** `terms` are summed to give the log density. `reported` are stored values. */
export function compileDensity(
  graph: Graph,
  terms: { term: Term; rows: number }[],
  reported: Term[],
): Compiled {
  const roots = terms.map(({ term }) => term);
  const stages = neededBy(graph, [...roots, ...reported]);
  const places: Places = { value: [], data: [] };
  let [values, dimension, cost] = [0, 0, 0];
  graph.values.forEach((value, index) => {
    const scratch = value.kind === "primitive" ? value.primitive.scratch : 0;
    places.value[index] = { at: values, size: value.size };
    values += padded(value.size + (scratch ?? 0));
    if (value.kind === "free") dimension = values;
  });
  const readers = stages.flatMap((index) => {
    const value = graph.values[index];
    return value.kind === "primitive" ? value.data : operandsOf(value);
  });
  const dataUsed = inputsOf([...roots, ...readers], "data");
  // The data start with a mask of the coordinates that are no padding.
  let dataSize = dimension;
  for (const index of dataUsed) {
    places.data[index] = { at: dataSize, size: graph.data[index].size };
    dataSize += padded(graph.data[index].size);
  }

  const functions = new Map<string, string>();
  const sources = new Set<Source>();
  const placeOf = (term: Term, set: string): Places[string][number] =>
    places[set][inputsOf([term], set)[0]];
  const loop = (name: string, body: Loop, isReverse: boolean): string => {
    const written = loopFunction(name, body, places, isReverse);
    functions.set(name, written.code);
    cost += written.cost;
    return `${name}(w, d, lane); synchronise();`;
  };
  const call = (index: number, pass: "Forward" | "Reverse"): string => {
    const value = graph.values[index];
    const { at } = places.value[index];
    if (value.kind === "free") return "";
    if (value.kind !== "primitive") {
      const body = { ...value, out: { at, kind: value.kind } };
      return loop(`stage${index}${pass}`, body, pass === "Reverse");
    }
    const { shader, name, integers = [] } = value.primitive;
    sources.add(shader);
    cost += value.primitive.cost / 2;
    const parts = [
      ...value.inputs.map((term) => `w + ${placeOf(term, "value").at}u`),
      ...value.data.map((term) => `d + ${placeOf(term, "data").at}u`),
      `w + ${at}u`,
      ...integers.map((integer) => `${integer}u`),
    ];
    return `${modulePath(shader)}::${name}${pass}(lane, ${parts.join(", ")}); synchronise();`;
  };

  const inDensity = neededBy(graph, roots);
  const passes = [
    ...inDensity.map((index) => call(index, "Forward")),
    ...terms.map((body, k) => `share += ${loop(`term${k}`, body, true)}`),
    ...inDensity.toReversed().map((index) => call(index, "Reverse")),
  ];
  const gradientCost = cost + values;
  let columns = 0;
  const reports = [
    ...neededBy(graph, reported).map((index) => call(index, "Forward")),
    ...reported.map((term) => {
      const { at, size } = placeOf(term, "value");
      return `for (var i = lane; i < ${size}u; i += LANES) {
        keep(chain, first + ${(columns += size) - size}u + i, work[w + ${at}u + i]); }`;
    }),
  ];
  const code = `
    import constants::{LANES, VALUES};
    import package::lib::group::{groupSum, sumOf, synchronise};
    import package::mcmc::chain::{Chain, data, data4, keep, masked, setWork4, work, work4};
    import package::mcmc::tape::{addAdjoint4, adjoint};
    const REPORTED = ${columns}u;
    ${[...functions.values()].join("\n")}
    fn mask(d: u32, i: u32) -> vec4f { return data4(d + i); }
    fn logDensity(w: u32, d: u32, lane: u32) -> f32 {
      for (var i = 4u * lane; i < VALUES; i += 4u * LANES) {
        setWork4(adjoint(w) + i, vec4f());
      }
      synchronise();
      var share = 0.0;
      ${passes.join("\n")}
      return groupSum(lane, share);
    }
    fn report(chain: Chain, lane: u32, first: u32) {
      let w = chain.work;
      let d = chain.data;
      synchronise();
      ${reports.join("\n")}
    }`;
  const layout = { places, values, dimension, dataUsed, dataSize };
  return { code, sources: [...sources], cost: gradientCost, ...layout };
}

/** "package::mcmc::tape" */
export function modulePath({ name }: Pick<Source, "name">): string {
  return `package::${name.replace(".wesl", "").replaceAll("/", "::")}`;
}

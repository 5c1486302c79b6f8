/** Which residuals fall in which bins, for shaders/bootstrap/blocks.wesl. */
import { quadsIn } from "../packing.js";
import type { Sample } from "./sample.js";

const RUN = -2;

/** Layer k holds, for each bin, the k-th residual that falls in it, or -1. */
function rowsByLayer({ bins, response }: Sample): Float32Array {
  const width = 4 * quadsIn(response.length);
  if (!bins)
    return new Float32Array(width).map((_, row) =>
      row < response.length ? row : -1,
    );
  const filled = new Int32Array(width);
  let depth = 0;
  for (let i = 0; i < bins.length; i++)
    depth = Math.max(depth, ++filled[bins[i]]);
  const layers = new Float32Array(depth * width).fill(-1);
  filled.fill(0);
  for (let i = 0; i < bins.length; i++)
    layers[filled[bins[i]]++ * width + bins[i]] = i;
  return layers;
}

/**
 * Four adjacent rows of one block are rewritten as RUN, the block, the first
 * row's place in it, and the quads for which the run goes on.
 */
export function layersOf(sample: Sample): Float32Array {
  const { blockLength = 1 } = sample;
  const layers = rowsByLayer(sample);
  let [quads, nextRow] = [0, -1];
  for (let at = layers.length - 4; at >= 0; at -= 4) {
    const row = layers[at] | 0;
    const place = row % blockLength;
    const isRun =
      row >= 0 &&
      place + 4 <= blockLength &&
      layers[at + 1] === row + 1 &&
      layers[at + 2] === row + 2 &&
      layers[at + 3] === row + 3;
    const goesOn = nextRow === row + 4 && place + 4 < blockLength;
    quads = goesOn ? quads + 1 : 1;
    nextRow = isRun ? row : -1;
    if (!isRun) continue;
    layers[at] = RUN;
    layers[at + 1] = (row - place) / blockLength;
    layers[at + 2] = place;
    layers[at + 3] = quads;
  }
  return layers;
}

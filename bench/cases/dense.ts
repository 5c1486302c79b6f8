/** The product of two 512 x 512 matrices, from arrays of rows to arrays of rows. */
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { Matrix } from "ml-matrix";
import { embedPlugin } from "../../scripts/embed.js";
import { Random, streamKey } from "../../src/numerics/random.js";
import { matrixOf, type Rows } from "../../src/numerics/row-matrices.js";
import { cached, compare, engines, peerPackage, time } from "../harness.js";

const N = 512;

interface GpuJs {
  GPU: new () => {
    createKernel(
      source: string,
      settings: object,
    ): (a: Rows, b: Rows) => unknown;
  };
}

interface Jax {
  init(...devices: string[]): Promise<string[]>;
  numpy: {
    array(rows: Rows): unknown;
    matmul(a: unknown, b: unknown): { jsAsync(): Promise<unknown> };
  };
}

/** The kernel is not public, so it is bundled here. */
async function ourProduct(): Promise<
  (a: Rows, b: Rows, backend: string) => Promise<Rows>
> {
  const contents = `
    import { multiplierOf } from "./kernels/dense/product.js";
    import { transpose } from "./numerics/row-matrices.js";
    import { Run } from "./runtime/run.js";
    export default (a, b, backend) => multiplierOf(new Run({ backend }), transpose(b))(a);`;
  const outfile = cached("product.mjs");
  await build({
    stdin: { contents, resolveDir: "src" },
    outfile,
    bundle: true,
    format: "esm",
    external: ["node:*", "webgpu"],
    plugins: [embedPlugin],
  });
  return (await import(pathToFileURL(outfile).href)).default;
}

export default async function run(): Promise<void> {
  const random = new Random(streamKey(1, "bench"));
  const [a, b] = [0, 1].map(() => matrixOf(N, N, () => random.normal()));
  const mlMatrix = await time(() =>
    new Matrix(a).mmul(new Matrix(b)).to2DArray(),
  );
  const library = await peerPackage<GpuJs>("gpu.js");
  const source = `function (a, b) {
    let sum = 0;
    for (let k = 0; k < ${N}; k++) sum += a[this.thread.y][k] * b[k][this.thread.x];
    return sum;
  }`;
  const kernel =
    library && new library.GPU().createKernel(source, { output: [N, N] });
  const gpuJs = kernel && (await time(() => kernel(a, b)));
  const jax = await peerPackage<Jax>("@jax-js/jax");
  // Its default also looks for WebGPU, which fails in Node.
  await jax?.init("wasm");
  const jaxJs =
    jax &&
    (await time(() =>
      jax.numpy.matmul(jax.numpy.array(a), jax.numpy.array(b)).jsAsync(),
    ));
  const multiply = await ourProduct();
  for (const { name } of engines) {
    const ours = await time(() => multiply(a, b, name.toLowerCase()), 5);
    compare(`product, ${name}`, ours, "ml-matrix (f64)", mlMatrix);
    compare(`product, ${name}`, ours, "gpu.js (f32)", gpuJs);
    compare(`product, ${name}`, ours, "@jax-js/jax (f32)", jaxJs);
  }
}

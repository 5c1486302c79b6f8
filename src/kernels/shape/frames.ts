/** The offset-normal likelihood, frame by frame: shaders/shape/frames.wesl. */
import shader from "../../../shaders/shape/frames.wesl";
import { type Numbers, type Precision, reals } from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import { runJob } from "../../runtime/scheduler.js";

/** One subject under one model. The shader describes the layouts. */
export interface FrameTask {
  basis: Float64Array;
  model: Float64Array;
}

export interface FrameResult {
  moments: Numbers;
  paths: Numbers;
}

export async function followFrames(
  run: Run,
  tasks: FrameTask[],
  sizes: { times: number; size: number; order: number },
  precision: Precision,
): Promise<FrameResult[]> {
  const { times, size, order } = sizes;
  const results = new Array<FrameResult>(tasks.length);
  const [ofMoments, ofPaths] = [6 * times, 4 * times * size];
  await runJob(
    run,
    {
      name: "filtering",
      program: { shader },
      items: tasks.length,
      cost: times * size * (80 + 4 * order),
      bytes: 4 * times * (7 * size + 7 + order),
      tile(first, count, working) {
        const pack = (part: keyof FrameTask): Numbers => {
          const { length } = tasks[0][part];
          const packed = reals(working, count * length);
          for (let i = 0; i < count; i++)
            packed.set(tasks[first + i][part], i * length);
          return packed;
        };
        return {
          buffers: {
            bases: pack("basis"),
            models: pack("model"),
            moments: ofMoments * count,
            paths: ofPaths * count,
          },
          uniforms: sizes,
          stages: [{ entry: "follow", count, each: "thread" }],
          read: ["moments", "paths"],
        };
      },
      collect(first, count, { moments, paths }) {
        for (let i = 0; i < count; i++)
          results[first + i] = {
            moments: moments.slice(i * ofMoments, (i + 1) * ofMoments),
            paths: paths.slice(i * ofPaths, (i + 1) * ofPaths),
          };
      },
    },
    precision,
  );
  return results;
}

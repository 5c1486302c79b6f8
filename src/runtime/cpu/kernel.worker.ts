/** A thread of the CPU back end. */
import type { Numbers, Outputs } from "../job.js";
import { serve } from "../workers.js";
import { Machine, type Task } from "./machine.js";

export interface Request {
  task: Task;
  /** The buffers that hold kept data, which is sent only the first time. */
  kept: Record<string, number>;
  forget: number[];
}

export type Reply =
  { share: number } | { outputs: Outputs } | { error: unknown };

const machine = new Machine();
const held = new Map<number, Numbers>();

serve<Request, Reply>(({ task, kept, forget }, reply) => {
  for (const buffer of task.buffers) {
    const id = kept[buffer.name];
    if (id && buffer.data) held.set(id, buffer.data);
    if (id) buffer.data = held.get(id);
  }
  forget.forEach((id) => held.delete(id));
  let reported = performance.now();
  try {
    const outputs = machine.run(task, (share) => {
      if (performance.now() - reported < 100) return;
      reported = performance.now();
      reply({ share });
    });
    const arrays = Object.values(outputs);
    reply(
      { outputs },
      arrays.map(({ buffer }) => buffer as ArrayBuffer),
    );
  } catch (error) {
    reply({ error });
  }
});

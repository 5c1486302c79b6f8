import type { RunOptions } from "warpstat";

/** What every task is given. Tasks run in a worker, never on the page's thread. */
export interface Context<Update = never> {
  options: RunOptions & { onWarning(message: string): void };
  /** Shows a part of the result before the rest is ready. */
  update(part: Update): void;
}

/** A progress bar on standard error, for a run that lasts and has a terminal. */
import { SingleBar } from "cli-progress";
import type { Progress } from "../runtime/run.js";

const QUIET_MS = 300;

export class ProgressBar {
  private bar?: SingleBar;
  private readonly started = performance.now();

  update({ stage, done, total }: Progress): void {
    if (!process.stderr.isTTY || performance.now() - this.started < QUIET_MS)
      return;
    if (!this.bar) {
      const format = "{stage} [{bar}] {percentage}%  {duration_formatted}";
      this.bar = new SingleBar({
        format,
        clearOnComplete: true,
        linewrap: true,
      });
      this.bar.start(1, 0, { stage });
    }
    this.bar.update(total > 0 ? done / total : 0, { stage });
  }

  stop(): void {
    this.bar?.stop();
  }
}

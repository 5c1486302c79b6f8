/** Many fits advance together, so that each pass over the lattice is one job. */
import {
  type Lattice,
  type LatticeSums,
  sumLattices,
} from "../../kernels/torus/lattice.js";
import { groupRows } from "../../data/table.js";
import type { Run } from "../../runtime/run.js";

/** A computation that yields whenever it needs a lattice sum. */
export type Steps<Value> = Generator<Lattice, Value, LatticeSums>;

export async function inLockstep<Value>(
  run: Run,
  tasks: Steps<Value>[],
): Promise<Value[]> {
  const states = tasks.map((task) => task.next());
  for (;;) {
    const waiting = tasks.map((_, k) => k).filter((k) => !states[k].done);
    run.progress("fitting", tasks.length - waiting.length, tasks.length);
    if (waiting.length === 0) return states.map(({ value }) => value as Value);
    const asked = waiting.map((k) => states[k].value as Lattice);
    const kinds = asked.map(
      (x) => `${x.mean.length} ${x.nearest} ${x.precision}`,
    );
    for (const members of groupRows(kinds).values()) {
      const sums = await sumLattices(
        run,
        members.map((m) => asked[m]),
      );
      members.forEach(
        (m, i) => (states[waiting[m]] = tasks[waiting[m]].next(sums[i])),
      );
    }
  }
}

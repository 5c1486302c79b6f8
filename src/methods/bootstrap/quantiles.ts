/** Replicates of a quantile. */
import { replicateQuantiles } from "../../kernels/bootstrap/statistics.js";
import type { Evidence } from "../../numerics/intervals.js";
import { streamKey } from "../../numerics/random.js";
import {
  firstAtLeast,
  quantileOfSorted,
  sorted,
} from "../../numerics/summaries.js";
import type { Run } from "../../runtime/run.js";
import type { Plan } from "./plan.js";
import { accelerationOf, type Arranged } from "./arrange.js";
import { byPrecision, responseParts, suitsF32 } from "./responses.js";
import { aroundMean } from "./smooth.js";

export async function replicateQuantile(
  run: Run,
  subjects: Arranged[],
  probability: number,
  plan: Plan,
): Promise<Evidence[]> {
  // Resampled cases go to the device as ranks, so their quantiles are exact.
  const byRank = plan.scheme.kind === "cases";
  const all = subjects.map((subject) => {
    const [values] = subject.numbers;
    const ordered = sorted(values);
    const estimate = quantileOfSorted(ordered, probability);
    const influence = values.map((y) => Math.sign(y - estimate));
    const evidence: Evidence = {
      estimate,
      replicates: new Float64Array(),
      acceleration: accelerationOf(influence, subject, plan),
    };
    const parts = byRank
      ? { response: values.map((y) => firstAtLeast(ordered, y)) }
      : responseParts(aroundMean(subject), plan);
    const sample = {
      key: streamKey(run.seed, "bootstrap", subject.id),
      columns: [],
      ...subject.layout,
      ...parts,
    };
    return { ordered, evidence, sample };
  });
  await byPrecision(
    run,
    all,
    ({ ordered }) => byRank || suitsF32(ordered),
    async (some, precision) => {
      const decode = (i: number, response: number): number =>
        byRank ? some[i].ordered[response] : response;
      const samples = some.map(({ sample }) => sample);
      const results = await replicateQuantiles(
        run,
        samples,
        { ...plan, precision },
        probability,
        decode,
      );
      some.forEach(({ evidence }, i) => (evidence.replicates = results[i]));
    },
  );
  return all.map(({ evidence }) => evidence);
}

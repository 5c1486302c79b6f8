/** Fitted values and residuals of each row. */
import type { RowsInput } from "../../data/subject-rows.js";
import { arrangeSubjects, sourceOf } from "../bootstrap/arrange.js";
import { planFrom } from "../bootstrap/plan.js";
import { linearPredictor } from "./describe.js";
import { FAMILY_RULES } from "./family.js";
import { observationsOf } from "./fit.js";
import { specify } from "./specification.js";
import type { LeastSquaresFits, LeastSquaresOptions } from "./types.js";

/** For figures: each subject's first column, response and fitted mean. */
export function fittedValues(
  data: RowsInput,
  options: LeastSquaresOptions,
  { subjects }: LeastSquaresFits,
): {
  id: string;
  x?: Float64Array;
  response: Float64Array;
  fitted: Float64Array;
}[] {
  const spec = specify(sourceOf(data, options), options);
  const arranged = arrangeSubjects(
    spec.source,
    [...spec.method.model.columns, ...spec.response.columns],
    planFrom({}, 0),
  );
  return observationsOf(spec, arranged, false).flatMap((rows, i) => {
    const { id, rss, estimates } = subjects[i];
    const eta = linearPredictor(
      spec,
      rows,
      spec.method.model.parameters.map((name) => estimates[name] ?? 0),
    );
    const x = rows.columns.length === 1 ? rows.columns[0] : undefined;
    return rss === null
      ? []
      : [
          {
            id,
            x,
            response: rows.response,
            fitted: eta.map(FAMILY_RULES[spec.method.family].mean),
          },
        ];
  });
}

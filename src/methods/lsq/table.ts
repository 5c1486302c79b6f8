/** Least-squares fits as one flat table. */
import type { LeastSquaresFits } from "./types.js";

export function leastSquaresTable({
  parameters,
  subjects,
}: LeastSquaresFits): Record<string, unknown>[] {
  return subjects.map(
    ({ id, status, n, estimates, se, low, high, bootstrapSe, ...rest }) => {
      const parts = Object.entries({
        Se: se,
        Low: low,
        High: high,
        ...(bootstrapSe && { BootstrapSe: bootstrapSe }),
      });
      const own = { id, status, n, ...rest };
      // A parameter called "n" or "p" must not hide that column.
      const column = (name: string): string =>
        name in own ? `${name}Estimate` : name;
      return {
        id,
        status,
        n,
        ...Object.fromEntries(
          parameters.map((name) => [column(name), estimates[name]]),
        ),
        ...Object.fromEntries(
          parameters.flatMap((name) =>
            parts.map(([suffix, values]) => [name + suffix, values[name]]),
          ),
        ),
        ...rest,
      };
    },
  );
}

/** The projected normal's parameters as the kernels hold them: shaders/projected/layout.wesl. */
import type { Rows } from "../../numerics/row-matrices.js";
import type { Precision, Program } from "../../runtime/job.js";

export type CovarianceKind = "full" | "diagonal" | "identity";

/** Unit vectors, and the rows of the two designs. */
export interface ProjectedRows {
  directions: Rows;
  meanRows: Rows;
  gammaRows: Rows;
}

export class Layout {
  /** Where a component's parts start, after its weight, and its length. */
  readonly beta = 1;
  readonly alpha: number;
  readonly root: number;
  readonly size: number;

  constructor(
    readonly dimension: number,
    readonly meanTerms: number,
    readonly gammaTerms: number,
    readonly components: number,
    readonly covariance: CovarianceKind,
  ) {
    this.alpha = this.beta + dimension * meanTerms;
    this.root = this.alpha + (dimension - 1) * gammaTerms;
    this.size = this.rootAt(dimension - 2, dimension - 2) + 1;
  }

  /** A lane holds three arrays of 4 numbers a dimension. Long ones are too much for a GPU, and f64 runs on the CPU. */
  safePrecision(wanted: Precision): Precision {
    return this.dimension > 64 ? "f64" : wanted;
  }

  rootAt(row: number, column: number): number {
    return (
      this.root +
      (this.covariance === "full" ? (row * (row + 1)) / 2 + column : row)
    );
  }

  program(
    shader: Program["shader"],
    further: Record<string, number> = {},
  ): Program {
    const sizes = {
      K: this.dimension,
      P: this.meanTerms,
      Q: this.gammaTerms,
      J: this.components,
      ...further,
    };
    return {
      shader,
      constants: Object.fromEntries(
        Object.entries(sizes).map(([name, size]) => [name, `${size}u`]),
      ),
      conditions: {
        FULL: this.covariance === "full",
        IDENTITY: this.covariance === "identity",
        MIXTURE: this.components > 1,
      },
    };
  }
}

/** A row's terms that are not zero. Gamma's are numbered after the mean's. */
export function termsIn(
  { meanRows, gammaRows }: ProjectedRows,
  row: number,
): number[] {
  const terms: number[] = [];
  meanRows[row].forEach((x, t) => x !== 0 && terms.push(t));
  gammaRows[row].forEach(
    (x, t) => x !== 0 && terms.push(meanRows[row].length + t),
  );
  return terms;
}

export function valueOf(
  { meanRows, gammaRows }: ProjectedRows,
  row: number,
  term: number,
): number {
  const { length } = meanRows[row];
  return term < length ? meanRows[row][term] : gammaRows[row][term - length];
}

/** A command's input files, read with the command's flags and timed. */
import { existsSync } from "node:fs";
import {
  type CovariateIdOption,
  joinCovariates,
  type JoinOptions,
} from "../data/covariates.js";
import type { Curve } from "../data/curves.js";
import { InputError } from "../data/errors.js";
import type { Landmarks } from "../data/landmarks.js";
import type { Matrices } from "../data/matrices.js";
import type { ObservationColumns, Observations } from "../data/observations.js";
import type { Surface } from "../data/surfaces.js";
import { type Table, withIdColumn } from "../data/table.js";
import { readFurtherColumns } from "../io/further-columns.js";
import type { Summariser } from "../io/inspect/summariser.js";
import type { FileSummary } from "../io/inspect/types.js";
import { summaryLines } from "../io/inspect/words.js";
import type { ReadOptions } from "../io/options.js";
import {
  readLandmarks,
  readMatrices,
  readObservations,
  readSurfaces,
} from "../io/read-containers.js";
import {
  type CurveColumns,
  readCurves,
  streamCurves,
} from "../io/read-curves.js";
import { readTable, streamTables } from "../io/read-table.js";
import type { Report } from "../report/report.js";

export class Input {
  seconds = 0;
  /** What the readers assumed. It joins the result's warnings. */
  readonly warnings = new Set<string>();
  readonly options: CurveColumns &
    ReadOptions &
    CovariateIdOption & { covariates?: string; listener?: Summariser };

  constructor(
    readonly file: string,
    options: Input["options"],
  ) {
    this.options = {
      ...options,
      onWarning: (message) => this.warnings.add(message),
    };
  }

  /** For any other reader, so that its time counts as reading. */
  async timed<Data>(reading: () => Promise<Data>): Promise<Data> {
    const started = performance.now();
    const data = await reading();
    this.seconds += (performance.now() - started) / 1000;
    return data;
  }

  /** The summary is of the main input alone. */
  private heard(file: string): Input["options"] {
    return file === this.file
      ? this.options
      : { ...this.options, listener: undefined };
  }

  /** Some shards merge without their input, which may then be gone. */
  private async inspected(): Promise<FileSummary | undefined> {
    if (!existsSync(this.file)) return undefined;
    const { inspectFile } = await import("../io/inspect/inspect.js");
    return inspectFile(this.file, this.options);
  }

  /** The report, with a last section on how the input was read. */
  withSummary(build: () => Promise<Report>): () => Promise<Report> {
    return async () => {
      const report = await build();
      const summary =
        this.options.listener?.summary() ?? (await this.inspected());
      if (!summary) return report;
      const section = {
        heading: "How the input was read",
        table: summaryLines(summary),
      };
      return { ...report, sections: [...report.sections, section] };
    };
  }

  curves(file = this.file): Promise<Curve[]> {
    return this.timed(() => readCurves(file, this.heard(file)));
  }

  stream(): AsyncIterable<Curve> {
    return streamCurves(this.file, this.options);
  }

  tables(): AsyncIterable<Table> {
    return streamTables(this.file, this.options);
  }

  landmarks(file = this.file): Promise<Landmarks> {
    return this.timed(() => readLandmarks(file, this.heard(file)));
  }

  surfaces(file = this.file): Promise<Surface[]> {
    return this.timed(() => readSurfaces(file, this.heard(file)));
  }

  matrices({ symmetric = false } = {}, file = this.file): Promise<Matrices> {
    return this.timed(() =>
      readMatrices(file, { ...this.heard(file), symmetric }),
    );
  }

  observations(
    which: ObservationColumns = {},
    file = this.file,
  ): Promise<Observations> {
    const { columns, except, option, allowMissing } = which;
    return this.timed(() =>
      readObservations(file, {
        ...this.heard(file),
        columns,
        except,
        option,
        allowMissing,
      }),
    );
  }

  /** --wide and --skip-lines describe the main input only. */
  private optionsFor(file: string): Input["options"] {
    return file === this.file
      ? this.options
      : { ...this.heard(file), wide: undefined, skipLines: undefined };
  }

  /** Its id column, if --id names one, is called "id". */
  async table(file = this.file): Promise<Table> {
    const options = this.optionsFor(file);
    return withIdColumn(
      await this.timed(() => readTable(file, options)),
      options.id,
    );
  }

  /** From --covariates, or else the input's columns that hold no data. */
  async covariates(): Promise<Table> {
    const { covariates, covariateId } = this.options;
    if (!covariates && covariateId !== undefined)
      throw new InputError(
        "--covariate-id names a column of --covariates FILE. For the input's own ids, give --id.",
      );
    if (!covariates)
      return this.timed(() =>
        readFurtherColumns(this.file, ["landmark", "row", "col"], this.options),
      );
    if (covariateId === undefined) return this.table(covariates);
    const options = { ...this.optionsFor(covariates), id: covariateId };
    return this.timed(() => readTable(covariates, options));
  }

  /** For `keyCovariates` and `joinCovariates`. */
  get joinOptions(): JoinOptions {
    const { covariateId, onWarning } = this.options;
    return { covariateId, warn: onWarning };
  }

  /** A row of covariates for each id. */
  async covariatesOf(ids: readonly string[]): Promise<Table> {
    return joinCovariates(await this.covariates(), ids, this.joinOptions);
  }
}

/** What `inspectFile` tells of a file. */

/** The columns that serve one purpose, and the reason. None may serve. */
export interface ColumnRole {
  columns: string[];
  why: string;
}

export interface Extent {
  least: number;
  median: number;
  most: number;
}

/** Stretches without a value that are longer than a subject's epoch. */
export interface Gaps {
  count: number;
  subjects: number;
  /** In the unit of the times, as is `total`. */
  longest: number;
  total: number;
}

/** How a file is read. A field that does not apply to it is null. */
export interface FileSummary {
  source: string;
  files: number;
  /** Several, if the files of a folder differ. So too the next three. */
  format: string;
  encoding: string | null;
  separator: string | null;
  decimal: string | null;
  columns: string[];
  /** What a Stata, SPSS or SAS file says that its columns are. */
  variableLabels: Record<string, string>;
  layout: string;
  id: ColumnRole | null;
  time: ColumnRole | null;
  value: ColumnRole | null;
  /** Of the values, if the file tells. */
  unit: string | null;
  /** "hours" for dates and clock times; null for numbers that are taken as they stand. */
  timeUnit: "hours" | null;
  /** Whose clock the times are on. */
  clock: string | null;
  subjects: number | null;
  firstIds: string[];
  /** Of curves, the points, also those whose value is missing. */
  rows: number;
  missingRows: number | null;
  /** For each subject: its rows, and its last time less its first. */
  points: Extent | null;
  span: Extent | null;
  /** The step of evenly spaced times, among the subjects that have one. */
  epoch: Extent | null;
  unevenSubjects: number | null;
  gaps: Gaps | null;
  values: { least: number; most: number } | null;
}

export interface FileInspection extends FileSummary {
  /** As the file has them, before any column is given a role. */
  firstRows: Record<string, string>[];
  /** The first points of the first subject, as a method gets them. */
  firstPoints: { id: string; t: number | null; value: number[] }[];
  /** Command lines that suit the file. */
  commands: string[];
  warnings: string[];
}

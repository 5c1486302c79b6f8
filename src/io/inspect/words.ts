/** A file's summary as lines for people, in a terminal or a report. */
import { counted, listSome } from "../../data/errors.js";
import type { ColumnRole, Extent, FileSummary } from "./types.js";

export interface SummaryLine {
  item: string;
  reading: string;
}

const rounded = (x: number): string => String(Number(x.toPrecision(4)));

/** In the largest unit of which there are two or more. */
function duration(hours: number): string {
  const units = [
    ["days", 24],
    ["h", 1],
    ["min", 1 / 60],
  ] as const;
  const [name, size] = units.find(([, each]) => hours / each >= 1.999) ?? [
    "s",
    1 / 3600,
  ];
  return `${Number((hours / size).toPrecision(3))} ${name}`;
}

function extent(
  { least, median, most }: Extent,
  show: (x: number) => string,
): string {
  return show(least) === show(most)
    ? show(median)
    : `${show(median)} (the median; ${show(least)} to ${show(most)})`;
}

function role(found: ColumnRole | null): string | undefined {
  return found
    ? `${listSome(found.columns) || "no column"}: ${found.why}`
    : undefined;
}

function storage({ format, separator, decimal, files }: FileSummary): string {
  return [
    files > 1 ? `${files} files of ${format}` : format,
    separator && `${separator} between cells`,
    decimal && `decimal mark "${decimal}"`,
  ]
    .filter(Boolean)
    .join(", ");
}

function spacing(summary: FileSummary): Record<string, string | undefined> {
  const { span, epoch, gaps, unevenSubjects, timeUnit } = summary;
  if (!span) return {};
  const time = timeUnit ? duration : rounded;
  const ifHours = (x: number): string =>
    timeUnit ? "" : `; ${duration(x)} if the times are hours`;
  const uneven = unevenSubjects
    ? `; uneven times in ${counted(unevenSubjects, "subject")}`
    : "";
  return {
    Span: extent(span, time) + ifHours(span.median),
    Epoch: epoch
      ? extent(epoch, time) + ifHours(epoch.median) + uneven
      : "none: the times are uneven",
    Gaps: gaps?.count
      ? `${gaps.count} in ${counted(gaps.subjects, "subject")}, ${time(gaps.total)} in all, the longest ${time(gaps.longest)}`
      : gaps
        ? "none"
        : undefined,
  };
}

export function summaryLines(summary: FileSummary): SummaryLine[] {
  const {
    columns,
    variableLabels,
    subjects,
    firstIds,
    points,
    missingRows,
    values,
    unit,
  } = summary;
  const labelled = columns.map((name) =>
    Object.hasOwn(variableLabels, name)
      ? `${name} (${variableLabels[name]})`
      : name || '""',
  );
  const more = subjects && subjects > firstIds.length ? ", ..." : "";
  const lines = {
    File: summary.source,
    Format: storage(summary),
    Encoding: summary.encoding,
    Columns: listSome(labelled, 16),
    Layout: summary.layout,
    Id: role(summary.id),
    Time: role(summary.time),
    Clock: summary.clock,
    Value: role(summary.value),
    Units:
      values &&
      `${unit ?? "not stated"}; values from ${rounded(values.least)} to ${rounded(values.most)}`,
    Subjects: subjects && `${subjects} (${firstIds.join(", ")}${more})`,
    Rows: [
      summary.rows,
      points && `for each subject ${extent(points, String)}`,
      missingRows && `${missingRows} with a missing value`,
    ]
      .filter(Boolean)
      .join("; "),
    ...spacing(summary),
  };
  return Object.entries(lines).flatMap(([item, reading]) =>
    reading ? [{ item, reading }] : [],
  );
}

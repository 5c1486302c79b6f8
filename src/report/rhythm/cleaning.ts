/** What was dropped and why, as a flow chart and a table. */
import * as Plot from "@observablehq/plot";
import { counted } from "../../data/errors.js";
import type { CleanRecordings } from "../../methods/rhythm/clean/clean.js";
import type { Cleaning, FlowStep } from "../../methods/rhythm/clean/types.js";
import {
  COLOURS,
  type Figure,
  type Report,
  type Section,
  thin,
} from "../report.js";

const RULE_PAPERS: Record<string, string> = {
  choi: "Choi, Liu, Matthews and Buchowski (2011). Validation of accelerometer wear and nonwear time classification algorithm. Medicine and Science in Sports and Exercise 43, 357.",
  troiano:
    "Troiano, Berrigan, Dodd, Mâsse, Tilert and McDowell (2008). Physical activity in the United States measured by accelerometer. Medicine and Science in Sports and Exercise 40, 181.",
};

export function cleaningPapers(cleaning: Cleaning | undefined): string[] {
  const paper = RULE_PAPERS[cleaning?.settings.clean ?? ""];
  return paper ? [paper] : [];
}

function inWords(hours: number): string {
  const [amount, unit] = hours < 48 ? [hours, "hours"] : [hours / 24, "days"];
  return `${amount.toLocaleString("en", { maximumFractionDigits: 1 })} ${unit}`;
}

const ROW_PIXELS = 52;

/** What was read at the top, what was analysed at the bottom, and each loss branching off between. */
function flowChart(flow: FlowStep[]): Figure {
  const total = (title: string, { recordings, hours }: FlowStep): string =>
    `${title}\n${counted(recordings, "recording")}, ${inWords(hours)}`;
  const loss = ({
    step,
    affected,
    excluded,
    droppedHours,
  }: FlowStep): string =>
    excluded > 0
      ? `${step}\n${counted(excluded, "recording")} left out`
      : `${step}\n${inWords(droppedHours)} from ${counted(affected, "recording")}`;
  const last = flow.length;
  const losses = flow
    .slice(1)
    .map((step, k) => ({ x1: 4, x2: 10, y: k + 1, text: loss(step) }));
  const ends = [
    { x1: 0, x2: 5, y: 0, text: total("Read", flow[0]) },
    { x1: 0, x2: 5, y: last, text: total("Analysed", flow.at(-1)!) },
  ];
  const arrows = [
    { x1: 2.5, y1: 0.4, x2: 2.5, y2: last - 0.4 },
    ...losses.map(({ y }) => ({ x1: 2.5, y1: y, x2: 4, y2: y })),
  ];
  const boxes = (rows: typeof ends, stroke: string): Plot.Markish[] => [
    Plot.rect(rows, {
      x1: "x1",
      x2: "x2",
      y1: ({ y }) => y - 0.4,
      y2: ({ y }) => y + 0.4,
      stroke,
      rx: 4,
    }),
    Plot.text(rows, {
      x: ({ x1, x2 }) => (x1 + x2) / 2,
      y: "y",
      text: "text",
      lineHeight: 1.3,
      fontSize: 12,
    }),
  ];
  return {
    caption: "From the recordings as read to those that were analysed.",
    plot: {
      height: ROW_PIXELS * (last + 1),
      margin: 2,
      x: { axis: null, domain: [0, 10] },
      y: { axis: null, domain: [last + 0.5, -0.5] },
      marks: [
        Plot.arrow(arrows, {
          x1: "x1",
          y1: "y1",
          x2: "x2",
          y2: "y2",
          stroke: COLOURS.muted,
          headLength: 10,
        }),
        ...boxes(ends, COLOURS.main),
        ...boxes(losses, COLOURS.contrast),
      ],
    },
  };
}

/** None for a result of format 1, which has no account of cleaning. */
export function cleaningSections(cleaning: Cleaning | undefined): Section[] {
  if (!cleaning?.subjects.length) return [];
  const { settings, epochSeconds, unit, flow, subjects } = cleaning;
  const touched = subjects.filter(
    ({ status, flags }) => status !== "ok" || flags.length > 0,
  );
  const isUsed = (name: string): boolean =>
    touched.some((account) => account[name as keyof typeof account] !== 0);
  const scale = [
    epochSeconds && `epochs of ${epochSeconds} seconds`,
    unit !== "other" && unit,
  ].filter(Boolean);
  return [
    {
      heading: "What was dropped, and why",
      text: `Cleaning: ${settings.clean}${scale.map((part) => `; ${part}`).join("")}. It changed ${touched.length} of ${counted(subjects.length, "recording")}.`,
      figures: [flowChart(flow)],
      table: touched.map(({ subject, visit, ...account }) =>
        Object.fromEntries(
          Object.entries(account).filter(([name]) => isUsed(name)),
        ),
      ),
    },
  ];
}

export function cleaningReport(result: CleanRecordings): Report {
  const { cleaning, periods } = result;
  const ids = thin(cleaning.subjects, 40).map(({ id }) => id);
  const shown = periods.filter(({ id }) => ids.includes(id));
  const timeline = {
    caption: `Kept and dropped time of ${ids.length} of ${counted(cleaning.subjects.length, "recording")}.`,
    plot: {
      width: 900,
      height: 60 + 15 * ids.length,
      marginLeft: 110,
      x: { label: "days since the first midnight", grid: true },
      y: { label: null, domain: ids },
      color: { legend: true },
      marks: [
        Plot.barX(shown, {
          x1: ({ from }) => from / 24,
          x2: ({ to }) => to / 24,
          y: "id",
          fill: ({ reason }) => reason ?? "kept",
        }),
      ],
    },
  };
  return {
    title: "Cleaning",
    result,
    settings: { ...cleaning.settings },
    sections: [
      ...cleaningSections(cleaning),
      { heading: "Periods", figures: [timeline] },
    ],
    papers: cleaningPapers(cleaning),
  };
}

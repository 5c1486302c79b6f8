import * as Plot from "@observablehq/plot";
import type { Sleep } from "../../methods/rhythm/sleep/types.js";
import { unwrapNear, wrap } from "../../numerics/angles.js";
import { range } from "../../numerics/summaries.js";
import { COLOURS, type Figure, type Report, thin } from "../report.js";
import { cleaningPapers, cleaningSections } from "./cleaning.js";

const SCORING_PAPERS: Record<string, string> = {
  "cole-kripke":
    "Cole, Kripke, Gruen, Mullaney and Gillin (1992). Automatic sleep/wake identification from wrist activity. Sleep 15, 461.",
  sadeh:
    "Sadeh, Sharkey and Carskadon (1994). Activity-based sleep-wake identification: an empirical test of methodological issues. Sleep 17, 201.",
};
const PAPERS = [
  "Tudor-Locke, Barreira, Schuna, Mire and Katzmarzyk (2014). Fully automated waist-worn accelerometer algorithm for detecting children's sleep-period time separate from 24-h physical activity or sedentary behaviors. Applied Physiology, Nutrition, and Metabolism 39, 53.",
  "Phillips and others (2017). Irregular sleep/wake patterns are associated with poorer academic performance and delayed circadian and sleep/wake timing. Scientific Reports 7, 3216.",
];

/** Hours. The axis is centred on a usual middle of sleep. */
const CENTRE = 3;
const NIGHT_CLOCK = {
  domain: [CENTRE - 18, CENTRE + 18],
  ticks: range(7).map((k) => CENTRE - 18 + 6 * k),
  tickFormat: (hours: number) => `${wrap(hours, 24)}:00`,
};

function nightsFigure({ subjects, nights }: Sleep): Figure {
  const ids = thin(
    subjects.filter((subject) => subject.nights > 0),
    30,
  ).map(({ id }) => id);
  const bars = nights
    .filter(({ id }) => ids.includes(id))
    .map(({ id, from, to }) => {
      const middle = unwrapNear((from + to) / 2, CENTRE, 24);
      return {
        id,
        from: middle - (to - from) / 2,
        to: middle + (to - from) / 2,
      };
    });
  return {
    caption: `The nights of ${ids.length} subjects, laid over each other. A regular sleeper's bar has sharp ends.`,
    plot: {
      height: 60 + 15 * ids.length,
      marginLeft: 90,
      x: { ...NIGHT_CLOCK, label: null, grid: true },
      y: { label: null, domain: ids },
      marks: [
        Plot.barX(bars, {
          x1: "from",
          x2: "to",
          y: "id",
          fill: COLOURS.main,
          fillOpacity: 0.2,
          clip: true,
        }),
      ],
    },
  };
}

export function sleepReport(result: Sleep): Report {
  const { subjects, cleaning } = result;
  const algorithms = [
    ...new Set(subjects.flatMap(({ algorithm }) => algorithm ?? [])),
  ];
  const sleepers = thin(
    subjects.filter(({ nights }) => nights > 0),
    3000,
  );
  const timing = {
    caption: "Duration against timing, a dot for each subject.",
    plot: {
      x: { ...NIGHT_CLOCK, label: "middle of sleep" },
      y: { label: "hours asleep", grid: true },
      marks: [
        Plot.dot(sleepers, {
          x: ({ midpoint }) => unwrapNear(midpoint, CENTRE, 24),
          y: ({ sleepMinutes }) => sleepMinutes / 60,
          fill: COLOURS.main,
          fillOpacity: 0.5,
        }),
      ],
    },
  };
  return {
    title: "Sleep",
    result,
    settings: { algorithm: algorithms },
    sections: [
      { heading: "Nights", figures: [nightsFigure(result), timing] },
      ...cleaningSections(cleaning),
      { heading: "Subjects", table: subjects },
    ],
    papers: [
      ...algorithms.flatMap((name) => SCORING_PAPERS[name] ?? []),
      ...PAPERS,
      ...cleaningPapers(cleaning),
    ],
  };
}

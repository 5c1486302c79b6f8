import * as Plot from "@observablehq/plot";
import type { Activity } from "../../methods/rhythm/activity/types.js";
import { COLOURS, type Report, thin } from "../report.js";
import { cleaningPapers, cleaningSections } from "./cleaning.js";

const FRAGMENTATION_PAPER =
  "Di and others (2017). Patterns of sedentary and active time accumulation are associated with mortality in US adults: the NHANES study. bioRxiv 182337.";
const LEVELS = {
  inactiveMinutes: "inactive",
  lightMinutes: "light",
  mvpaMinutes: "moderate or vigorous",
} as const;

export function activityReport(result: Activity): Report {
  const { subjects, validHours, cleaning } = result;
  const measured = subjects.filter(({ status }) => status === "ok");
  const shown = thin(
    measured.toSorted((a, b) => a.mvpaMinutes! - b.mvpaMinutes!),
    30,
  );
  const bars = shown.flatMap((subject) =>
    Object.entries(LEVELS).map(([name, level]) => ({
      id: subject.id,
      level,
      hours: subject[name as keyof typeof LEVELS]! / 60,
    })),
  );
  const day = {
    caption: `The mean day of ${shown.length} of ${measured.length} subjects.`,
    plot: {
      height: 60 + 15 * shown.length,
      marginLeft: 90,
      x: { label: "hours a day" },
      y: { label: null, domain: shown.map(({ id }) => id) },
      color: {
        legend: true,
        domain: Object.values(LEVELS),
        range: [COLOURS.muted, COLOURS.main, COLOURS.contrast],
      },
      marks: [Plot.barX(bars, { x: "hours", y: "id", fill: "level" })],
    },
  };
  const fragmentation = {
    caption:
      "Activity that comes in short bouts lies to the right, and broken rest at the top.",
    plot: {
      x: { label: "chance that activity stops within a minute", zero: true },
      y: { label: "chance that it starts", zero: true, grid: true },
      marks: [
        Plot.dot(thin(measured, 3000), {
          x: "astp",
          y: "satp",
          fill: COLOURS.main,
          fillOpacity: 0.5,
        }),
      ],
    },
  };
  return {
    title: "Activity by intensity",
    result,
    settings: { validHours, cutPoints: measured[0]?.cutPoints },
    sections: [
      { heading: "Intensity and fragmentation", figures: [day, fragmentation] },
      ...cleaningSections(cleaning),
      { heading: "Subjects", table: subjects },
    ],
    papers: [FRAGMENTATION_PAPER, ...cleaningPapers(cleaning)],
  };
}

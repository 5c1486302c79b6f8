/** The numbers of the flow chart: what each step took, and what was left. */
import { sum } from "../../../numerics/summaries.js";
import type { CleanSettings } from "./settings.js";
import {
  type FlowStep,
  HOURS_OF,
  type Reason,
  REASONS,
  type SubjectCleaning,
} from "./types.js";

function ruleInWords({ clean, nonWear }: CleanSettings): string {
  if (clean === "choi") return "Not worn, by Choi's rule";
  if (clean === "troiano") return "Not worn, by Troiano's rule";
  return nonWear > 0
    ? `Zeros for ${nonWear} minutes or more`
    : "Not worn: still, and unlike sleep";
}

function reasonsInWords(settings: CleanSettings): Record<Reason, string> {
  return {
    "not-worn": "Marked as not worn",
    "poor-quality": "Marked as of poor quality",
    imputed: "Marked as imputed",
    still: ruleInWords(settings),
    "other-days": settings.days === "weekends" ? "Weekdays" : "Weekends",
    "invalid-day": `Days with under ${settings.validHours} hours`,
    "other-visit": "Shorter visits",
  };
}

const EXCLUSIONS: Record<string, string> = {
  "not-worn": "Never worn",
  "too-few-days": "Too few valid days",
  "implausible-times": "Times that are not hours",
  empty: "No values",
  "too-short": "Too short",
  flat: "Constant",
  "negative-values": "Negative values",
  failed: "No finite fit",
  "long-epochs": "Epochs over a minute",
  "no-scores": "Sleep cannot be scored",
  "no-cut-points": "No cut points",
};

/** Adds a step that leaves recordings out whole, if it leaves out any. */
export function excludeFromFlow(
  flow: FlowStep[],
  step: string,
  out: SubjectCleaning[],
): void {
  if (out.length === 0) return;
  const { recordings, hours } = flow.at(-1)!;
  const droppedHours = sum(out.map(({ keptHours }) => keptHours));
  flow.push({
    step,
    affected: out.length,
    excluded: out.length,
    droppedHours,
    recordings: recordings - out.length,
    hours: Math.max(0, hours - droppedHours),
  });
}

export function flowOf(
  accounts: SubjectCleaning[],
  statuses: string[],
  settings: CleanSettings,
): FlowStep[] {
  const recordings = accounts.length;
  let hours = sum(accounts.map(({ recordedHours }) => recordedHours));
  const flow = [
    {
      step: "Read",
      affected: 0,
      excluded: 0,
      droppedHours: 0,
      recordings,
      hours,
    },
  ];
  const words = reasonsInWords(settings);
  for (const reason of REASONS) {
    const lost = accounts
      .map((account) => account[HOURS_OF[reason]])
      .filter(Boolean);
    if (lost.length === 0) continue;
    const droppedHours = sum(lost);
    hours = Math.max(0, hours - droppedHours);
    flow.push({
      step: words[reason],
      affected: lost.length,
      excluded: 0,
      droppedHours,
      recordings,
      hours,
    });
  }
  for (const [status, step] of Object.entries(EXCLUSIONS))
    excludeFromFlow(
      flow,
      step,
      accounts.filter((_, i) => statuses[i] === status),
    );
  return flow;
}

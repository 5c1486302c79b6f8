/** Cleans one subject: visits, marks, unworn time, days, and then the epoch and unit. */
import type { Curve } from "../../../data/curves.js";
import { UNITS } from "../../../data/recording-notes.js";
import { indexOfLeast, sum } from "../../../numerics/summaries.js";
import { VALID_HOURS } from "../coverage.js";
import { findGrid, secondsOf } from "../epochs.js";
import { type Recording, toRecording } from "../recording.js";
import { lacksPartOfCycle } from "../unobserved.js";
import type { Span } from "./bins.js";
import { inOneEpoch } from "./changing-epoch.js";
import { divides, inLongerEpochs } from "./common-epoch.js";
import { dropMarked, dropOtherDays, Fates, unwornRows } from "./fates.js";
import { periodsOf } from "./periods.js";
import { hasImplausibleTimes, isPiledUp } from "./plausible.js";
import { type CleanSettings, WEEKDAYS } from "./settings.js";
import {
  type CleanCurve,
  HOURS_OF,
  REASONS,
  type SubjectCleaning,
} from "./types.js";
import { MG_PER_G, type Signal, signalOf } from "./units.js";
import { visitsOf } from "./visits.js";

/** One visit of a subject, with its rows' fates. */
interface Visit {
  fates: Fates;
  signal: Signal;
  account: SubjectCleaning;
  asleep: Curve["asleep"];
}

const tidy = (hours: number): number => Math.round(hours * 1e6) / 1e6;

/** Drops the days that are too short, if asked, and counts those that are not. */
function countValidDays(fates: Fates, { validHours }: CleanSettings): number {
  let valid = 0;
  for (const rows of fates.days()) {
    const hours = fates.keptIn(rows) * fates.recording.step;
    if (hours >= (validHours || VALID_HOURS) - 1e-6) valid++;
    else if (validHours > 0) fates.drop(rows, "invalid-day");
  }
  return valid;
}

function accountOf(
  fates: Fates,
  { unit }: Signal,
  validDays: number,
): SubjectCleaning {
  const { id, t, step, grid } = fates.recording;
  const hours = REASONS.map((reason, k) => [
    HOURS_OF[reason],
    tidy(fates.dropped[k] * step),
  ]);
  return {
    id,
    subject: id,
    visit: 1,
    status: "ok",
    flags: sum(fates.dropped) > 0 ? ["time-dropped"] : [],
    epochSeconds: secondsOf(grid),
    unit,
    recordedHours: tidy(t.length * step),
    ...Object.fromEntries(hours),
    keptHours: tidy((t.length - sum(fates.dropped)) * step),
    validDays,
    missingRows: 0,
  };
}

function verdictOf(
  account: SubjectCleaning,
  { clean, minDays }: CleanSettings,
): SubjectCleaning["status"] {
  const {
    recordedHours,
    keptHours,
    otherDaysHours,
    invalidDayHours,
    validDays,
  } = account;
  const wornHours = keptHours + otherDaysHours + invalidDayHours;
  if (clean !== "none" && recordedHours > 0 && wornHours === 0)
    return "not-worn";
  return validDays < minDays || (wornHours > 0 && keptHours === 0)
    ? "too-few-days"
    : "ok";
}

function examine(
  given: Recording,
  curve: Curve,
  settings: CleanSettings,
): Visit {
  const { clean, days, startDay, isDaily, trustsTimes } = settings;
  const stated =
    settings.unit ?? (UNITS.includes(curve.unit!) ? curve.unit : undefined);
  const isOn = clean !== "none";
  // Guessing the unit takes a pass over the values, which is spared if nothing needs it.
  const signal = signalOf(isOn || settings.epoch ? given.y : undefined, stated);
  const recording =
    (isOn && signal.isMovement && inOneEpoch(given, signal.addsUp)) || given;
  // Only a table of plain numbers can have the wrong unit of time.
  const doubtsTimes =
    isOn && isDaily && !trustsTimes && curve.weekday === undefined;
  const isMisread =
    doubtsTimes && hasImplausibleTimes(recording, signal.isMovement);
  const isPiled = isOn && (curve.isPiled || isPiledUp(recording));
  const fates = new Fates(recording);
  if (isOn && curve.marked) dropMarked(fates, curve.marked);
  const isReadable = !isMisread && !(isPiled && clean === "auto");
  const unworn = isReadable ? unwornRows(recording, signal, settings) : [];
  // A table of rare events looks the same, so only a unit of movement settles it.
  const isIdle = unworn === "never-worn";
  const whole = stated ? [{ from: 0, to: recording.t.length }] : [];
  for (const rows of isIdle ? whole : unworn) fates.drop(rows, "still");
  if (days !== "all")
    dropOtherDays(
      fates,
      days,
      curve.weekday ?? (startDay && WEEKDAYS.indexOf(startDay) + 1),
    );
  const account = accountOf(fates, signal, countValidDays(fates, settings));
  if (isPiled) account.flags.push("days-piled");
  if (isIdle) account.flags.push("hardly-moves");
  if (recording !== given) account.flags.push("epoch-changed");
  account.status = isMisread
    ? "implausible-times"
    : verdictOf(account, settings);
  return { fates, signal, account, asleep: curve.asleep };
}

/** The rows that are kept, in the cohort's epoch and in mg rather than g. */
function keptRows(
  { fates, signal, account, asleep }: Visit,
  settings: CleanSettings,
): CleanCurve {
  const { recording, codes } = fates;
  const isKept = (_: number, row: number): boolean => codes![row] === 0;
  let { t, y } = recording;
  if (codes) [t, y] = [t.filter(isKept), y.filter(isKept)];
  const [epoch, own] = [settings.epoch, account.epochSeconds];
  const isAsked = signal.isMovement || settings.isEpochAsked;
  if (epoch && own && isAsked && Math.abs(own / epoch - 1) > 1e-6) {
    const fits = divides(own, epoch);
    if (fits)
      ({ t, y } = inLongerEpochs(
        { t, y, step: recording.step },
        epoch,
        signal.addsUp,
      ));
    account.flags = [
      ...new Set([
        ...account.flags,
        fits ? "epoch-changed" : "other-epoch",
      ] as const),
    ];
  }
  const grid = t === recording.t ? recording.grid : findGrid(t);
  if (
    settings.clean !== "none" &&
    grid &&
    lacksPartOfCycle({ t, grid, step: grid.epoch }, settings.period)
  )
    account.flags.push("hours-unobserved");
  const isInG =
    signal.unit === "g" && (settings.clean !== "none" || settings.unit === "g");
  return {
    id: account.id,
    t,
    value: isInG ? y.map((g) => MG_PER_G * g) : y,
    dimension: 1,
    unit: isInG ? "mg" : (signal.unit ?? undefined),
    asleep,
    grid,
    account,
    periods: () => periodsOf(account.id, fates),
  };
}

/** The visit with most data, which takes the subject's id and accounts for the others. */
function longestVisit(visits: Visit[]): Visit {
  const best =
    visits[
      indexOfLeast(
        visits.map(({ account }) =>
          account.status === "ok" ? -account.keptHours : 0,
        ),
      )
    ];
  const { account } = best;
  const recorded = sum(visits.map((visit) => visit.account.recordedHours));
  account.otherVisitHours = tidy(recorded - account.recordedHours);
  account.recordedHours = tidy(recorded);
  account.flags = [...new Set([...account.flags, "time-dropped" as const])];
  return best;
}

function cleanVisits(
  whole: Recording,
  curve: Curve,
  settings: CleanSettings,
): CleanCurve[] {
  const rowsOf = ({ from, to }: Span): Recording =>
    toRecording(
      {
        id: curve.id,
        t: whole.t.subarray(from, to),
        value: whole.y.subarray(from, to),
        dimension: 1,
      },
      "none",
    );
  const spans = visitsOf(whole, settings.visitGap);
  if (spans.length === 1)
    return [keptRows(examine(whole, curve, settings), settings)];
  const visits = spans.map((rows) => examine(rowsOf(rows), curve, settings));
  visits.forEach(({ account }, k) => (account.visit = k + 1));
  if (settings.visits === "longest")
    return [keptRows(longestVisit(visits), settings)];
  for (const { account } of visits)
    account.id = `${curve.id}_visit${account.visit}`;
  return visits.map((visit) => keptRows(visit, settings));
}

/** A clean curve for each of the subject's visits. */
export function cleanSubject(
  curve: Curve,
  settings: CleanSettings,
): CleanCurve[] {
  const whole = toRecording(curve, "none");
  const visits = cleanVisits(whole, curve, settings);
  visits[0].account.missingRows = curve.t.length - whole.t.length;
  return visits;
}

/** On which day of a subject's record each of its rows is, counted from 0. */
import { weekdayAfter } from "../time/weekdays.js";

/** 0 to 6. Where the week starts makes no difference. */
const daysBetween = (from: number, to: number): number =>
  weekdayAfter(1, to - from) - 1;

/**
 * Weekdays follow each other in the file's order, and wrap around. Rows that fit one
 * week only in another order were shuffled: the week then starts after its longest
 * gap, or with the first row.
 */
export function daysFromWeekdays(weekdays: number[]): number[] {
  const days = [0];
  for (let k = 1; k < weekdays.length; k++)
    days.push(days[k - 1] + (daysBetween(weekdays[k - 1], weekdays[k]) || 7));
  const areDistinct = new Set(weekdays).size === weekdays.length;
  if (days.at(-1)! < 7 || !areDistinct) return days;
  const from = (start: number): number[] =>
    weekdays.map((weekday) => daysBetween(start, weekday));
  return weekdays
    .map(from)
    .reduce((best, other) =>
      Math.max(...other) < Math.max(...best) ? other : best,
    );
}

export function daysFromNumbers(numbers: number[]): number[] {
  const first = numbers.reduce((least, number) => Math.min(least, number));
  return numbers.map((number) => number - first);
}

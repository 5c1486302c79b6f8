/** The flags that settle how a file is read. Every analysis command has them. */
import { CHOICES } from "../io/options.js";
import {
  choice,
  type Flags,
  inputFile,
  number,
  on,
  text,
  texts,
} from "./flags.js";

export const READING_FLAGS: Flags = {
  wide: on("a row, or a column, for each subject"),
  dateOrder: choice(CHOICES.dateOrder, "how to read 01/02/2024"),
  timeUnit: choice(CHOICES.timeUnit, "of numeric times, which become hours"),
  timeZone: text("ZONE", "the subjects' clock, such as Europe/Oslo"),
  clock: choice(
    CHOICES.clock,
    "at a clock change, follow it or count on (local)",
  ),
  repeatedTimes: choice(
    CHOICES.repeatedTimes,
    "for a subject's rows at one time (keep, and warn)",
  ),
  separator: text("MARK", "between cells: a character, tab or space"),
  decimal: choice(CHOICES.decimal, "the decimal mark"),
  encoding: text("NAME", "such as windows-1250"),
  na: texts("TEXTS", "further marks of a missing value, such as -999"),
  skipLines: number("N", "lines above the header"),
  sheet: text("NAME|N", "the sheet of a workbook (the first)"),
  outline: number("N", "which outline of each specimen; 0 takes its landmarks"),
};

/** For the commands that analyse recordings. */
export const WEAR_FLAGS = {
  wear: text("COL", "a column in which 1 or true means worn"),
  notWorn: text("COL", "a column in which 1 or true means not worn"),
  paxhd: inputFile("the header file of NHANES' PAXMIN (the PAXHD beside it)"),
};

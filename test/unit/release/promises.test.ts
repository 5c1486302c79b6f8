import { resolve } from "node:path";
import { expect, it } from "vitest";
import { brokenFlags, flagsOf } from "../../../scripts/release/flags.js";
import { brokenExports } from "../../../scripts/release/library-changes.js";
import { libraryOf } from "../../../scripts/release/library.js";
import { readRecord, releases } from "../../../scripts/release/records.js";

const brokenSinceReleases = (name, broken, today) =>
  releases().flatMap((version) => broken(readRecord(version, name), today));

it("keeps every released command, flag and choice", () => {
  const today = flagsOf(resolve("."));
  expect(brokenSinceReleases("flags", brokenFlags, today)).toEqual([]);
});

it("keeps every released export, argument, option and result field", () => {
  const today = libraryOf(resolve("."));
  expect(brokenSinceReleases("library", brokenExports, today)).toEqual([]);
});

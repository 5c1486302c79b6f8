import { expect, it } from "vitest";
import { scratch, warpstatJson } from "../../support/cli.js";
import { csvOf, curvesIn, file } from "../../support/files.js";

const steps = (from, to, step) =>
  Array.from({ length: (to - from) / step }, (_, i) => from + i * step);
/** From the evening of 28 February, over a leap day and into March. */
const HOURS = steps(17, 62, 0.25);
const instant = (hours) => Date.UTC(2024, 1, 28) + 3600e3 * hours;
const iso = (hours) => new Date(instant(hours)).toJSON();
const date = (hours) => iso(hours).slice(0, 10);
const clock = (hours) => iso(hours).slice(11, 16);
const hhmm = (hours) => clock(hours).replace(":", "");
const digits = (hours) => iso(hours).replace(/\D/g, "");
const dial = (hours) => clock(hours % 12 < 1 ? 12 + (hours % 1) : hours % 12);
const half = (hours) => (hours % 24 < 12 ? "AM" : "PM");

const table = (header, row, hours = HOURS) =>
  csvOf(`${header},value`, hours.length, (i) => [...row(hours[i], i), i % 7]);
async function read(header, row, options, hours) {
  const source = file(table(header, row, hours));
  const { curves, warnings } = await curvesIn(source, options);
  return { t: Object.values(curves)[0][0], said: warnings.join() };
}

it.each([
  ["hhmm", hhmm],
  ["hhmm", (h) => +hhmm(h)],
  ["hhmmss", (h) => `${hhmm(h)}00`],
  ["hhmmss", (h) => 100 * +hhmm(h)],
  ["hh.mm", (h) => clock(h).replace(":", ".")],
  ["hh.mm", (h) => +hhmm(h) / 100],
])("reads clocks written %s", async (timeUnit, cell) => {
  const row = (h) => [date(h), cell(h)];
  const said = expect.stringContaining(`--time-unit ${timeUnit},`);
  for (const header of ["date,time", "date,hour", "date,clock"])
    expect(await read(header, row)).toEqual({ t: HOURS, said });
  expect(await read("day,time", (h) => [Math.floor(h / 24), cell(h)])).toEqual({
    t: HOURS,
    said,
  });
  expect(await read("time", (h) => [cell(h)], { timeUnit })).toEqual({
    t: HOURS,
    said: "",
  });
});

it("reads whole hundreds as clocks where a clock is wanted, and doubts a few samples", async () => {
  const row = (h) => [date(h), +hhmm(h)];
  const hours = steps(0, 48, 4);
  expect((await read("date,hour", row, {}, hours)).t).toEqual(hours);
  const few = await read("date,time", row, { isRhythm: true }, [8, 9.5, 12]);
  expect(few.said).toMatch(/could be clocks.*--time-unit hhmm/);
  await expect(
    read("time", (h) => [h], { timeUnit: "hhmm" }, [30, 75]),
  ).rejects.toThrow("75 in column time is no clock");
});

it.each([
  ["minutes since a dose", [0, 15, 30, 45, 120, 240, 720, 1440]],
  [
    "late samples",
    [0.25, 0.52, 1.03, 1.55, 2.05, 3.02, 4.1, 6.07, 8.03, 12.05],
  ],
  ["hours with an offset", steps(0, 24, 1).map((h) => (10 * h + 3) / 10)],
  ["decimal hours", steps(0, 24, 0.5)],
  ["milliseconds", steps(0, 2100, 100)],
])("takes no %s for clocks", async (_, t) => {
  const row = (x) => ["2024-02-28", x.toFixed(2)];
  expect(await read("date,time", row, {}, t)).toEqual({ t, said: "" });
});

it.each([
  ["date,time,ampm", (h) => [date(h), dial(h), half(h)]],
  ["date,time,part", (h) => [date(h), dial(h), half(h).toLowerCase()]],
  ["time,AM/PM", (h) => [`${date(h)} ${dial(h)}`, half(h)]],
  ["time,meridiem", (h) => [dial(h), half(h)]],
  ["date,hour,minute,am_pm", (h) => [date(h), ...dial(h).split(":"), half(h)]],
  ["d,c,p", (h) => [date(h), dial(h), half(h)], { time: "d,c,p" }],
  ["date,time,ampm", (h) => [date(h), clock(h), "AM"]],
])("reads AM and PM in %s", async (header, row, options) => {
  expect(await read(header, row, options)).toEqual({ t: HOURS, said: "" });
});

it("names the cell that is neither AM nor PM", async () => {
  const row = (h, i) => [dial(h), i === 3 ? "noon" : half(h)];
  await expect(read("time,ampm", row)).rejects.toThrow(/line 5.*not AM or PM/);
});

it("takes no session's name for the half of a day", async () => {
  const t = [1, 2, 4, 12];
  for (const cell of [clock, Number])
    expect((await read("t,dose", (h) => [cell(h), "PM"], {}, t)).t).toEqual(t);
});

it("refuses a 12-hour clock without AM or PM, and doubts a sorted one", async () => {
  const row = (h) => [date(h), dial(h)];
  const stamp = (h) => [row(h).join(" ")];
  await expect(read("date,time", row)).rejects.toThrow("12-hour clock");
  await expect(read("time", stamp)).rejects.toThrow("12-hour clock");
  expect((await read("time", stamp, { timeUnit: "hours" })).t[0]).toBe(5);
  const sorted = HOURS.toSorted((a, b) => (stamp(a) < stamp(b) ? -1 : 1));
  expect((await read("time", stamp, {}, sorted)).said).toContain("12-hour");
  const mornings = [8, 10, 12, 8, 10, 12];
  expect((await read("time", stamp, {}, mornings)).said).not.toContain("12-");
});

it.each([
  ["YYYYMMDDhhmm", (h) => digits(h).slice(0, 12)],
  ["YYYYMMDDhhmmss", (h) => digits(h).slice(0, 14)],
  ["fwrite gives in UTC", digits],
  ["Unix microseconds", (h) => `${instant(h)}000`],
  ["Unix nanoseconds", (h) => `${instant(h)}000000`],
])("reads numbers, and says %s", async (words, cell) => {
  expect(await read("time", (h) => [cell(h)])).toEqual({
    t: HOURS,
    said: expect.stringContaining(words),
  });
});

it("reads YYYYMMDD, moves fwrite's digits to a zone, and leaves other large numbers", async () => {
  const days = [0, 24, 48];
  const day = (h) => [digits(h).slice(0, 8)];
  expect((await read("date", day, {}, days)).t).toEqual(days);
  expect(
    await read("time", (h) => [digits(h)], { timeZone: "Europe/Oslo" }),
  ).toEqual({ t: HOURS.map((h) => h + 1), said: "" });
  const counts = steps(20240101, 20240201, 1);
  expect((await read("time", (x) => [x], {}, counts)).t).toEqual(counts);
});

it("picks no unit that it cannot know", async () => {
  const { said } = await read("time", (h) => [60 * h]);
  expect(said).toContain("--time-unit: minutes, seconds");
  const fractions = await read("date,hour", (h) => [date(h), (h % 24) / 24]);
  expect(fractions.said).toContain("--time-unit days");
});

it.each([
  "1899-12-30",
  "1899-12-31",
  "12/30/1899",
  "1900-01-01",
  "1904-01-01",
  "1960-01-01",
  "1970-01-01",
  "2025-07-14",
])("ignores the dummy date %s beside a date", async (dummy) => {
  const row = (h) => [date(h), `${dummy} ${clock(h)}:00`];
  for (const options of [{}, { time: "date,time" }])
    expect(await read("date,time", row, options)).toEqual({
      t: HOURS,
      said: "",
    });
});

it("keeps stamps whose own dates go on", async () => {
  const row = (h) => ["2024-02-28", new Date(3600e3 * h).toJSON().slice(0, 16)];
  expect((await read("date,time", row)).t).toEqual(HOURS);
});

it("joins hours since a dose to their dates only for a rhythm", async () => {
  const hours = [...steps(0, 9, 1), ...steps(48, 57, 1)];
  const row = (h) => [date(h), h % 24];
  expect((await read("date,time", row, {}, hours)).t.at(-1)).toBe(8);
  const days = steps(0, 48, 1);
  expect((await read("date,time", row, {}, days)).said).toContain(
    "put on those days",
  );
  const cwd = scratch({
    "dose.csv": table("date,time", row, hours),
    "days.csv": table("date,time", row, days),
  });
  const run = (line) => JSON.stringify(warpstatJson(line, { cwd }));
  expect(run("rhythm fit dose.csv --model cosinor")).toContain("those days");
  expect(await read("date,time", row, { isRhythm: false }, days)).toEqual({
    t: days.map((h) => h % 24).sort((a, b) => a - b),
    said: expect.stringContaining("--time date,time"),
  });
});

it("joins a date only to what is a clock, and only if dates repeat", async () => {
  const gene = (h, i) => [date(h), (6 + 5 * Math.sin(3 * i)).toFixed(2)];
  for (const hours of [steps(0, 240, 24), [0, 0, 0, 24, 24, 24]])
    expect((await read("date,clock", gene, {}, hours)).t).toEqual(hours);
  const daily = [0, 24, 48];
  const visit = (h, i) => [`s${i % 2}`, date(h), [8, 9, "", 7, 10, 8][i]];
  const twice = daily.flatMap((h) => [h, h]);
  expect(await read("subject,date,hour", visit, {}, twice)).toEqual({
    t: daily,
    said: expect.stringContaining("--time date,hour"),
  });
  await expect(
    read("date,hour", (h, i) => [date(h), i === 5 ? "" : h % 24]),
  ).rejects.toThrow(/line 7.*missing.*--time date\./);
});

it.each([
  ['"id" "time" "value"', (i) => `"${i + 1}" 7 `],
  ["id time value", () => "7 "],
  ["id time value", (i) => `${i + 1} 7 `],
  ["time value", () => ""],
])("reads write.table's unquoted stamps under %s", async (header, start) => {
  const lines = HOURS.map(
    (h, i) => `${start(i)}${date(h)} ${clock(h)}:00 ${i}`,
  );
  const { curves } = await curvesIn(file([header, ...lines].join("\n")));
  expect(Object.values(curves)).toEqual([[HOURS, [...HOURS.keys()]]]);
});

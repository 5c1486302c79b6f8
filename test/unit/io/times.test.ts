import { expect, it } from "vitest";
import { curvesIn, file } from "../../support/files.js";

async function read(stamps, options, header = "time") {
  const text = `${header},value\n${stamps.map((stamp, i) => `${stamp},${i}\n`).join("")}`;
  const { curves, warnings } = await curvesIn(file(text), options);
  return { t: curves[1][0], value: curves[1][1], said: warnings.join() };
}

it.each([
  [["23.5", "24.25"]],
  [["23:30", "24:15:00"]],
  [["1410", "1455"], { timeUnit: "minutes" }],
  [["1705188600", "1705191300"]],
  [["45304.9791667", "45305.0104167"], { timeUnit: "excel" }],
  [["1705188600000", "1705191300000"]],
  [["1705185000", "1705187700"], { timeZone: "Europe/Oslo" }],
  [["2024-01-13T23:30:00", "2024-01-14 00:15"]],
  [["2024-01-13T23:30:00.000-05:00", "2024-01-14T00:15:00-0500"]],
  [["2024-01-13T18:00Z", "2024-01-13T18:45Z"], { timeZone: "+05:30" }],
  [["13/01/2024 23:30", "14/01/2024 00:15"]],
  [["1/13/24 11:30 PM", "1/14/24 12:15 AM"]],
  [["01.02.2024 23:30", "02.02.2024 00:15"]],
  [["13-Jan-2024 23:30", "14 Jan 2024 0:15"]],
  [["2024-01-13,23:30", "2024-01-14,00:15"], {}, "Date,Time"],
  [["20240113,23:30", "20240114,00:15"], { time: "day,clock" }, "day,clock"],
])(
  "reads %j as hours since the first midnight",
  async (stamps, options, header) => {
    expect((await read(stamps, options, header)).t).toEqual([23.5, 24.25]);
  },
);

it("asks whether the day or the month comes first", async () => {
  const stamps = ["01/02/2024 12:00", "01/03/2024 12:00"];
  await expect(read(stamps)).rejects.toThrow(/01\/02\/2024.*--date-order/);
  expect((await read(stamps, { dateOrder: "mdy" })).t).toEqual([12, 36]);
  expect((await read(stamps, { dateOrder: "dmy" })).t).toEqual([
    12,
    12 + 29 * 24,
  ]);
  expect((await read([...stamps, "01/13/2024 12:00"])).t[1]).toBe(36);
  expect(await read(["01/02/2024 23:30", "01/03/2024 00:15"])).toMatchObject({
    t: [23.5, 24.25],
    said: expect.stringMatching(/as mdy.*--date-order/),
  });
});

it("names the flags when it takes numbers for Unix times", async () => {
  expect((await read(["1705188600"])).said).toMatch(/--time-unit.*--time-zone/);
  expect(await read(["1705188600"], { timeUnit: "hours" })).toMatchObject({
    t: [1705188600],
    said: "",
  });
});

it("follows the wall clock through a change, or counts on", async () => {
  const spring = ["2024-03-31T01:30+01:00", "2024-03-31T03:30+02:00"];
  expect(await read(spring)).toMatchObject({
    t: [1.5, 3.5],
    said: expect.stringContaining("--clock"),
  });
  expect(await read(spring, { clock: "elapsed" })).toMatchObject({
    t: [1.5, 2.5],
    said: "",
  });
  const autumn = ["01:30", "02:30", "02:30", "03:30"].map(
    (time) => `2024-10-27 ${time}`,
  );
  expect(await read(autumn)).toMatchObject({
    t: [1.5, 2.5, 2.5, 3.5],
    said: expect.stringContaining("--repeated-times"),
  });
  expect(
    (await read(autumn, { clock: "elapsed", timeZone: "Europe/Oslo" })).t,
  ).toEqual([1.5, 2.5, 3.5, 4.5]);
});

it("settles repeated times as asked", async () => {
  const times = ["5", "1", "5"];
  for (const [repeatedTimes, value] of Object.entries({
    keep: [1, 0, 2],
    mean: [1, 1],
    first: [1, 0],
    last: [1, 2],
  }))
    expect(await read(times, { repeatedTimes })).toMatchObject({
      value,
      said: "",
    });
  await expect(read(times, { repeatedTimes: "error" })).rejects.toThrow(
    "at time 5",
  );
});

it.each(["2024-02-30 10:00", "2024-02-01 25:00", "soon", ""])(
  "refuses the time %j",
  async (stamp) => {
    await expect(read(["2024-02-01 09:00", stamp])).rejects.toThrow(
      "line 3, column 1 (time)",
    );
  },
);

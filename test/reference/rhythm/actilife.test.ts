// One day of an ActiGraph GT3X+, against what ActiLife exported from it.
import { beforeAll, expect, it } from "vitest";
import { readCurves, readTable } from "../../../src/entries/io.js";
import { cleanRecordings } from "../../../src/entries/rhythm.js";
import { scoreSleep } from "../../../src/entries/study.js";
import { BACKENDS } from "../../support/engines.js";
import { shared } from "../../support/reference.js";

const path = (ending) =>
  shared(`data/cohort-files/GT3XPlus-RawData-Day01${ending}`);
const minuteOf = (stamp) =>
  (Date.parse(stamp) - Date.parse("2012-06-27T00:00:00Z")) / 60_000;
const inMinutes = ({ from, to }) =>
  [from, to].map((hours) => Math.round(60 * hours));

async function rowsOf(ending) {
  const { names, columns } = await readTable(path(ending));
  return columns[0].map((_, row) =>
    Object.fromEntries(names.map((name, c) => [name, columns[c][row]])),
  );
}

/** The rows of each distinct setting. */
function bySetting(rows, keyOf) {
  return [...new Set(rows.map(keyOf))].map((key) =>
    rows.filter((row) => keyOf(row) === key),
  );
}

let recordings;
beforeAll(async () => {
  recordings = [
    await readCurves(path(".agd")),
    await readCurves(path("-10sec60sec.csv"), {
      value: "axis1",
      onWarning: () => undefined,
    }),
  ];
});

it.each(BACKENDS)(
  "scores every minute as ActiLife does, on the $name",
  async ({ engine }) => {
    for (const [algorithm, name] of [
      ["sadeh", "Sadeh"],
      ["cole-kripke", "ColeKripke"],
    ]) {
      const wanted = (await rowsOf(`-${name}.csv`)).map((row) =>
        Number(row["Sleep or Awake?"] === "S"),
      );
      for (const recording of recordings) {
        const { scores } = await scoreSleep(recording, {
          engine,
          algorithm,
          keepScores: true,
        });
        expect([...scores[0].asleep]).toEqual(wanted);
      }
    }
  },
);

it("finds ActiLife's sleep periods under each of its settings", async () => {
  for (const rows of bySetting(
    await rowsOf("-sleep-periods.csv"),
    (row) => row.period_algorithm,
  )) {
    const { periods } = await scoreSleep(recordings[0], {
      algorithm: "sadeh",
      onsetMinutes: +rows[0].n_bedtime_start,
      wakeMinutes: +rows[0].n_wake_time_end,
      minPeriod: +rows[0].min_sleep_period,
      minMoving: +rows[0].min_nonzero_epochs,
    });
    expect(periods.map(inMinutes)).toEqual(
      rows.map((row) => [row.in_bed_time, row.out_bed_time].map(minuteOf)),
    );
    // The export has two or three decimals.
    const near = (text) => expect.closeTo(+text, 1.9);
    expect(periods).toMatchObject(
      rows.map((row) => ({
        sleepMinutes: +row.total_sleep_time,
        wakeMinutes: +row.wake_after_onset,
        awakenings: +row.nb_awakenings,
        totalCounts: +row.total_counts,
        efficiency: near(row.efficiency),
        meanAwakening: near(row.ave_awakening),
        movementIndex: near(row.movement_index),
        sleepFragmentationIndex: near(row.sleep_fragmentation_index),
      })),
    );
  }
  const { subjects } = await scoreSleep(recordings[0], { algorithm: "sadeh" });
  expect(subjects).toMatchObject([
    { nights: 1, periodMinutes: 455, sleepMinutes: 442 },
  ]);
});

it.each(["Choi", "Troiano"])(
  "finds ActiLife's wear periods by %s's rule",
  async (name) => {
    const settings = bySetting(
      await rowsOf(`-${name}-periods.csv`),
      (row) => row.nonwear_algorithm + row.endat_nnz_seq,
    );
    expect(settings).toHaveLength(name === "Choi" ? 3 : 6);
    for (const rows of settings) {
      const [row] = rows;
      const own =
        name === "Choi"
          ? { spikeWindow: +row.min_window_len }
          : {
              spikeCeiling: +row.spike_stoplevel,
              spikes: row.endat_nnz_seq === "TRUE" ? "consecutive" : "total",
            };
      for (const recording of recordings) {
        const options = {
          clean: name.toLowerCase(),
          nonWear: +row.min_period_len,
          spikeMinutes: +row.spike_tolerance,
          ...own,
        };
        const { periods } = await cleanRecordings(recording, options);
        expect(
          periods.map((period) => [...inMinutes(period), period.isKept]),
          JSON.stringify(options),
        ).toEqual(
          rows.map((one) => [
            minuteOf(one.period_start),
            minuteOf(one.period_end),
            one.wear === "TRUE",
          ]),
        );
      }
    }
  },
);

it("keeps this night by default, though it has 157 minutes of zeros", async () => {
  const { periods } = await cleanRecordings(recordings[0]);
  expect(periods.map(({ isKept }) => isKept)).toEqual([true]);
});

// Inputs that the first release got wrong. Each folder's case.json has the right values.
import { expect, it } from "vitest";
import { warpstatJson } from "../../support/cli.js";
import { shared } from "../../support/reference.js";

const near = (value, digits = 2) => expect.closeTo(value, digits);
const run = (name, line) =>
  warpstatJson(`rhythm ${line}`, { cwd: shared(`cases/cohort/${name}`) });

it.each([
  [
    "cosinor-uneven-day",
    "fit day.csv --model cosinor --transform none",
    [{ mesor: near(10.359), amplitude: near(2.977), acrophase: near(8.244) }],
  ],
  [
    "ggir-enmo-in-g",
    "fit part2.csv --value ENMO --model cosinor",
    [{ mesor: near(2.297), amplitude: near(1.47) }],
  ],
  [
    "l5-unworn-nights",
    "measures waking.csv",
    [{ l5: null, ra: null, flags: expect.arrayContaining(["l5-unobserved"]) }],
  ],
  [
    "nonwear-counted-valid",
    "measures activity.csv",
    [{ validDays: 4, is: near(0.814), iv: near(0.777) }],
  ],
  [
    "two-visits",
    "fit visits.csv --model cosinor",
    [13, 19].map((peak) => ({
      acrophase: near(peak, 1),
      amplitude: near(2, 0.8),
    })),
  ],
  [
    "paxmin",
    "fit paxmin.csv --id SEQN --time PAXSSNMP --value PAXMTSM",
    [1, 2].map(() => ({ acrophase: near(15, 1) })),
  ],
  [
    "mixed-epochs",
    "measures devices",
    [1, 2].map(() => ({ m10: near(239.6, 1) })),
  ],
  ["mixed-epochs", "fit devices", [1, 2].map(() => ({ amplitude: near(4.4) }))],
])("%s: %s", (name, line, subjects) => {
  expect(run(name, line).subjects).toMatchObject(subjects);
});

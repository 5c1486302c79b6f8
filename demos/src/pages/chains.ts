import { CONTRAST, MAIN, MUTED, type Point, Sheet } from "../canvas.js";
import { element, onFiles, showTable, valueOf } from "../dom.js";
import { run } from "../shell.js";
import type { Round, Space } from "../tasks/chains.js";

const { PI } = Math;
const circle = (radius: number): Point[] =>
  Array.from({ length: 91 }, (_, k) => [
    radius * Math.cos((k * PI) / 45),
    radius * Math.sin((k * PI) / 45),
  ]);

const VIEWS: Record<
  Space,
  { caption: string; frame: Point[][]; place(row: number[]): Point }
> = {
  sphere: {
    caption:
      "The whole sphere in equal-area projection from +z; the inner ring is the equator.",
    frame: [circle(2), circle(Math.SQRT2)],
    place: ([x, y, z]) =>
      [x, y].map((c) => c * Math.sqrt(2 / Math.max(1e-9, 1 + z))) as Point,
  },
  torus: {
    caption: "The torus cut open, from −π to π; opposite edges meet.",
    frame: [
      [
        [-PI, -PI],
        [PI, -PI],
        [PI, PI],
        [-PI, PI],
        [-PI, -PI],
      ],
    ],
    place: (row) =>
      row.map((angle) => Math.atan2(Math.sin(angle), Math.cos(angle))) as Point,
  },
};

function show({ space, draws, observations, latest, parameters }: Round): void {
  const { caption, frame, place } = VIEWS[space];
  const sheet = new Sheet("space", frame.flat(), true);
  for (const line of frame) sheet.line(line, MUTED, 1);
  sheet.dots(latest.map(place), `${MAIN}aa`, 3);
  sheet.dots(observations.map(place), CONTRAST, 5);
  element("caption").textContent =
    `${caption} Blue: each chain's latest draw. Orange: the data.`;
  element("round").textContent = `${latest.length} chains of ${draws} draws.`;
  showTable(
    "summary",
    parameters.map(({ name, mean, sd, rhat, ess }) => ({
      name,
      mean,
      sd,
      "R-hat": rhat,
      ESS: ess,
    })),
  );
}

function sample(space: Space, file?: File): void {
  void run(
    "runChains",
    {
      file,
      space,
      chains: Number(valueOf("chains")),
      draws: Math.max(8, Number(valueOf("length"))),
    },
    show,
  );
}

onFiles("files", ([file]) => sample("sphere", file));
for (const space of ["sphere", "torus"] as const)
  element(space).onclick = () => sample(space);

import type { Curve } from "warpstat";
import { elasticClusterReport } from "warpstat/report";
import { MAIN } from "../canvas.js";
import {
  display,
  element,
  onFiles,
  setChoices,
  showFigures,
  valueOf,
} from "../dom.js";
import { onStroke, showCurves } from "../pad.js";
import { drawPair } from "../pair.js";
import { ask, run } from "../shell.js";

const ANIMATION_MS = 1500;
const canvas = element<HTMLCanvasElement>("matrix");
const slider = element<HTMLInputElement>("amount");
let curves: Curve[] = [];
let isDrawn = true;
let frame = 0;

/** `rows` holds the lower triangle so far. */
function drawMatrix(rows: Float64Array[]): void {
  const context = canvas.getContext("2d")!;
  const size = canvas.width / curves.length;
  const largest = Math.max(...rows.map((row) => Math.max(...row)));
  const edge = (k: number): number => Math.round(k * size);
  context.reset();
  context.fillStyle = MAIN;
  rows.forEach((row, i) =>
    row.subarray(0, i).forEach((distance, j) => {
      context.globalAlpha = distance / largest;
      for (const [x, y] of [
        [i, j],
        [j, i],
      ])
        context.fillRect(
          edge(x),
          edge(y),
          edge(x + 1) - edge(x),
          edge(y + 1) - edge(y),
        );
    }),
  );
}

async function showPair(): Promise<void> {
  const pair = ["first", "second"].map((id) => curves[Number(valueOf(id))]);
  const [aligned] = (await ask("alignPair", pair))?.pairs ?? [];
  if (!aligned) return;
  element("distance").textContent =
    `${aligned.first} (blue) and ${aligned.second}: amplitude ${display(aligned.amplitude)}, phase ${display(aligned.phase)}.`;
  const draw = (): void => {
    cancelAnimationFrame(frame);
    drawPair(pair, aligned, slider.valueAsNumber);
  };
  slider.oninput = draw;
  const started = matchMedia("(prefers-reduced-motion)").matches
    ? -Infinity
    : performance.now();
  (function step(): void {
    slider.valueAsNumber = Math.min(
      1,
      (performance.now() - started) / ANIMATION_MS,
    );
    draw();
    if (slider.valueAsNumber < 1) frame = requestAnimationFrame(step);
  })();
}

async function compare(next: Curve[], drawn: boolean): Promise<void> {
  [curves, isDrawn] = [next, drawn];
  showCurves(curves, isDrawn);
  drawMatrix([]);
  element("results").hidden = true;
  if (curves.length < 2) return;
  const rows: Float64Array[] = [];
  const outcome = await run("compareCurves", curves, ({ amplitude }) => {
    rows.push(...amplitude);
    if (curves === next) drawMatrix(rows);
  });
  if (!outcome || curves !== next) return;
  for (const id of ["first", "second"])
    setChoices(
      id,
      curves.map((curve) => curve.id),
    );
  element<HTMLSelectElement>("second").value = "1";
  await Promise.all([
    showPair(),
    showFigures(
      element("clusters"),
      elasticClusterReport(outcome.value, curves),
    ),
  ]);
  element("results").hidden = false;
}

async function load(files?: File[]): Promise<void> {
  const outcome = await run("loadCurves", files);
  if (outcome) await compare(outcome.value, false);
}

onFiles("files", load);
element("simulate").onclick = () => load();
element("clear").onclick = () => compare([], true);
element("first").onchange = element("second").onchange = showPair;
onStroke(
  () => (isDrawn ? curves : []),
  (value) => {
    const earlier = isDrawn ? curves : [];
    void compare(
      [
        ...earlier,
        {
          id: `curve ${earlier.length + 1}`,
          t: new Float64Array(),
          value,
          dimension: 2,
        },
      ],
      true,
    );
  },
);
canvas.onclick = ({ offsetX, offsetY }) => {
  if (element("results").hidden) return;
  const indexAt = (offset: number): string =>
    String(
      Math.min(
        curves.length - 1,
        Math.floor((offset / canvas.clientWidth) * curves.length),
      ),
    );
  element<HTMLSelectElement>("first").value = indexAt(offsetY);
  element<HTMLSelectElement>("second").value = indexAt(offsetX);
  void showPair();
};

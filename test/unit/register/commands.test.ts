import { expect, test } from "vitest";
import { scratch, warpstat, warpstatJson } from "../../support/cli.js";

test("a curve's own penalty holds its warp back", () => {
  const cwd = scratch({
    "stiff.csv": "id,gammaW\n2,1e7\n",
    "stranger.csv": "id,gammaW\nnobody,10\n",
  });
  warpstat("simulate register --subjects 6 --points 21 --out c.csv", { cwd });
  const command = "register variational c.csv --no-center --curve-penalties";
  const stiff = warpstatJson(`${command} stiff.csv`, { cwd });
  const usual = warpstatJson("register variational c.csv --no-center", { cwd });
  expect(stiff.penalties.gammaW).toEqual([100, 1e7, 100, 100, 100, 100]);
  const move = ({ warps: [, { from, to }] }) =>
    Math.max(...to.map((t, j) => Math.abs(t - from[j])));
  expect(move(stiff)).toBeLessThan(move(usual) / 2);
  expect(warpstat(`${command} stranger.csv`, { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/nobody/),
  });
});

/** What the commands that sample share. */
import { toCsv } from "../io/format.js";
import type { Draws } from "../methods/mcmc/summary.js";
import type { Output } from "./command.js";
import { number, outputTable } from "./flags.js";

export const CHAIN_FLAGS = {
  chains: number("N", "chains (4)"),
  warmup: number("N", "iterations of each chain that are dropped (1000)"),
  draws: number("N", "draws kept from each chain (1000)"),
  thin: number("N", "iterations for each kept draw (1)"),
};

export const SAMPLER_FLAGS = {
  ...CHAIN_FLAGS,
  saveDraws: outputTable("also write the draws, for R's posterior"),
};

export const NUTS_FLAGS = {
  targetAcceptance: number("P", "what NUTS tunes its step size to (0.8)"),
  maxDepth: number("D", "NUTS takes at most 2^D steps a draw (10)"),
};

/** The `files` of a command's output for --save-draws. */
export async function drawsFiles(
  path: string | undefined,
  draws: Draws,
): Promise<NonNullable<Output["files"]>> {
  const { drawsTable } = await import("../methods/mcmc/summary.js");
  return path ? [[path, toCsv(drawsTable(draws))]] : [];
}

/** `npm run bench [-- NAME...]` runs the files in cases/, or those named. */
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { devices } from "./harness.js";

const wanted = process.argv.slice(2);
if (wanted[0] === "--here") {
  await (await import(`./cases/${wanted[1]}`)).default();
} else {
  const { cpu, auto } = devices;
  console.log(
    `${cpu.name}, ${cpu.threads} threads, Node ${process.versions.node}`,
  );
  console.log(`GPU: ${auto.adapter ?? `not timed (${auto.reason})`}`);
  for (const file of readdirSync("bench/cases")) {
    if (wanted.length > 0 && !wanted.some((name) => file.startsWith(name)))
      continue;
    console.log(`\n${file.replace(".ts", "")}`);
    // Like each peer, each case has a process of its own, and no other's garbage.
    const args = [...process.execArgv, process.argv[1], "--here", file];
    const { status } = spawnSync(process.execPath, args, { stdio: "inherit" });
    if (status !== 0) process.exitCode = 1;
  }
}

/* global process */
// Loaded before a built command, which then prints its flags instead of running.
import { createRequire } from "node:module";

const { Command } = createRequire(process.argv[1])("commander");

/** One of each form that a flag's value takes: number, list, range, pairs, part, text. */
const SAMPLES = ["1", "1,2", "1..2", "a=1", "1/2", "text"];

function accepts(option, value) {
  try {
    option.parseArg(value, undefined);
    return true;
  } catch {
    return false;
  }
}

/** The samples and the listed choices that the flag takes; none for a switch. */
function valuesOf(option) {
  if (!option.required) return [];
  const choices = /<(.*\|.*)>/.exec(option.flags)?.[1].split("|") ?? [];
  const words = choices.filter((choice) => !/^[A-Z]/.test(choice));
  return [...new Set([...words, ...SAMPLES])].filter((x) => accepts(option, x));
}

function* commandsOf(parent, words = []) {
  for (const command of parent.commands) {
    const name = [...words, command.name()];
    const flags = command.options.map((x) => [x.long, valuesOf(x)]);
    const files = command.registeredArguments.map(({ variadic }, i) => [
      `argument ${i + 1}`,
      variadic ? ["file", "files"] : ["file"],
    ]);
    if (command.commands.length > 0) yield* commandsOf(command, name);
    else yield [name.join(" "), Object.fromEntries([...files, ...flags])];
  }
}

Command.prototype.parseAsync = async function () {
  process.stdout.write(JSON.stringify(Object.fromEntries(commandsOf(this))));
};

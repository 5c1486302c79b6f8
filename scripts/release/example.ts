/** The example in a command's help, made to write a report if the command has one. */
export function exampleIn(help: string): string[] {
  const [, example] = help.split("\nExample:\n");
  const report = /^ +--report /m.test(help) ? " --report report.html" : "";
  return `${example.trimEnd()}${report}`.split("\n").map((line) => line.trim());
}

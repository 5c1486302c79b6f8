/** What every page has: navigation, the back end, progress, cancelling and errors. */
import type { Result, RunOptions } from "warpstat";
import { element, make } from "./dom.js";
import type { Context } from "./tasks/context.js";
import type { Message, Request, Tasks } from "./worker.js";

type Input<Name extends keyof Tasks> = Parameters<Tasks[Name]>[0];
type Update<Name extends keyof Tasks> =
  Parameters<Tasks[Name]> extends [unknown, Context<infer Part>] ? Part : never;
type Output<Name extends keyof Tasks> = Awaited<ReturnType<Tasks[Name]>>;

const PAGES = {
  index: "warpstat",
  rhythms: "Rhythms",
  curves: "Elastic curves",
  registration: "Registration",
  chains: "Chains",
  benchmark: "Benchmark",
};

const links = Object.entries(PAGES).map(([page, name]) =>
  make(
    "a",
    {
      href: `${page}.html`,
      ariaCurrent: location.pathname.endsWith(`${page}.html`) ? "page" : null,
    },
    name,
  ),
);
document.body.prepend(make("nav", {}, ...links));
element("shell").innerHTML = `
  <div class="controls">
    <label>Back end <select id="backend"><option>auto</option><option>cpu</option><option>gpu</option></select></label>
    <progress id="progress" aria-label="Progress" hidden></progress>
    <button id="cancel" hidden>Cancel</button>
    <span id="status" role="status"></span>
  </div>
  <p id="problem" role="alert"></p>
  <ul id="warnings"></ul>`;

const worker = new Worker(new URL("./worker.ts", import.meta.url), {
  type: "module",
});
const listeners = new Map<number, (message: Message) => void>();
worker.onmessage = ({ data }) => listeners.get(data.id)?.(data);
worker.onerror = () =>
  (element("problem").textContent =
    "This browser could not start the page's worker.");
const post = (request: Request): void => worker.postMessage(request);
let requests = 0;
let cancel: (() => void) | undefined;

function start(
  task: keyof Tasks,
  input: unknown,
  listen: (message: Message) => void,
): number {
  const backend = element<HTMLSelectElement>("backend")
    .value as RunOptions["backend"];
  listeners.set(++requests, listen);
  post({ id: requests, task, input, backend });
  return requests;
}

/** A quick question, which leaves a running task alone. */
export function ask<Name extends keyof Tasks>(
  task: Name,
  input: Input<Name>,
): Promise<Output<Name> | undefined> {
  return new Promise((resolve) =>
    start(task, input, (message) => {
      if ("result" in message) resolve(message.result as Output<Name>);
      if ("error" in message)
        resolve(void (element("problem").textContent = message.error));
    }),
  );
}

/** Runs one task at a time. Undefined if it failed or was cancelled, which the page then says. */
export function run<Name extends keyof Tasks>(
  task: Name,
  input: Input<Name>,
  onUpdate?: (part: Update<Name>) => void,
): Promise<{ value: Output<Name> } | undefined> {
  cancel?.();
  const progress = element<HTMLProgressElement>("progress");
  const readerWarnings: string[] = [];
  let where = "";
  const show = (state: string, text: string): void => {
    document.body.dataset.state = state;
    progress.hidden = element("cancel").hidden = state !== "running";
    element("status").textContent = text;
  };
  const note = (part: unknown): void => {
    const { run: record, warnings = [] } = ((part as { fit?: Result })?.fit ??
      part ??
      {}) as Partial<Result>;
    if (record)
      where = record.adapter
        ? `the GPU (${record.adapter})`
        : `the CPU (${record.threads} threads)`;
    element("warnings").replaceChildren(
      ...[...readerWarnings, ...warnings].map((text) => make("li", {}, text)),
    );
  };
  element("problem").textContent = "";
  progress.removeAttribute("value");
  note({});
  show("running", "Starting…");
  return new Promise((resolve) => {
    const end = (
      state: string,
      text: string,
      outcome?: { value: Output<Name> },
    ): void => {
      listeners.delete(id);
      cancel = undefined;
      show(state, text);
      resolve(outcome);
    };
    const id = start(task, input, (message) => {
      if ("progress" in message) {
        progress.value = message.progress.done / (message.progress.total || 1);
        show("running", `${message.progress.stage}…`);
      } else if ("warning" in message) readerWarnings.push(message.warning);
      else if ("update" in message) {
        note(message.update);
        onUpdate?.(message.update as Update<Name>);
      } else if ("error" in message) {
        element("problem").textContent = message.error;
        end("failed", "Stopped.");
      } else {
        if (message.result) note(message.result);
        end("done", where ? `Computed on ${where}.` : "Done.", {
          value: message.result as Output<Name>,
        });
      }
    });
    cancel = () => {
      post({ id, cancel: true });
      end("cancelled", "Cancelled.");
    };
  });
}

element("cancel").onclick = () => cancel?.();
void ask("listDevices", undefined).then((devices) => {
  const { adapter, reason } = devices!.auto;
  element<HTMLSelectElement>("backend").options[2].disabled =
    devices!.adapters.length === 0;
  if (document.body.dataset.state) return;
  element("status").textContent =
    `Auto uses ${adapter ?? "the CPU"}: ${reason}.`;
  document.body.dataset.state = "ready";
});

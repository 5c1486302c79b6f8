import { element, showTable, valueOf } from "../dom.js";
import { run } from "../shell.js";

const text = element<HTMLTextAreaElement>("result");

element("start").onclick = () => {
  const timings: object[] = [];
  void run(
    "runBenchmark",
    Number(valueOf("size")),
    ({
      run: { adapter, threads, version },
      warnings: _warnings,
      ...timing
    }) => {
      const { cpuSeconds, gpuSeconds } = timing;
      timings.push({
        ...timing,
        speedUp: gpuSeconds && cpuSeconds / gpuSeconds,
      });
      showTable("timings", timings);
      text.value = JSON.stringify(
        { version, adapter, threads, browser: navigator.userAgent, timings },
        null,
        1,
      );
    },
  );
};
element("copy").onclick = () => {
  text.select();
  navigator.clipboard?.writeText(text.value).catch(() => undefined);
};

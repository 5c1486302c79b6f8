import { registrationReport } from "warpstat/report";
import { element, make, onFiles, showFigures, showTable } from "../dom.js";
import { run } from "../shell.js";

async function compare(files?: File[]): Promise<void> {
  const scores: object[] = [];
  for (const id of ["scores", "methods"]) element(id).replaceChildren();
  await run("registerCurves", files, ({ method, fit, problem }) => {
    const figures = make("div", { className: "figures" }, problem ?? "");
    element("methods").append(make("h2", {}, method), figures);
    if (!fit) return;
    scores.push({
      method,
      "variance left": fit.scores.ls,
      "in derivatives": fit.scores.sls,
      seconds: fit.run.seconds.compute,
    });
    showTable("scores", scores);
    void showFigures(figures, registrationReport(fit));
  });
}

onFiles("files", compare);
element("simulate").onclick = () => compare();

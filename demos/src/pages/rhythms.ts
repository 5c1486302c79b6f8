import { encodeFile } from "warpstat/io";
import {
  renderReport,
  rhythmFitReport,
  rhythmRegressionReport,
  rhythmSubjectReport,
} from "warpstat/report";
import type { RhythmFits, RhythmRegression } from "warpstat/rhythm";
import {
  download,
  element,
  onFiles,
  setChoices,
  showFigures,
  showTable,
  valueOf,
} from "../dom.js";
import { ask, run } from "../shell.js";

const MEASURES = [
  "minimum",
  "amplitude",
  "mesor",
  "acrophase",
  "upMesor",
  "downMesor",
] as const;

let files: File[] | undefined;
let covariates: File | undefined;
let fits: RhythmFits;
let model: RhythmRegression;

async function showSubject(): Promise<void> {
  const index = Number(valueOf("subject"));
  const subject = fits.subjects[index];
  showTable(
    "estimates",
    MEASURES.map((name) => ({
      measure: name,
      estimate: subject[name],
      low: subject[`${name}Low`],
      high: subject[`${name}High`],
    })),
  );
  const curve = await ask("recordingOf", subject.subject ?? subject.id);
  if (curve)
    await showFigures(
      element("subject-figures"),
      rhythmSubjectReport(fits, curve, { visit: subject.visit }),
    );
}

async function fit(): Promise<void> {
  element("fits").hidden = true;
  const dateOrder = (valueOf("dates") || undefined) as
    "dmy" | "mdy" | undefined;
  const outcome = await run("fitCohort", {
    files,
    dateOrder,
    bootstrap: Number(valueOf("replicates")),
  });
  if (!outcome) return;
  fits = outcome.value;
  setChoices(
    "subject",
    fits.subjects.map(({ id, status }) =>
      status === "ok" ? id : `${id} (${status})`,
    ),
  );
  for (const id of ["draws", "effect-figures", "effects"])
    element(id).replaceChildren();
  element("save-effects").hidden = element("save-model").hidden = true;
  await Promise.all([
    showSubject(),
    showFigures(element("cohort-figures"), rhythmFitReport(fits)),
  ]);
  element("fits").hidden = false;
}

function showModel(next: RhythmRegression): void {
  model = next;
  const [chains] = Object.values(model.draws);
  element("draws").textContent =
    `${chains.length} chains of ${chains[0].length} draws, on means of 15 minutes.`;
  showTable(
    "effects",
    model.effects.map(
      ({ target, covariate, mean, low, high, inclusion, rhat, ess }) => ({
        target,
        covariate,
        mean,
        low,
        high,
        inclusion,
        rhat,
        ess,
      }),
    ),
  );
  void showFigures(
    element("effect-figures"),
    rhythmRegressionReport(model),
    /Effects/,
  );
  element("save-effects").hidden = element("save-model").hidden = false;
}

onFiles("files", (chosen) => {
  files = chosen;
  void fit();
});
element("simulate").onclick = () => {
  files = covariates = undefined;
  void fit();
};
element("dates").onchange = () => files && fit();
element("subject").onchange = showSubject;
onFiles("covariates", ([file]) => (covariates = file));
element("regress").onclick = async () => {
  const outcome = await run(
    "regressCohort",
    { file: covariates, formula: valueOf("formula") || undefined },
    showModel,
  );
  if (outcome) showModel(outcome.value);
  else element("shell").scrollIntoView();
};
element("save-table").onclick = async () =>
  download("subjects.csv", await encodeFile(fits.subjects, "csv"));
element("save-report").onclick = async () =>
  download("rhythms.html", await renderReport(rhythmFitReport(fits)));
element("save-effects").onclick = async () =>
  download("effects.csv", await encodeFile(model.effects, "csv"));
element("save-model").onclick = async () =>
  download("effects.html", await renderReport(rhythmRegressionReport(model)));

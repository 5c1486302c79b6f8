import type { Registration } from "../data/registration.js";
import type { Result } from "../runtime/run.js";
import { registrationSections } from "./registration.js";
import type { Report } from "./report.js";

/** The figures that all registration methods share, for comparing them. */
export function registrationReport(result: Registration & Result): Report {
  return {
    title: "Registration",
    result,
    settings: {},
    sections: registrationSections(result),
    papers: [],
  };
}

/** Cleans a cohort as it streams by. */
import type { Curve } from "../../../data/curves.js";
import { InputError } from "../../../data/errors.js";
import { commonEpoch, epochThatCounts, refuseEpoch } from "./common-epoch.js";
import type { CleanSettings } from "./settings.js";
import { cleanSubject } from "./subject.js";
import type { CleanCurve, SubjectCleaning } from "./types.js";

export class Cleaner {
  /** Each subject's visits, as it last came. */
  private readonly accounts = new Map<string, SubjectCleaning[]>();

  /** A dead device's constant record has no say in the epoch. */
  private readonly constant = new Set<string>();

  /** The settings gain an epoch once the recordings are seen to differ. */
  constructor(public settings: CleanSettings) {}

  /** In order of first appearance. */
  get all(): SubjectCleaning[] {
    return [...this.accounts.values()].flat();
  }

  private clean(curve: Curve): CleanCurve[] {
    const visits = cleanSubject(curve, this.settings);
    this.accounts.set(
      curve.id,
      visits.map(({ account }) => account),
    );
    for (const { id, value } of visits) {
      if (value.every((x) => x === value[0])) this.constant.add(id);
      else this.constant.delete(id);
    }
    return visits;
  }

  /**
   * The cohort's epoch is known only at its end. If the recordings differ, and
   * `again` can read them once more, those with a shorter epoch come a second time.
   */
  async *stream(
    subjects: AsyncIterable<Curve>,
    again?: () => AsyncIterable<Curve>,
  ): AsyncIterable<CleanCurve> {
    for await (const curve of subjects) yield* this.clean(curve);
    this.checkAccounts();
    const { matchesEpochs, epoch: known } = this.settings;
    if (known || !matchesEpochs || !again) return;
    const epoch = commonEpoch(
      this.all
        .filter(({ id }) => !this.constant.has(id))
        .flatMap((account) => epochThatCounts(account) ?? []),
    );
    if (!epoch) return;
    this.settings = { ...this.settings, epoch };
    const differing = new Set(
      this.all
        .filter(({ epochSeconds }) => epochSeconds !== epoch)
        .map(({ subject }) => subject),
    );
    for await (const curve of again())
      if (differing.has(curve.id)) yield* this.clean(curve);
  }

  private checkAccounts(): void {
    const { epoch, isEpochAsked } = this.settings;
    for (const account of this.all) {
      const { id, subject, flags } = account;
      if (id !== subject && this.accounts.has(id))
        throw new InputError(
          `A visit of subject ${subject} would be called ${id}, which is another subject's id. Rename one, or pool the visits with option visitGap 0.`,
        );
      if (
        isEpochAsked &&
        flags.includes("other-epoch") &&
        account.keptHours >= 24
      )
        refuseEpoch(account, epoch!);
    }
  }
}

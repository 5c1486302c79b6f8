/** A subject's numbers, column by column, as they accumulate. */
export class Growing {
  private store: Float64Array[] = [];
  length = 0;

  /** `expected` rows: subjects tend to be as long as the one before. */
  constructor(
    readonly id: string,
    private readonly expected = 0,
  ) {}

  append(numbers: Float64Array[], from: number, to: number): void {
    const length = this.length + to - from;
    if (length > (this.store[0]?.length ?? 0)) {
      this.store = numbers.map((_, c) => {
        const larger = new Float64Array(
          Math.max(length, 2 * this.length, this.expected),
        );
        if (this.length > 0) larger.set(this.store[c]);
        return larger;
      });
    }
    for (let c = 0; c < numbers.length; c++) {
      if (to - from === 1) this.store[c][this.length] = numbers[c][from];
      else this.store[c].set(numbers[c].subarray(from, to), this.length);
    }
    this.length = length;
  }

  columns(): Float64Array[] {
    const { store, length } = this;
    return store.map((column) =>
      column.length === length ? column : column.slice(0, length),
    );
  }
}

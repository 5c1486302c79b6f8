/** The linear assignment problem, by shortest augmenting paths. */

/** For each column of a square matrix of finite costs, its row in the cheapest matching. */
export function cheapestAssignment(cost: ArrayLike<number>[]): number[] {
  const n = cost.length;
  const [rowPrice, columnPrice] = [
    new Float64Array(n),
    new Float64Array(n + 1),
  ];
  // Column n holds the row that is being placed.
  const rowOf = Array<number>(n + 1).fill(-1);
  for (let row = 0; row < n; row++) {
    const slack = new Float64Array(n).fill(Infinity);
    const [before, reached] = [new Int32Array(n), new Uint8Array(n + 1)];
    let column = n;
    rowOf[n] = row;
    while (rowOf[column] >= 0) {
      reached[column] = 1;
      const i = rowOf[column];
      let next = -1;
      for (let j = 0; j < n; j++) {
        if (reached[j]) continue;
        const reduced = cost[i][j] - rowPrice[i] - columnPrice[j];
        if (reduced < slack[j]) [slack[j], before[j]] = [reduced, column];
        if (next < 0 || slack[j] < slack[next]) next = j;
      }
      const step = slack[next];
      for (let j = 0; j <= n; j++) {
        if (reached[j]) {
          rowPrice[rowOf[j]] += step;
          columnPrice[j] -= step;
        } else slack[j] -= step;
      }
      column = next;
    }
    for (; column !== n; column = before[column])
      rowOf[column] = rowOf[before[column]];
  }
  return rowOf.slice(0, n);
}

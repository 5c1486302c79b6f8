import { expect, it } from "vitest";
import { Run } from "../../../src/runtime/run.js";
import { Share } from "../../../src/runtime/shards.js";

async function merge(parts, items) {
  const sharding = {
    count: 1,
    units: () => [...parts.keys()],
    load: (unit) => parts[unit],
    exchange: () => [],
  };
  const share = Share.claim(new Run({ sharding }));
  const merged = await share.map(items, () => []);
  share.end();
  return merged;
}

it("refuses shards of more or fewer subjects than the input gives", async () => {
  expect(await merge([1, 2], ["a", "b"])).toEqual([1, 2]);
  for (const items of [["a"], ["a", "b", "c"]])
    await expect(merge([1, 2], items)).rejects.toThrow(/other subjects/);
});

import { expect, test } from "vitest";
import {
  countOf,
  diagnosesOf,
  firstDiagnoses,
  flatCountOf,
  merged,
  sizeOf,
} from "../../../src/diagnosis/answer/group.js";

const nested = [
  [1, 2],
  {
    anyOf: [
      [[3], [4, 5]],
      [[6], { anyOf: [[[7]], [[8, 9]]] }],
    ],
  },
  [10, 11, 12],
];

test("a nested group counts what it lists", () => {
  const listed = [...diagnosesOf(nested)].map(String);
  expect([sizeOf(nested), countOf(nested), flatCountOf(nested)]).toEqual([4, 30n, 3n]);
  expect(new Set(listed).size).toBe(30);
  expect(listed).toContain("2,6,9,11");
});

test("a cut keeps exactly the first diagnoses", () => {
  const all = [...diagnosesOf(nested)];
  for (let count = 0; count < all.length; count++) {
    const cut = [...firstDiagnoses(nested, BigInt(count))].flatMap((group) => [...diagnosesOf(group)]);
    expect(cut).toEqual(all.slice(0, count));
  }
});

test("groups that differ in one set are joined, in whatever order they come", () => {
  const groups = [
    [[1], [3]],
    [[4], [2]],
    [[1], [4]],
    [[2], [3]],
    [[5], [6]],
  ];
  expect(merged(groups)).toEqual([
    [
      [1, 2],
      [3, 4],
    ],
    [[5], [6]],
  ]);
  expect(merged(groups.toReversed())).toEqual(merged(groups));
});

import { expect, test } from "vitest";
import { FALSE } from "../../../src/diagnosis/encodings/gate-clauses.js";
import { defineFunction } from "../../../src/diagnosis/encodings/small-functions.js";
import { Random } from "../../../src/support/random.js";
import { satisfies, subsets } from "../../helpers/brute-force.js";

test("the clauses of a table hold exactly where the output is its value", () => {
  const random = new Random(1);
  for (const table of [0, 0xffff, 0x6996, ...Array.from({ length: 200 }, () => random.below(1 << 16))]) {
    const clauses = [];
    defineFunction({ add: (clause) => clauses.push(clause) }, 5, { variables: [1, 2, 3, 4], table }, FALSE);
    const holds = subsets([1, 2, 3, 4, 5]).map((model) => satisfies(model, clauses));
    expect(holds).toEqual(holds.map((_, row) => ((table >> (row & 15)) & 1) === row >> 4));
  }
});

import { expect, test } from "vitest";
import { formulaUtility } from "../../src/formula/index.js";
import { checkPrices, cobbDouglas } from "../../src/index.js";
import { onDiagonal } from "../economies.js";
import { expectRefusal } from "../expect.js";

const check = (goods, ...lists) => {
  const consumers = lists.map((names) => ({
    utility: formulaUtility({ formula: `${names[0]} * ${names[1]}`, goods: names }),
    endowment: [0.5, 0.5],
  }));
  return checkPrices({ goods, consumers }, onDiagonal(0.5), [1, 1]).epsilon;
};
const [inOrder, reversed] = [
  ["tea", "cake"],
  ["cake", "tea"],
];

test("a formula whose goods are in another order is refused", () => {
  const path = "consumers[1].utility";
  expectRefusal(() => check(inOrder, inOrder, reversed), "out-of-range", path, '"cake" as good 0');
  expectRefusal(
    () => check(undefined, inOrder, reversed),
    "out-of-range",
    path,
    "earlier consumer",
  );
});

test("a formula may have names of its own", () => {
  expect(check(inOrder, inOrder, ["x", "y"])).toBeLessThan(1e-12);
});

test("a whole parsed file, or bare weights, are told what to pass", () => {
  expectRefusal(
    () => checkPrices({ economy: {} }, [], []),
    "unknown-key",
    "economy",
    "parsed.economy",
  );
  expectRefusal(() => cobbDouglas([1, 2]), "wrong-type", "parameters", "{ weights: … }");
});

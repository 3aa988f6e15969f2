import { expect, test } from "vitest";
import { demand } from "../../src/equilibrium/index.js";
import { formulaUtility } from "../../src/formula/index.js";
import {
  ces,
  cobbDouglas,
  leontief,
  linear,
  oracleUtility,
  separablePlc,
} from "../../src/index.js";
import { asOracle, economyOf, randomDocument } from "../economies.js";
import { expectNear, expectRefusal } from "../expect.js";
import { seeded } from "../random.js";
import { bestValue, dot, stableValue } from "./reference.js";

const stoneGeary = formulaUtility({ formula: "log(x - 1) + log(y - 1)", goods: ["x", "y"] });
const capped = separablePlc({ segments: [[{ slope: 1, length: 2 }], [{ slope: 1, length: 1 }]] });

test.each([
  ["Cobb-Douglas", cobbDouglas({ weights: [1, 3] }), [1, 2], 8, [2, 3]],
  ["a corner", linear({ weights: [1, 3] }), [1, 2], 8, [0, 4]],
  ["subsistence", stoneGeary, [1, 2], 9, [4, 2.5]],
  ["a free complement", leontief({ requirements: [1, 3] }), [0, 2], 8, [4 / 3, 4]],
  ["satiation", capped, [1, 1], 8, [2, 1]],
  ["no income", capped, [0, 1], 0, [2, 0]],
])("%s, in closed form and as an oracle", (_, utility, prices, income, bundle) => {
  expectNear(demand(utility, { prices, income }).bundle, bundle, 1e-12);
  for (const withGradient of [true, false]) {
    const result = demand(asOracle(utility, withGradient), { prices, income });
    expectNear([...result.bundle, result.value], [...bundle, utility.value(bundle)], 1e-7);
  }
});

test("where subsistence binds, the bundle stays in the consumption set", () => {
  for (const formula of ["(x - 0.1)^0*y", "y + 1e-9*sqrt(x - 0.1)"]) {
    const { bundle, value } = demand(formulaUtility({ formula, goods: ["x", "y"] }), {
      prices: [1, 1],
      income: 1,
    });
    expectNear([...bundle, value], [0.1, 0.9, 0.9], 1e-12);
  }
});

test("every family's demand is affordable, and as good as a second method's", () => {
  for (let seed = 0; seed < 300; seed++) {
    const document = randomDocument(seed, { consumers: 1 });
    const [{ utility }] = document.consumers;
    const random = seeded(seed);
    const prices = document.consumers[0].endowment.map(() => 10 ** random.between(-2, 2));
    const income = 10 ** random.between(-3, 3);
    const { bundle } = demand(economyOf(document).consumers[0].utility, { prices, income });
    expect(dot(prices, bundle)).toBeLessThanOrEqual(income * (1 + 1e-12));
    const best = bestValue(utility, prices, income);
    expectNear(stableValue(utility, bundle), best, 1e-9 * best);
  }
});

test("where no bundle is best, or the input is bad, it says so", () => {
  const refuses = (utility, prices, income, ...rest) =>
    expectRefusal(() => demand(utility, { prices, income }), ...rest);
  for (const rho of [1, 0, -60])
    refuses(
      ces({ weights: [1, 1], rho }),
      [1, 0],
      1,
      "out-of-range",
      "prices[1]",
      "no bundle is best",
    );
  refuses(stoneGeary, [1, 2], 2, "out-of-range", "income", "subsistence");
  refuses(stoneGeary, [1, 2], 0, "out-of-range", "income", "subsistence");
  refuses(
    formulaUtility({ formula: "x - exp(-y)", goods: ["x", "y"] }),
    [1, 0],
    1,
    "out-of-range",
    "prices[1]",
  );
  refuses(stoneGeary, [1], 2, "wrong-length", "prices");
  refuses(stoneGeary, [1, 1], -1, "out-of-range", "income");
  expectRefusal(() => demand(stoneGeary, [1, 2], 9), "wrong-type", "", "{ prices, income }");
  refuses({}, [1], 1, "wrong-type", "utility");
  refuses(
    oracleUtility({ goods: 1, value: () => Number.NaN }),
    [1],
    1,
    "bad-oracle",
    "utility",
    "NaN",
  );
});

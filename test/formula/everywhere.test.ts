import { describe, expect, it } from "vitest";
import { checkCoalition, testCore } from "../../src/coalitions/index.js";
import { demand, findEquilibrium, testEfficiency } from "../../src/equilibrium/index.js";
import { formulaUtility } from "../../src/formula/index.js";
import {
  checkWitness,
  cobbDouglas,
  smallestEpsilon,
  testAllocation,
  testAllocationByEllipsoid,
} from "../../src/index.js";
import { edgeworthBoxData } from "../../src/plot/index.js";
import { definitionOf } from "../../src/utilities/definition.js";
import { readCases } from "../economies.js";
import { expectNear, expectRefusal } from "../expect.js";
import { economyOfFormulas, utilityOf } from "./formulas.js";

const total = { numeraire: "total" };

function boxOf(formulas, endowments) {
  return {
    consumers: formulas.map((formula, i) => ({
      utility: utilityOf(formula, {}, 2),
      endowment: endowments[i],
    })),
  };
}

describe.each(readCases("formulas"))("$name", ({ document, smallestEpsilon: least, prices }) => {
  const economy = economyOfFormulas(document);
  const { allocation, goods } = document;

  it("is judged on both sides of its smallest ε", () => {
    const [yes, no] = [1.01, 0.99].map((factor) =>
      testAllocation(economy, allocation, { ...total, epsilon: factor * least }),
    );
    expect([yes.verdict, no.verdict]).toEqual(["walrasian", "not-walrasian"]);
    expect(checkWitness(economy, allocation, no.witness, total).valid).toBe(true);
  });

  if (goods.length <= 3)
    it("is judged alike by the paper's algorithm", () => {
      const verdicts = [1.5, 0.5].map(
        (factor) =>
          testAllocationByEllipsoid(economy, allocation, { ...total, epsilon: factor * least })
            .verdict,
      );
      expect(verdicts).toEqual(["walrasian", "not-walrasian"]);
    });

  it("has an equilibrium that is efficient and in the core, and an allocation that a replica blocks", () => {
    const found = findEquilibrium(economy).allocation;
    expect(testEfficiency(economy, found).verdict).toBe("efficient");
    expect(testCore(economy, found, { replicas: 2 }).verdict).toBe("in-core");
    const { verdict, coalition } = testCore(economy, allocation, { replicas: 3 });
    expect(verdict).toBe("blocked");
    expect(checkCoalition(economy, allocation, coalition).valid).toBe(true);
  });

  if (goods.length === 2)
    it("has its equilibrium in the box", () => {
      const ratios = edgeworthBoxData(economy).equilibria.map(
        (own) => own.prices[1] / own.prices[0] / prices[1],
      );
      expectNear(ratios, [1], 1e-4);
    });
});

describe("subsistence", () => {
  const economy = boxOf(
    ["log(x - 2) + log(y)", "x*y"],
    [
      [4, 1],
      [1, 4],
    ],
  );

  it("is named when an allocation falls short of it", () => {
    const words = ["less than subsistence", '"x - 2" at column 5 is -1'];
    expectRefusal(
      () =>
        smallestEpsilon(economy, [
          [1, 4],
          [4, 1],
        ]),
      "out-of-range",
      "allocation[0]",
      ...words,
    );
  });

  it("is paid for by a consumer who has only just enough", () => {
    // Anything better costs 2·p₁, so she saves 1 + p₁. He saves as much where 76p₁² − 84p₁ + 9 = 0.
    const { lower, upper } = smallestEpsilon(economy, [
      [2, 0],
      [3, 5],
    ]);
    const least = 2 * (1 + (84 - Math.sqrt(4320)) / 152);
    expectNear([lower, upper], [least, least], 1e-8);
  });

  it("is not taken to be free where utility is −∞ for another reason", () => {
    const quasilinear = {
      consumers: [
        { utility: utilityOf("x + log(y - 1) + log(z)"), endowment: [1, 2, 1] },
        { utility: utilityOf("z"), endowment: [1, 1, 1] },
      ],
    };
    expectRefusal(
      () =>
        smallestEpsilon(quasilinear, [
          [2, 3, 0],
          [0, 0, 2],
        ]),
      "out-of-range",
      "allocation[0]",
      "-Infinity",
    );
  });

  it("comes first in demand", () => {
    const { bundle } = demand(economy.consumers[0].utility, { prices: [1, 2], income: 10 });
    expectNear(bundle, [6, 2], 1e-9);
  });
});

it("keeps the digits of a saturated term beside a bliss point", () => {
  // Both are past their peak in x, so y alone has a price, and the first could sell 10 of it.
  const economy = boxOf(
    ["10*x - x^2 - exp(-y)", "10*x - x^2 - exp(-y)"],
    [
      [9, 70],
      [9, 50],
    ],
  );
  const { lower, upper } = smallestEpsilon(
    economy,
    [
      [9, 60],
      [9, 60],
    ],
    { numeraire: "y" },
  );
  expectNear([lower, upper], [20, 20], 1e-6);
});

it.each(["min(x, 1e9) + y", "min(x, 1e9) + sqrt(y)", "-(x - 1e9)^2 + y"])(
  "does not let the saturated term of %s hide the other",
  (formula) => {
    // She is past her peak in x, and any less than the peak would cost more y than there is. So her
    // least cost is that of min(x/1e9, y/0.2) at (1e9, 0.2).
    const endowments = [
      [1e9, 0.2],
      [1e9, 0.8],
    ];
    const allocation = [
      [1.2e9, 0.2],
      [0.8e9, 0.8],
    ];
    const [ours, same] = [formula, "min(x/1e9, y/0.2)"].map((own) =>
      smallestEpsilon(boxOf([own, "x*y"], endowments), allocation, total),
    );
    expectNear([ours.lower, ours.upper], [same.lower, same.upper], 1e-8);
  },
);

it("is not satiated in a small good by having all of a large one", () => {
  const economy = boxOf(
    ["-(x - 1e9)^2 - (y - 1)^2", "y"],
    [
      [2e9, 0.5],
      [0, 0.5],
    ],
  );
  // Only y has a price, and she could sell all that she does not get.
  const { lower } = smallestEpsilon(
    economy,
    [
      [2e9, 0.25],
      [0, 0.75],
    ],
    { numeraire: "y" },
  );
  expectNear(lower, 2 * 0.25, 1e-6);
});

it("is satiated by a product that is always 0", () => {
  expect(utilityOf("min(x, a)*y", { a: 0 }).cap).toBe(0);
});

it("is efficient at exactly a bliss point", () => {
  const economy = boxOf(
    ["-(x - 1)^2 - (y - 2)^2", "x*y"],
    [
      [3, 1],
      [1, 3],
    ],
  );
  expect(
    testEfficiency(economy, [
      [1, 2],
      [3, 2],
    ]).verdict,
  ).toBe("efficient");
});

it.each([
  ["-exp(-x)^2 - 2*exp(-y)^2", "-exp(-2*x) - 2*exp(-2*y)", 10],
  ["-max(0, 2e-7 - x)^2 - max(0, 3e-7 - y)^2", "-(x - 2e-7)^2 - (y - 3e-7)^2", 1e-7],
  ["0.7*min(x, y) + 0.3*max(x, y)", "0.4*min(x, y) + 0.3*(x + y)", 1],
  ["log(1 + x + y) + log(1 + x + 3*y)", "x + 2*y", 1e-9],
])("%s has the bounds of %s", (formula, same, unit) => {
  const inUnits = (rows) => rows.map((row) => row.map((amount) => amount * unit));
  const [endowments, allocation] = [
    [
      [3, 1],
      [1, 3],
    ],
    [
      [1.5, 1.5],
      [2.5, 2.5],
    ],
  ].map(inUnits);
  const [ours, theirs] = [formula, same].map((own) =>
    smallestEpsilon(boxOf([own, "x*y"], endowments), allocation, total),
  );
  expect(ours.lower).toBeLessThan(theirs.upper + 1e-8);
  expect(ours.upper).toBeGreaterThan(theirs.lower - 1e-8);
  expect(ours.upper - ours.lower).toBeLessThan(1e-5);
});

it.each([
  [
    ["x + sqrt(min(y, z))", "x + log(1 + min(y, z))"],
    [
      [1, 0, 0.25],
      [0, 25, 0],
    ],
  ],
  [
    ["-(x + y - 3)^2 - (x + z - 3)^2", "x + y + z"],
    [
      [0, 1, 0.25],
      [0.5, 0, 0.75],
    ],
  ],
])(
  "finds the pair that blocks under %j, though each alone lacks a good",
  (formulas, allocation) => {
    const consumers = formulas.map((formula, i) => ({
      utility: utilityOf(formula),
      endowment: allocation[i],
    }));
    const { coalition } = testCore({ consumers }, allocation, { replicas: 3 });
    expect([coalition.size, checkCoalition({ consumers }, allocation, coalition).valid]).toEqual([
      2,
      true,
    ]);
  },
);

it("refuses goods that are named in another order than the economy's", () => {
  const utility = formulaUtility({ formula: "tea^3*cake", goods: ["cake", "tea"] });
  const economy = { goods: ["tea", "cake"], consumers: [{ utility, endowment: [1, 2] }] };
  expect(() => smallestEpsilon(economy, [[1, 2]])).toThrow(/tea|cake/);
});

it("gives wide bounds, and not wrong ones, where a level has run out of digits", () => {
  // At equal prices the allocation is an equilibrium.
  const economy = boxOf(
    ["(1 - exp(-x))*(1 - exp(-y))", "x*y"],
    [
      [80, 0],
      [20, 100],
    ],
  );
  expect(
    smallestEpsilon(
      economy,
      [
        [40, 40],
        [60, 60],
      ],
      total,
    ).lower,
  ).toBe(0);
});

it("lets a coalition that lacks a good trade the others", () => {
  const consumers = [
    [4, 0, 0],
    [0, 4, 0],
    [0, 0, 1],
  ].map((endowment) => ({ utility: utilityOf("log(1 + x + z) + log(1 + y + z)"), endowment }));
  // Together the first two can have (2, 2, 0) each, worth log 9.
  const verdictAt = (share) =>
    testCore(
      { consumers },
      [
        [share, share, 0],
        [share, share, 0],
        [4 - 2 * share, 4 - 2 * share, 1],
      ],
      { kappa: 2, replicas: 1 },
    );
  expect(
    verdictAt(1.9)
      .coalition.members.map(({ consumer }) => consumer)
      .sort(),
  ).toEqual([0, 1]);
  expect(verdictAt(2).verdict).toBe("in-core");
});

it("mixes with families, and gives the same result every time", () => {
  const economy = boxOf(
    ["log(x + y) + log(x + 3*y)", "x*y"],
    [
      [4, 1],
      [1, 4],
    ],
  );
  economy.consumers[1].utility = cobbDouglas({ weights: [1, 1] });
  const run = () => [
    smallestEpsilon(economy, [
      [2, 2],
      [3, 3],
    ]),
    findEquilibrium(economy),
  ];
  expect(run()).toEqual(run());
});

it("gives back its definition, and keeps nothing of the caller's", () => {
  const given = { formula: "tea^a*jam", goods: ["tea", "jam"], parameters: { a: "1/3", spare: 2 } };
  const copy = structuredClone(given);
  const utility = formulaUtility(given);
  given.goods.reverse();
  given.parameters.a = 5;
  expect(definitionOf(utility)).toEqual({ family: "formula", ...copy });
  expect(utility.value([8, 3])).toBe(6);
  expect(formulaUtility(given).value([8, 2])).toBe(256);
});

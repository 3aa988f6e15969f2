import { expect, test } from "vitest";
import { testEfficiency } from "../../src/equilibrium/index.js";
import {
  checkCoalition,
  coalitionFromWitness,
  leontief,
  plc,
  rebalance,
  smallestEpsilon,
  testCore,
} from "../../src/index.js";
import { economyOf, randomDocument, symmetricBox } from "../economies.js";
import { expectCertified, expectNear, refusal } from "../expect.js";

const freeDisposal = true;
const wasteful = [
  [0.1, 0.1],
  [0.1, 0.1],
];

test("two consumers who waste 80% of everything are that far from an equilibrium", () => {
  const economy = symmetricBox();
  const { upper, witness } = smallestEpsilon(economy, wasteful, { freeDisposal });
  expectNear(upper, 0.8, 1e-9);
  const coalition = coalitionFromWitness(economy, wasteful, witness, { freeDisposal });
  expect(checkCoalition(economy, wasteful, coalition, { freeDisposal }).valid).toBe(true);
  expect(testCore(economy, wasteful, { freeDisposal }).coalition.size).toBe(2);
  const { improvement } = testEfficiency(economy, wasteful, { freeDisposal });
  expectNear(improvement, [0.5, 0.5, 0.5, 0.5], 1e-12);
});

test("what satiated consumers leave over counts in full, and the witness says so", () => {
  const utility = plc({ pieces: [{ slopes: [1] }, { slopes: [0], intercept: 1 }] });
  const economy = { consumers: [2, 2, 2].map((amount) => ({ utility, endowment: [amount] })) };
  const { lower, upper, witness } = smallestEpsilon(economy, [[1], [1], [1]], { freeDisposal });
  expectNear([lower, upper, witness.leftover], [3, 3, 1], 1e-8);
});

test("a free good may be left over at an equilibrium", () => {
  const economy = {
    consumers: [{ utility: leontief({ requirements: [1, 1] }), endowment: [1, 3] }],
  };
  expect(smallestEpsilon(economy, [[1, 1]], { freeDisposal }).upper).toBeLessThan(1e-8);
  expect(testEfficiency(economy, [[1, 1]], { freeDisposal }).verdict).toBe("efficient");
});

test("generated economies that leave goods over converge, to at least the value of those goods", () => {
  for (let seed = 0; seed < 300; seed++) {
    const document = randomDocument(seed);
    const economy = economyOf(document);
    const allocation = document.allocation.map((bundle) => bundle.map((x) => 0.9 * x));
    const options = { freeDisposal, numeraire: "total" };
    const result = smallestEpsilon(economy, allocation, options);
    expectCertified(economy, allocation, result, 1e-9, options);
    expect(result.upper).toBeGreaterThan(0.1 - 1e-12);
  }
});

test.each([
  [[0.499, 0.5], "rebalance", {}],
  [[0.1, 0.499], "freeDisposal", {}],
  [[0.9, 0.5], "check the amounts", {}],
  [[0.1, 0.501], "rebalance", { freeDisposal }],
])(
  "a bundle of %j beside a half of each good is told one remedy: %s",
  (bundle, remedy, options) => {
    const { message } = refusal(() =>
      smallestEpsilon(symmetricBox(), [bundle, [0.5, 0.5]], options),
    );
    const remedies = ["rebalance", "freeDisposal", "check the amounts"];
    expect(remedies.filter((words) => message.includes(words))).toEqual([remedy]);
  },
);

test("rebalancing under free disposal hands out nothing", () => {
  const allocation = [
    [0.1, 0.625],
    [0.1, 0.625],
  ];
  expectNear(rebalance(symmetricBox(), allocation, { freeDisposal }), [0.1, 0.5, 0.1, 0.5], 1e-15);
});

import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { demand, findEquilibrium } from "../../src/equilibrium/index.js";
import { InputError, smallestEpsilon } from "../../src/index.js";
import { parseEconomy } from "../../src/json/index.js";
import { certify, verify } from "../../src/proof/index.js";
import { edgeworth, folderWith } from "../cli/terminal.js";
import { readCases } from "../economies.js";
import { expectCertified, expectNear, expectRefusal } from "../expect.js";
import { seeded, times } from "../random.js";
import { utilityOf } from "./formulas.js";
import { bestPart, fallingFormula, OUTSIDE } from "./spellings.js";

const total = { numeraire: "total" };

describe.each(readCases("meaning"))("$name", ({ document, shape, smallestEpsilon: expected }) => {
  it("has its reference ε", () => {
    const { economy, allocation } = parseEconomy(document);
    if (shape === "proved") expect(economy.consumers[0].utility.shapeProved).toBe(true);
    const result = smallestEpsilon(economy, allocation, total);
    expectCertified(economy, allocation, result, 1e-9, total);
    expectNear(result.upper, expected, 1e-7);
  });

  it("has certificates on both sides of it", () => {
    for (const step of expected > 0 ? [2e-7, -2e-7] : [2e-7]) {
      const certificate = certify(document, { ...total, epsilon: expected + step });
      expect(certificate.claim.verdict).toBe(step > 0 ? "walrasian" : "not-walrasian");
      expect(verify(JSON.stringify(certificate)).status).toBe("proved");
    }
  });
});

it.each(readCases("investors"))("$name reach their reference prices", ({ document, prices }) => {
  const found = findEquilibrium(parseEconomy(document).economy, { numeraire: "x1" });
  expectNear(found.prices, prices, 1e-6);
});

describe("a bundle is worth its best part", () => {
  it.each([
    ["(x - 0.01*x^2) + ((2*x + y - 5) - 0.01*(2*x + y - 5)^2)", [4, 4], 10.35],
    // The best x is y + 10.
    ["0.5*x + 0.5*y - 0.025*(x - y)^2", [14, 1], 3.5],
    ["0.5*x + 0.5*y - 0.025*(x - y)^2", [1e15, 1], 3.5],
    ["10*x + 10*y - (x^2 + x*y + y^2)/2", [9, 9], 200 / 3],
    ["0.5*x + 0.5*y - 0.7*abs(x - y)", [5, 2], 2],
    ["log(x) + log(y - x)", [7, 2], 0],
    ["log(x - 5) + log(6 - x) + y", [1e12, 1], 1 + Math.log(0.25)],
    ["log(x) + log(y - x)", [7, 0], -Infinity],
    ["sqrt(y - x) + x", [7, 0], 0],
    ["sqrt(min(x, 10 - y)) + y", [0, 12], 10],
    ["sqrt(min(x, 10 - y)) + y", [0, 30], 10],
    ["y + sqrt(x - max(y - 3, 0))", [0, 4], 3],
    ["min(x, 10 - y)^0.5*z^0.5 + y", [0, 12, 1], 10],
    ["log(x - 1) + log(y) - x", [9, 1], -2],
    ["(x - 20)*(30 - x)*y", [99, 2], 50],
    ["x + y - sqrt((2*x)^2 - 4*x^2)", [1, 2], 3],
    ["x + y + 0*log(x - y)", [2, 5], 4],
    ["2*x + 0.75*y + log(1 + 0.5*x) - (x + 1.75*y)^2/8", [2, 5.867292457274839], 3.5 + Math.LN2],
    ["x - x^3 + y", [2, 1], 1 + 2 / Math.sqrt(27)],
    ["y + (x - 1)/(x + 1)", [0, 3], 2],
    ["x*(y - t*y) + y", [4, 3], 3],
    // Full insurance is best, since the spread costs more than the mean gives.
    ["(x + y + z)/3 - 2*sqrt((x^2 + y^2 + z^2)/3 - ((x + y + z)/3)^2)", [1, 4, 9], 1],
  ])("%s at %j", (formula, bundle, value) => {
    const utility = utilityOf(formula, { t: 1 }, bundle.length);
    expectNear(utility.value(bundle), value, 1e-12);
  });

  it.each([
    ["0.5*x + 0.5*y - 0.025*(x - y)^2", [14, 1], [0, 1], 1e-12],
    ["0.5*x + 0.5*y - 0.7*abs(x - y)", [5, 2], [0, 1], 1e-6],
    ["log(x) + log(y - x)", [7, 2], [0, 1], 1e-12],
  ])("so %s at %j has the slopes %j", (formula, bundle, slopes, tolerance) => {
    expectNear(utilityOf(formula, {}, 2).gradient(bundle), slopes, tolerance);
  });

  it("has a cap only if the text has a summit", () => {
    const capOf = (formula) => utilityOf(formula, {}, 2).cap;
    const summit = utilityOf("10*x + 10*y - (x^2 + x*y + y^2)/2", {}, 2);
    expect(summit.level([9, 9])).toBe(summit.cap);
    expect(summit.level([6.6, 6.6])).toBeLessThan(summit.cap);
    for (const formula of [
      "x + y - (x - y)^2",
      "log(x) + log(y - x)",
      "-exp(-x) - (2*x - y)^2",
      "-(x - y)^2 - e^-x",
    ])
      expect(capOf(formula), formula).toBe(Infinity);
  });
});

it.each([
  // 10 − x − y/2 = λ and 10 − x/2 − y = 2λ.
  ["10*x + 10*y - (x^2 + x*y + y^2)/2", [1, 2], 10, [20 / 3, 5 / 3]],
  ["10*x + 10*y - (x^2 + x*y + y^2)/2", [1, 2], 100, [20 / 3, 20 / 3]],
  // With h = y − x/2 this is Cobb-Douglas in x and h, at the prices 2 and 2.
  ["log(x) + log(y - 0.5*x)", [1, 2], 8, [2, 3]],
  ["log(x) + log(y - 0.5*x)", [0, 2], 8, [4, 4]],
  ["(x + y + z)/3 - sqrt((x^2 + y^2 + z^2)/3 - ((x + y + z)/3)^2)", [1, 1.2, 0.8], 6, [2, 2, 2]],
  ["x + 1.1*y + 1.1*z - sqrt(y^2 + z^2)", [1, 1, 1], 6, [6, 0, 0]],
])("the demand for %s at prices %j and an income of %d is %j", (formula, prices, income, best) => {
  const { bundle } = demand(utilityOf(formula, {}, prices.length), { prices, income });
  expectNear(bundle, best, 1e-6);
});

it.each([
  ["x - y^2", "y"],
  ["x*(24 - y)", "y"],
  ["y - (x + 1)^2", "x"],
  ["x - abs(y + 1)", "y"],
  ["y + 1/(x + 1)^-1 - 2*x", "x"],
])("%s is refused, since %s is nowhere worth having", (formula, good) => {
  expectRefusal(() => utilityOf(formula), "out-of-range", "formula", `makes ${good} a bad`);
});

it("gives a term that a parameter cancels no weight", () => {
  const { economy, allocation } = parseEconomy({
    consumers: [
      {
        utility: { family: "formula", formula: "x*(y - t*y)", parameters: { t: 1 } },
        endowment: [4, 4],
      },
      { utility: "x*y", endowment: [1, 1] },
    ],
    allocation: [
      [4, 4],
      [1, 1],
    ],
  });
  expectNear(smallestEpsilon(economy, allocation).upper, 0, 1e-8);
});

describe("an equilibrium", () => {
  const states = (b) => `0.5((x + 2y) - ${b}(x + 2y)^2) + 0.5((x + 3z) - ${b}(x + 3z)^2)`;
  it.each([
    ["everyone satiated", [states(0.05), [5, 3, 3]], [states(0.05), [6, 3, 7]]],
    ["a consumer satiated along a ridge", [states(0.1), [2, 7, 2]], ["xyz", [2, 6, 1]]],
    [
      "a habit that makes a good free",
      ["ln x + 0.9ln(y - 0.5x)", [8, 2]],
      ["ln x + 0.9ln(y - 0.8x)", [6, 2]],
    ],
    [
      "a peak that makes a good free",
      ["ln x - (1 - y)^2", [1, 1]],
      ["10x + 8y - x^2 - y^2 - xy", [3, 3]],
    ],
  ])("with %s is found, and proved to rounding", async (_, ...pairs) => {
    const document = { consumers: pairs.map(([utility, endowment]) => ({ utility, endowment })) };
    const file = folderWith()("proof.json");
    expect((await edgeworth(["solve", "-", "--certificate", file], document)).exit).toBe(0);
    expect(verify(readFileSync(file)).claim.epsilon).toBeLessThan(1e-8);
  });
});

it("insures fully over many states, where risk costs more than prices can repay", () => {
  const all = (term) => `(${times(12, (j) => term(`x${j + 1}`)).join(" + ")})/12`;
  const utility = utilityOf(
    `${all(String)} - 0.5*sqrt(${all((x) => `${x}^2`)} - (${all(String)})^2)`,
    {},
    12,
  );
  const prices = times(12, (j) => 1 + (j - 5.5) / 100);
  expectNear(
    demand(utility, { prices, income: 24 }).bundle,
    times(12, () => 2),
    1e-11,
  );
});

describe("on random formulas in five spellings each", () => {
  const attempt = (formula, goods) => {
    try {
      return utilityOf(formula, {}, goods);
    } catch (error) {
      if (error instanceof InputError && error.message.includes("a bad")) return undefined;
      throw error;
    }
  };

  it("every spelling has one value, which is the text's on the best part of the bundle", () => {
    const seen = { formulas: 0, rising: 0, thrownAway: 0 };
    for (let seed = 0; seed < 2000; seed++) {
      const random = seeded(seed);
      const goods = random.pick([2, 2, 3, 4]);
      const { spellings, text } = fallingFormula(random, goods);
      const bundles = times(2, () => times(goods, () => 10 ** random.between(-1, 1)));
      const utilities = spellings.map((formula) => attempt(formula, goods)).filter(Boolean);
      if (utilities.length === 0) continue;
      seen.formulas++;
      const values = bundles.map((bundle) => {
        // The text is concave, so it is at its best if a little less of each good is clearly worse.
        const isRising =
          text(bundle) > OUTSIDE &&
          bundle.every((x, j) =>
            [0.999, 1.001].every(
              (share) => (text(bundle.with(j, share * x)) - text(bundle)) * (share - 1) > 0,
            ),
          );
        seen[isRising ? "rising" : "thrownAway"]++;
        if (isRising) return text(bundle);
        return goods === 2 ? bestPart(text, bundle) : utilities[0].value(bundle);
      });
      const room = 1e-9 * (1 + Math.max(...values.map(Math.abs)));
      for (const [k, utility] of utilities.entries()) {
        const found = bundles.map((bundle) => utility.value(bundle));
        const [a, b] = bundles.map((bundle) => utility.level(bundle));
        const agrees =
          utility.shapeProved && found.every((value, i) => Math.abs(value - values[i]) <= room);
        const isRanked = Math.abs(values[0] - values[1]) <= room || a > b === values[0] > values[1];
        if (!agrees || !isRanked)
          expect.fail(`${spellings[k]} at ${bundles}: ${found}, not ${values}`);
      }
    }
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(1000);
  }, 120_000);

  it("the bounds on ε meet, and certificates on both sides are proved", () => {
    let decided = 0;
    for (let seed = 0; seed < 60; seed++) {
      const random = seeded(seed);
      const goods = random.integer(2, 3);
      const [one, other] = times(2, () => times(goods, () => random.integer(1, 24) / 4));
      const formulas = times(2, () => random.pick(fallingFormula(random, goods).spellings));
      if (!formulas.every((formula) => attempt(formula, goods))) continue;
      const document = {
        consumers: [one, other].map((endowment, i) => ({ utility: formulas[i], endowment })),
        allocation: [one.with(0, other[0]), other.with(0, one[0])],
      };
      const { economy, allocation } = parseEconomy(document);
      const { lower, upper } = smallestEpsilon(economy, allocation, total);
      expect(upper - lower, `seed ${seed}`).toBeLessThan(1e-6);
      for (const epsilon of [upper + 1e-5, lower - 1e-5].filter((each) => each > 0)) {
        const { claim, status } = verify(certify(document, { ...total, epsilon }));
        expect([status, claim?.verdict], `seed ${seed}`).toEqual([
          "proved",
          epsilon > upper ? "walrasian" : "not-walrasian",
        ]);
        decided++;
      }
    }
    expect(decided).toBeGreaterThan(80);
  }, 120_000);
});

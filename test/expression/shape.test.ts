import { describe, expect, it } from "vitest";
import { InputError } from "../../src/index.js";
import { KEPT } from "../../src/utilities/utility.js";
import { expectRefusal, refusal } from "../expect.js";
import { utilityOf } from "../formula/formulas.js";
import { writers } from "../formula/trees.js";
import { seeded, times } from "../random.js";

function outcomeOf(formula, parameters = {}) {
  try {
    return utilityOf(formula, parameters).shapeProved ? "proved" : "assumed";
  } catch (error) {
    if (error instanceof InputError) return "refused";
    throw error;
  }
}

it.each([
  "x^0.1*y^0.2*z^0.7 + x",
  "(x*y*z)^(1/3) + x",
  "min(x*y, z^2, 4)",
  "x*exp(y)",
  "-exp(-x)*exp(-y) + z",
  "-2*log(0.3*exp(-x/2) + 0.7*exp(-log(y)/2)) + z",
  "-max(1/x, 1/y) + z",
  "log(x)*log(y)",
  "x/(1 + x) + y/(2 + y)",
  "x*y/(1 + x*y)",
  "x*y + (x*y)^3",
  "log(x*y - 1)",
  "sqrt(log(1 + x*y))",
  "-sqrt((x - 5)^2 + (y - 5)^2)",
  "x*(10 - x) + y",
  "x - x^3 + y",
  "x + y - (x + y)^2/10 + x",
  "log(10 - x) + 2*x",
  "x + y - (x^2 + 2*x*y + y^2)",
  "x + y - sqrt(x^2 - 2*x + y^2 + 2)",
  "x + y + 0*log(x - y)",
  "y + (x - 1)/(x + 1)",
  "x - max(2 - y, 0)^2",
  "10*x + 10*y - (x + y)^2 + z",
  "2*log(x) - log(x) + y",
  "(1 + 1/x + 1/y)^-1 + z",
  "2^0.5*x + log(3)*sqrt(y)",
  "(0.2*x^-1 + 0.8*(0.5*y^-4 + 0.5*z^-4)^(1/4))^-1",
])("%s is proved", (formula) => {
  expect(outcomeOf(formula)).toBe("proved");
});

it.each([
  "x^0.5000001*y^0.5 + z",
  "x^1.0000000000000000001 + y",
  "sqrt(x)^2.000001 + y",
  "min(x, y)^2 + z",
  "(x^0.5 + 1/y)^2",
  "exp(x) + y",
  "-(x + 1)^2 + y",
  "x*(24 - y)",
  "x*y - x^3",
  "x + y - sqrt(x^2 + 3*x*y + y^2)",
  "x + y - (x^2 + 2.0000001*x*y + y^2)",
  "1/(x - 1) + y",
  "1/(x - 1) + 1/(x - 1)^3",
  "y - abs(x*(x - 4))",
  "(log(x) + y)^2 + z",
  "min(x, -y)",
])("%s is not proved", (formula) => {
  expect(outcomeOf(formula)).not.toBe("proved");
});

it("decides by each consumer's own parameters, exactly, whatever came before", () => {
  const outcomes = [
    [0.3, 0.7],
    [0.3, 0.7000000000000001],
    ["1/3", "2/3"],
    [1, 1],
    [0.1, 0],
    [0.5, -0.5],
    [0.1, 0.9],
  ].map(([a, b]) => outcomeOf("x^a*y^b + z", { a, b }));
  expect(outcomes).toEqual([
    "proved",
    "assumed",
    "proved",
    "refused",
    "proved",
    "refused",
    "proved",
  ]);
});

describe("a refusal", () => {
  it.each([
    ["sqrt(y) + x^2", '"x^2" at column 11'],
    ["log(x*y + z)", '"x*y" at column 5'],
    ["z + max(x, y)", '"max(x, y)" at column 5'],
  ])("of %s points at the part, with bundles that show it", (formula, part) => {
    const { code, message } = refusal(() => utilityOf(formula));
    expect(code).toBe("not-concave");
    expect(message).toContain(part);
    const shown = Array.from(message.matchAll(/ at \(([^)]*)\)/g), ([, list]) =>
      list.split(",").map(Number),
    );
    const source = formula.replace("^", "**").replace(/sqrt|log|max/g, "Math.$&");
    const [a, b, mixture] = shown.map((bundle) =>
      new Function("x", "y", "z", `return ${source}`)(...bundle),
    );
    expect(mixture).toBeLessThan(Math.min(a, b));
    const shares = shown[2].map(
      (amount, j) => (amount - shown[0][j]) / (shown[1][j] - shown[0][j]),
    );
    for (const share of shares) expect(share).toBeCloseTo(shares[0], 5);
    expect(shares[0] * (1 - shares[0])).toBeGreaterThan(0);
  });

  it("of a maximum points to the convex hull", () => {
    expectRefusal(() => utilityOf("max(x, y)"), "not-concave", "formula", "convex hull", "x + y");
  });

  it("names a bad, and a base that more goods turn negative", () => {
    const bad = ['"y" at column 9', "makes y a bad", "0 at (1, 1, 1) to -1 at (1, 2, 1)"];
    expectRefusal(() => utilityOf("x*z^0 - y"), "out-of-range", "formula", ...bad);
    expectRefusal(() => utilityOf("x + 0*log(9 - y)"), "out-of-range", "formula", '"9 - y"');
    expectRefusal(() => utilityOf("log(-1 - x)"), "out-of-range", "formula", "no bundle");
  });
});

describe("the consumption set", () => {
  it.each([
    ["(x - 1)*(y - 2)", [0, 0, 0]],
    ["(x - 1)^2*y", [0.5, 1, 1]],
    ["sqrt(x - 1)^2 + y", [0.5, 9, 1]],
    ["exp(log(x + y - 3))", [1, 1, 1]],
    ["0*log(x - 2) + log(y)", [1, 1, 1]],
    ["(x - 2)^0*y", [1, 1, 1]],
    ["log(x - 2) - log(x - 2) + y", [1, 1, 1]],
    ["log(x*y - 1)", [0.5, 1, 1]],
    ["(log(x) + log(y))^3", [0.5, 1, 1]],
  ])("of %s leaves out %j", (formula, bundle) => {
    const utility = utilityOf(formula);
    expect([utility.value(bundle), utility.level(bundle)]).toEqual([-Infinity, -Infinity]);
    expect(utility.level([4, 4, 4])).toBeGreaterThan(-Infinity);
  });

  it("ignores a good whose weight is 0", () => {
    expect(utilityOf("a*log(x) + log(y)", { a: 0 }).value([0, 1, 0])).toBe(0);
    expect(utilityOf("x - b*(x - 5)^2", { b: 0 }).value([1, 0, 0])).toBe(1);
  });
});

it("holds a quadratic flat past its one peak, however it is written", () => {
  for (const formula of [
    "11*x - x^2 - 25",
    "x - (x - 5)^2",
    "x - (5 - x)^2",
    "x*(11 - x) - 25",
    "11*x - x*x - 25",
  ]) {
    const utility = utilityOf(formula, {}, 1);
    expect([3, 5.25, 5.5, 9].map((x) => utility.value([x]))).toEqual([-1, 5.1875, 5.25, 5.25]);
    expect(utility.level([9])).toBe(utility.cap);
    expect(utility.level([5.25])).toBeLessThan(utility.cap);
  }
});

it("reads a square that hurts as a distance, whatever the sign of its base", () => {
  for (const square of ["(y - 2)^2", "min(y - 2, 0)^2", "(min(y, 2) - 2)^2", "max(2 - y, 0)^2"]) {
    const utility = utilityOf(`x - ${square}`, {}, 2);
    const bundle = new Float64Array(2);
    expect([utility.value([1, 0.5]), utility.value([1, 3])]).toEqual([-1.25, 1]);
    // The slope in y is 2·(2 − y), so at equal prices y = 1.5 and x = 1.25.
    expect(utility.cheapest([1, 1], utility.level([1, 2]), bundle)).toBeCloseTo(2.75, 12);
  }
  expect(utilityOf("x + y - sqrt((x - y)^2 + 3)", {}, 2).value([1, 2])).toBe(1);
});

describe("on random formulas", () => {
  const proved = times(4000, (seed) => {
    const random = seeded(seed);
    const formula = writers(random, 3).wild(random.integer(2, 4));
    return outcomeOf(formula) === "proved"
      ? [{ formula, random, utility: utilityOf(formula) }]
      : [];
  }).flat();
  const draw = (random) => times(3, () => 10 ** random.between(-1, 0.7));
  const slack = (...values) =>
    1e-9 * Math.max(1e-3, ...values.filter(Number.isFinite).map(Math.abs));

  it("whatever is proved is monotone and passes midpoint checks, and its level has its order", () => {
    expect(proved.length).toBeGreaterThan(1000);
    const broken = proved.filter(({ random, utility }) =>
      times(30, () => {
        const [a, b] = [draw(random), draw(random)];
        const middle = a.map((x, j) => (x + b[j]) / 2);
        const more = a.with(random.integer(0, 2), 6);
        const [ua, ub, um, up] = [a, b, middle, more].map((bundle) => utility.value(bundle));
        const [la, lb] = [a, b].map((bundle) => utility.level(bundle));
        const room = slack(ua, ub);
        const floor = utility.shape === "concave" ? (ua + ub) / 2 : Math.min(ua, ub);
        const isOrdered =
          !(ua > ub + room && la < lb - slack(la, lb)) &&
          (ua > -Infinity || la === -Infinity || la <= lb || ub === -Infinity);
        return up >= ua - room && (um >= floor - room || floor === Infinity) && isOrdered;
      }).includes(false),
    );
    expect(broken.map(({ formula }) => formula)).toEqual([]);
  });

  it("simplifying keeps the value that was written", () => {
    let compared = 0;
    for (const { formula, random, utility } of proved) {
      if (/\^2|\*/.test(formula)) continue;
      const source = formula
        .replace(/\^(-?[\d.]+)/g, "**($1)")
        .replace(/sqrt|log|exp|min|max/g, "Math.$&");
      const bundle = draw(random);
      const [value, plain] = [
        utility.value(bundle),
        new Function("x1", "x2", "x3", `return ${source}`)(...bundle),
      ];
      if (!Number.isFinite(value) || utility[KEPT](bundle)?.some((x, j) => x < bundle[j])) continue;
      expect(Math.abs(value - plain), formula).toBeLessThanOrEqual(slack(value));
      compared++;
    }
    expect(compared).toBeGreaterThan(500);
  });

  it("derivatives match differences", () => {
    for (const { formula, random, utility } of proved) {
      const bundle = draw(random);
      for (const [j, slope] of utility.gradient(bundle).entries()) {
        const [low, high] = [-1e-6, 1e-6].map((step) =>
          utility.value(bundle.with(j, bundle[j] + step)),
        );
        if (!(Math.abs(low) + Math.abs(high) < 1e6)) continue;
        expect(Math.abs((high - low) / 2e-6 - slope), formula).toBeLessThan(
          1e-5 * (1 + Math.abs(slope) + Math.abs(low)),
        );
      }
    }
  });
});

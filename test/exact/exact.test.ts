import Decimal from "decimal.js";
import Fraction from "fraction.js";
import { expect, test } from "vitest";
import {
  checkPricesExact,
  checkWitnessExact,
  parseEconomyExact,
  rebalanceExact,
  testAllocationExact,
} from "../../src/exact/index.js";
import { readInstance } from "../../src/exact/instance.js";
import { Simplex } from "../../src/exact/simplex.js";
import { decide } from "../../src/exact/test-allocation.js";
import { smallestEpsilon } from "../../src/index.js";
import { economyOf, readCases, worthOf } from "../economies.js";
import { expectRefusal } from "../expect.js";
import { seeded, times } from "../random.js";
import { certified, giving, linear, smallIntegers } from "./helpers.js";

test.each(readCases("exact"))("$name", ({ document, smallestEpsilon: value, walrasianAtZero }) => {
  const result = certified(document, 0);
  expect(result.smallestEpsilon.toFraction()).toBe(value);
  expect(result.verdict).toBe(walrasianAtZero ? "walrasian" : "not-walrasian");
  const hair = new Fraction(1n, 10n ** 40n);
  expect(certified(document, hair.add(value)).verdict).toBe("walrasian");
  if (value !== "0")
    expect(certified(document, hair.neg().add(value)).verdict).toBe("not-walrasian");
});

test("Gale's economy is refused with the consumer and the free good", () => {
  const { document } = readCases("exact").find(({ name }) => name.startsWith("Gale"));
  const { quasiEquilibrium } = JSON.parse(JSON.stringify(certified(document, 0)));
  expect(quasiEquilibrium).toEqual({ consumer: 1, freeGoods: [1], prices: ["1", "0"] });
  expect(checkPricesExact(document, document.allocation, [1, 0]).attained).toBe(false);
});

test("a tie at a positive ε passes when anything better costs more", () => {
  // One good: the second consumer saves 1/4, and any better bundle costs more than 7/4.
  const document = {
    consumers: [linear([1], [1]), linear([1], [2])],
    allocation: [["5/4"], ["7/4"]],
  };
  expect(certified(document, "1/2").verdict).toBe("walrasian");
});

test("a tie at a positive ε fails when something better is free", () => {
  // The first consumer is given nothing, so saves p + 2q: least at q = 0, where they want good 1.
  const consumers = [linear([0, 1], [1, 2]), linear([1, 0], [0, 0])];
  const document = {
    consumers,
    allocation: [
      [0, 0],
      [1, 2],
    ],
  };
  expect(certified(document, 2)).toMatchObject({
    verdict: "not-walrasian",
    quasiEquilibrium: { consumer: 0, freeGoods: [1] },
  });
  // If they want only the dear good, the same tie passes.
  consumers[0] = linear([1, 0], [1, 2]);
  expect(certified(document, 2).verdict).toBe("walrasian");
});

test("the exact value lies within the floating-point bounds, and every tie is certified", () => {
  const seen = new Set();
  for (let seed = 0; seed < 600; seed++) {
    const document = smallIntegers(seed);
    const options = seed % 3 ? {} : { numeraire: "total" };
    const value = certified(document, 0, options).smallestEpsilon;
    const economy = economyOf(document);
    const { lower, upper, prices } = smallestEpsilon(economy, document.allocation, options);
    const rounding = 1e-13 * worthOf(economy, prices);
    expect(lower - rounding <= value && value <= upper + rounding, `seed ${seed}`).toBe(true);
    const { verdict } = certified(document, value, options);
    seen.add(`${verdict} ${value > 0}`);

    // With no proposal, or a misleading one, exact pivoting reaches the same answer.
    const misleading = [
      { consumer: 0, sign: 1 },
      { consumer: 0, prices: prices.map((_, j) => BigInt(j)) },
    ];
    const unaided = decide(
      readInstance(document, document.allocation, options),
      value,
      seed % 2 ? [] : misleading,
    );
    expect([unaided.verdict, unaided.smallestEpsilon]).toEqual([verdict, value]);
  }
  expect(seen.size).toBe(4);
});

test("the simplex method ends on Beale's cycling example", () => {
  const program = new Simplex([75n, -15_000n, 2n, -600n]);
  program.add([25n, -6000n, -4n, 900n], 0n);
  program.add([50n, -9000n, -2n, 300n], 0n);
  program.add([0n, 0n, 1n, 0n], 1n);
  expect(program.solve().value()).toBe(5n * program.determinant);
});

test.each([
  [0.1, "1/5"],
  [1e-9, "1/500000000"],
  [0.1234567891234, "617283945617/2500000000000"],
  [1e21, `2${"0".repeat(21)}`],
  ["1e-9", "1/500000000"],
  ["1e-400", `1/5${"0".repeat(399)}`],
  ["1/3", "2/3"],
  [7n, "14"],
  [new Fraction(2, 7), "4/7"],
])("the number %s is read exactly", (amount, twice) => {
  expect(certified(giving(amount), 0).smallestEpsilon.toFraction()).toBe(twice);
});

test("digits in a JSON file are kept whole", () => {
  const text = JSON.stringify(giving("X")).replaceAll('"X"', "0.10000000000000000000001");
  const { economy, allocation } = parseEconomyExact(Buffer.from(text));
  const { smallestEpsilon: value } = testAllocationExact(economy, allocation, { epsilon: 0 });
  expect(value.toString(40)).toBe("0.20000000000000000000002");
});

test("a false exact witness is not valid, however slightly", () => {
  const check = (change) =>
    checkWitnessExact(giving(1), giving(1).allocation, {
      trades: [{ consumer: 1, weight: 1, bundle: [1], ...change }],
    });
  expect(check({})).toMatchObject({ valid: true, strict: false });
  expect(check({ bundle: [`0.${"9".repeat(50)}`] }).reason).toContain("prefers");
  expect(check({ weight: `1.${"0".repeat(50)}1` }).reason).toContain("add up");
  expect(check({ weight: -1 }).reason).toContain("non-negative");
});

const thirds = {
  consumers: times(3, () => linear([1], ["1/3"])),
  allocation: times(3, () => [1 / 3]),
};

test.each([
  [thirds, "unbalanced", "allocation", 'write "1/3" for 0.3333333333333333'],
  [giving("1/0"), "out-of-range", "consumers[0].endowment[0]", "denominator"],
  [giving("1e999999999"), "too-large", "consumers[0].endowment[0]", "1000 digits"],
  [giving(10n ** 2000n), "too-large", "consumers[0].endowment[0]", "1000 digits"],
  [giving(Number.NaN), "out-of-range", "consumers[0].endowment[0]", "NaN"],
  [giving("-1/2"), "out-of-range", "consumers[0].endowment[0]", "-1/2"],
  [giving(0), "unowned-good", "consumers", "nobody"],
  [
    {
      consumers: [{ utility: { family: "cobbDouglas", weights: [1] }, endowment: [1] }],
      allocation: [[1]],
    },
    "unsupported",
    "consumers[0].utility.family",
    "smooth",
  ],
])("bad input is refused (%#)", (document, code, path, word) => {
  expectRefusal(
    () => testAllocationExact(document, document.allocation, { epsilon: 0 }),
    code,
    path,
    word,
  );
});

test("rebalanceExact makes thirds of rounded thirds", () => {
  expect(JSON.stringify(rebalanceExact(thirds, thirds.allocation))).toBe(
    '[["1/3"],["1/3"],["1/3"]]',
  );
});

test("a result with very long parts still converts to a number", () => {
  const third = `1${"0".repeat(399)}1/3${"0".repeat(400)}`;
  expect(Number(certified(giving(third), 0).smallestEpsilon)).toBeCloseTo(2 / 3, 15);
});

/** What `Number` makes of a smallest ε that is exactly `value`. */
const asNumber = (value) =>
  Number(
    testAllocationExact(giving(value.div(2)), [[0], [value.div(2)]], { epsilon: 0 })
      .smallestEpsilon,
  );
const powerOfTwo = (power) => new Fraction(2).pow(power);

test.each([
  [new Fraction(5n, 10n ** 304n), 5e-304],
  [new Fraction(5n * 10n ** 302n), 5e302],
  [new Fraction(10n ** 309n), Infinity],
  [new Fraction(1n, 10n ** 400n), 0],
  [powerOfTwo(-1074), Number.MIN_VALUE],
  // Halfway cases go to the even neighbour, and a hair beyond them to the nearer.
  [powerOfTwo(-1075), 0],
  [powerOfTwo(-1075).add(powerOfTwo(-2000)), Number.MIN_VALUE],
  [powerOfTwo(-1075).mul(3), 2 * Number.MIN_VALUE],
  [powerOfTwo(53).add(1), 2 ** 53],
  [powerOfTwo(53).add(3), 2 ** 53 + 4],
  [powerOfTwo(53).add(1).add(powerOfTwo(-900)), 2 ** 53 + 2],
  [powerOfTwo(1024).sub(powerOfTwo(970)).sub(1), Number.MAX_VALUE],
  [powerOfTwo(1024).sub(powerOfTwo(970)), Infinity],
])("a result becomes the nearest number (%#)", (value, nearest) => {
  expect(asNumber(value)).toBe(nearest);
});

test("results of every size round as their decimals do", () => {
  const random = seeded(1);
  const Long = Decimal.clone({ precision: 60 });
  const whole = () => BigInt(times(random.integer(1, 340), () => random.integer(1, 9)).join(""));
  for (let trial = 0; trial < 200; trial++) {
    const [top, bottom] = [whole(), whole()];
    const nearest = Number(Long.div(`${top}`, `${bottom}`).toString());
    expect(asNumber(new Fraction(top, bottom))).toBe(nearest);
  }
});

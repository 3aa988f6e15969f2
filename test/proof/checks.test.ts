import { describe, expect, it } from "vitest";
import { certify, certifySmallestEpsilon, verify } from "../../src/proof/index.js";
import { valueAt } from "../../src/proof/kernel/as-written.js";
import { heightOf, tangentOf } from "../../src/proof/kernel/concave.js";
import { functionsOf, lazily } from "../../src/proof/kernel/decide.js";
import { FLOATS } from "../../src/proof/kernel/floats.js";
import { readFormula } from "../../src/proof/kernel/formulas.js";
import { FRACTIONS } from "../../src/proof/kernel/fractions.js";
import { Preferences } from "../../src/proof/kernel/preferences.js";
import { Imprecise } from "../../src/proof/kernel/real.js";
import { judge, open } from "../../src/proof/kernel/verify.js";
import { edgeworth } from "../cli/terminal.js";
import { expectRefusal } from "../expect.js";
import { box } from "./documents.js";

// Each case is sound but for one fault, so that it fails here if that one check is removed.

/** One consumer, who keeps what they own. */
const alone = (utility, bundle) => ({
  consumers: [{ utility, endowment: bundle }],
  allocation: [bundle],
});

const yes = (document, prices, planes, more = {}) => ({
  version: 2,
  document,
  claim: { verdict: "walrasian", epsilon: 0 },
  evidence: { prices, planes: [planes], ...more },
});

/** The claim that a consumer does better with a part of their own bundle, which is never true. */
const blocks = (document, bundle, more = {}) => ({
  version: 2,
  document,
  claim: { verdict: "blocked", size: 1, replicas: 1 },
  evidence: { members: [{ consumer: 0, copies: 1, bundle }], ...more },
});

function expectVerdict(certificate, status, words = "") {
  const result = verify(certificate);
  expect([result.status, result.reason ?? ""]).toEqual([status, expect.stringContaining(words)]);
}

const SUMMIT = "10*x + 10*y - (x^2 + x*y + y^2)/2";
const RIDGE = "x + y - 1.5*abs(x - y)";
const kept = (bundle, more = {}) => ({ kept: [{ consumer: 0, bundle, ...more }] });
const lid = (...points) => points.map((point) => ({ weight: 1, point }));

describe("a kept bundle", () => {
  const sated = (more) => yes(alone(SUMMIT, [9, 9]), [1, 1], [], more);

  it("shows satiation at an exact summit, and nowhere near it", () => {
    expectVerdict(sated(kept(["20/3", "20/3"])), "proved");
    for (const near of [6.66, 6.67])
      expectVerdict(sated(kept([near, near])), "invalid", "planes[0]");
  });

  it("is a part of the allocated bundle, counts only if the formula falls, and needs version 2", () => {
    const poor = yes(alone(SUMMIT, [6, 9]), [1, 1], [], kept(["20/3", "20/3"]));
    expectVerdict(poor, "invalid", "more than the consumer is allocated");
    expectVerdict(blocks(alone("x + y", [2, 2]), [1, 2], kept([1, 1])), "invalid", "no better");
    expectVerdict({ ...sated(kept(["20/3", "20/3"])), version: 1 }, "invalid", "kept");
  });

  it("shows satiation by faces only if the summit is within every one", () => {
    const faces = [lid([9, 5.5]), lid([5.5, 9])];
    expectVerdict(sated(kept([6.66, 6.66], { faces })), "proved");
    const short = kept([6, 7], { faces: [lid([6, 7]), lid([5.5, 9])] });
    expectVerdict(yes(alone(SUMMIT, [6, 9]), [1, 1], [], short), "invalid", "planes[0]");
    expectVerdict(sated(kept([6.66, 6.66], { faces: [[], []] })), "invalid", "planes[0]");
  });

  it("is not satiated under a lid that still rises, or that is no level's", () => {
    const rising = kept([1, 1], { planes: lid([2, 1], [1, 2]) });
    expectVerdict(yes(alone(RIDGE, [1, 1]), [1, 0], [], rising), "invalid", "planes[0]");
    expectVerdict(
      yes(alone(RIDGE, [1, 1]), [1, 0], [], kept([1, 1], { planes: [] })),
      "invalid",
      "planes[0]",
    );
  });

  it("must be in the consumption set, though the whole bundle need not be", () => {
    const habit = alone("log(x) + log(y - x)", [7, 2]);
    expectVerdict(yes(habit, [0, 1], [{ point: [1, 2] }], kept([1, 2])), "proved");
    expectVerdict(yes(habit, [0, 1], [{ point: [1, 2] }]), "invalid", "consumption set");
  });
});

it("counts no negative slope in favour of a yes", () => {
  // That nothing but z can be kept says nothing of what a better bundle costs, and z is free.
  const document = alone("z + sqrt(-x - y)", [1, 1, 1]);
  expectVerdict(
    yes(document, [1, 1, 0], [{ point: [0, 0, 1] }], kept([0, 0, 1])),
    "invalid",
    "planes[0]",
  );
});

it("takes no part of a bundle for better than the whole", () => {
  expectVerdict(blocks(alone(RIDGE, [5, 1]), [1, 1]), "invalid", "no better");
  expectVerdict(
    blocks(alone(RIDGE, [5, 1]), [1, 1], kept([0, 0], { planes: [] })),
    "invalid",
    "no better",
  );
});

describe("a formula of assumed shape", () => {
  it.each([
    ["x*y - x^3", [3, 1], [0.5, 1]],
    ["x*y + x/(1 + x^2)", [3, 0.001], [1, 0.001]],
    ["x*y + (x - 1)/(1 + x^2)", [9, 0.001], [2, 0.001]],
    ["x*y + log(x)/(x + y)", [9, 0.001], [3, 0.001]],
    ["x*y + x*exp(-x)", [3, 0.001], [1, 0.001]],
    ["x*y + abs(x - 2)", [2, 0.001], [0, 0.001]],
  ])("that falls, as %s does, proves no block", (formula, bundle, part) => {
    expectVerdict(blocks(alone(formula, bundle), part), "unproved", "only assumed");
  });

  it.each([
    ["x*y + x", true],
    ["x*y/(x + y)", true],
    ["(exp(x) - exp(-x))/(exp(x) + exp(-x)) + y", true],
    ["x*y + (x - 1)/(x + 1)", true],
    ["x*y + log(x)/(1 + z)^-1", false],
    ["x*y/(x + y)^1.01", false],
    ["x*y + 0*log(5 - x)", false],
  ])("such as %s is proved never to fall: %s", (formula, rises) => {
    expect(readFormula({ formula }, 3).rises()).toBe(rises);
  });

  it("has a consumption set too", () => {
    expectVerdict(
      blocks(alone("x*y + x + 0*log(x - 2)", [1, 1]), [1, 1]),
      "invalid",
      "consumption set",
    );
  });
});

it("refuses an allocation below subsistence, whoever the evidence is about", () => {
  const document = {
    consumers: [
      { utility: "log(x - 5) + y", endowment: [0, 1] },
      { utility: "x*y", endowment: [3, 1] },
    ],
    allocation: [
      [1, 1],
      [2, 1],
    ],
  };
  const members = [{ consumer: 1, copies: 1, bundle: [3, 1] }];
  expectVerdict(blocks(document, [], { members }), "invalid", "allocation[0]");
});

it.each([
  ["a", "a"],
  ["café", "café".normalize("NFD")],
  ["ﬁg", "fig"],
])("refuses the goods %s and %s", (...goods) => {
  const document = { goods, ...alone({ family: "linear", weights: [1, 1] }, [1, 1]) };
  expectRefusal(
    () => verify(yes(document, [1, 1], [{}])),
    "out-of-range",
    "document.goods[1]",
    "again",
  );
});

it("refuses a parameter that is there in two Unicode forms", () => {
  const utility = {
    family: "formula",
    formula: "é*x + y",
    parameters: { é: 1, ["é".normalize("NFD")]: 2 },
  };
  const call = () => verify(yes(alone(utility, [1, 1]), [2, 1], [{}]));
  expectRefusal(call, "out-of-range", "document.consumers[0].utility.parameters", "twice");
});

it.each([
  ["a plane", yes(alone("x + y", [1, 1]), [2, 1], [{ point: [0.5, 2] }])],
  [
    "a member",
    {
      ...blocks(alone("x + y", [1, 1]), [1, 0.5]),
      document: {
        consumers: [
          { utility: "x + y", endowment: [1, 0.5] },
          { utility: "x", endowment: [0, 1.5] },
        ],
        allocation: [
          [0, 2],
          [1, 0],
        ],
      },
    },
  ],
])("notices from %s that a formula was rewritten wrongly", (_, certificate) => {
  const opened = open(certificate);
  const [model] = opened.economy.utilities;
  const { concave, written } = readFormula({ formula: _ === "a plane" ? "2*x + y" : "4*x + y" }, 2);
  Object.assign(model, { concave, written });
  expect(judge(opened)).toEqual({
    status: "unproved",
    reason: expect.stringContaining("fault in edgeworth"),
  });
  expect(model.text([FLOATS.one, FLOATS.one], FLOATS).estimate()).toBeCloseTo(2, 12);
});

it("writes version 2 only where something is kept", () => {
  const versions = [
    [1, 1.2],
    [9, 9],
  ].map((bundle) => certify(alone(SUMMIT, bundle), { epsilon: 0.1 }).version);
  expect(versions).toEqual([1, 2]);
});

it("rounds a long number in the summary, and cuts a long formula between words", async () => {
  const third = `${"1".repeat(30)}/${"3".repeat(30)}`;
  const formula = `x + y${" + 0".repeat(48)} + 0*1234567890123456789012345`;
  const { stdout } = await edgeworth("verify -", yes(alone(formula, [third, 1]), [1, 1], [{}]));
  expect(stdout).toContain("owns (about 0.333333333334, 1)");
  expect(stdout).toMatch(/ \+ … \(27 more characters/);
});

it.each([
  ["y - abs(x*(x - 4))", [3, 1], [0, 2]],
  ["y + sqrt(x)*(2 - sqrt(x)) + 10*sqrt(x)", [36, 0], [0, 25]],
  ["log((x + 1)^2 - x^2 - 5) - log(2*x - 4) + x + y", [0, 9], [3, 1]],
  ["x + y - sqrt((2*x)^2 - 4*x^2)", [1, 1], [0, 3]],
])("%s does not block with %j against %j", (utility, own, given) => {
  const document = {
    consumers: [
      { utility, endowment: own },
      { utility: "x + y", endowment: given },
    ],
    allocation: [given, own],
  };
  expect(verify(blocks(document, own)).status).not.toBe("proved");
});

/** Each owns one unit of one good and gets 40% or 60% of both. The smallest ε is 0.02. */
const shared = (claim, evidence) => ({ version: 1, document: box(), claim, evidence });

describe("a coalition", () => {
  const members = (amount = 0.5) =>
    [0, 1].map((consumer) => ({ consumer, copies: 1, bundle: [amount, amount] }));
  const wasteful = {
    ...box(),
    allocation: [
      [1, 0],
      [0, 1],
    ],
  };
  const block = (claim, list = members()) => ({
    ...shared({ verdict: "blocked", size: 2, replicas: 1, ...claim }, { members: list }),
    document: wasteful,
  });

  it("has the size, the copies and the means that are claimed", () => {
    expectVerdict(block(), "proved");
    expectVerdict(block({ size: 1 }), "invalid", "add up to 2");
    expectVerdict(
      block(
        { size: 4 },
        members().map((m) => ({ ...m, copies: 2 })),
      ),
      "invalid",
      "allows 1",
    );
    expectVerdict(block({}, members(0.51)), "invalid", "more of");
  });
});

describe("a yes", () => {
  it("needs every budget to be met", () => {
    const content = { family: "linear", weights: [0, 0] };
    const document = box();
    for (const consumer of document.consumers) consumer.utility = content;
    const certificate = shared(
      { verdict: "walrasian", epsilon: 0.05 },
      { prices: [1, 1], planes: [[], []] },
    );
    expectVerdict({ ...certificate, document }, "invalid", "spending");
  });

  it("with a lower bound needs a witness that reaches it", () => {
    const certificate = certifySmallestEpsilon(box());
    expectVerdict(certificate, "proved");
    certificate.claim.lower = 2 * certificate.claim.lower;
    expectVerdict(certificate, "invalid", "too little");
  });

  it.each(["min(x, y)", { family: "leontief", requirements: [1, 1] }])(
    "with no planes needs a cap, which %j lacks",
    (utility) => {
      expectVerdict(yes(alone(utility, [1, 1]), [1, 1], []), "invalid", "planes[0]");
    },
  );

  it.each([[[]], [[{ point: [1, 1] }]]])(
    "is not shown by %j for a bundle of level −∞",
    (planes) => {
      const document = {
        consumers: [
          { utility: "log(x) + 4*y - (x - y)^2", endowment: [0, 1] },
          { utility: "y", endowment: [1, 0] },
        ],
        allocation: [
          [0, 1],
          [1, 0],
        ],
      };
      expectVerdict(
        yes(document, [], [], {
          prices: [0, 1],
          planes: [planes, [{}]],
          ...kept([0, 1], { faces: [lid([1, 1]), lid([1, 1])] }),
        }),
        "invalid",
        "planes[0]",
      );
    },
  );

  it("takes branches only for a piecewise-linear family", () => {
    expectVerdict(
      yes(alone("min(x, y)", [1, 1]), [1, 1], [{ branches: [[1, 1]] }]),
      "invalid",
      "only for leontief",
    );
  });
});

it("takes a trade that is only a limit of better ones if it is as good, and the shape is proved", () => {
  const no = (utility, bundle) => ({
    ...shared(
      { verdict: "not-walrasian", epsilon: 0 },
      { witness: { trades: [{ consumer: 0, weight: 1, bundle, better: [2, 2] }], budgets: [] } },
    ),
    document: alone(utility, [1, 1]),
  });
  expectVerdict(no("x*y", [0.5, 0.5]), "invalid", "It is worse");
  expectVerdict(no("x*y + x", [1, 1]), "unproved", "only assumed");
});

it("refuses a good that nobody owns, and a market with no money", () => {
  expectRefusal(
    () => verify(yes(alone("x", [1, 0]), [1, 1], [{}])),
    "unowned-good",
    "document.consumers",
  );
  const document = { supply: [1], consumers: [{ utility: "x", budget: 0 }], allocation: [[1]] };
  expectRefusal(
    () => verify(yes(document, [1], [{}])),
    "out-of-range",
    "document.consumers",
    "no money",
  );
});

it("lets an error of its own through, and never turns it into a verdict", () => {
  const opened = open(yes(alone("x + y", [1, 1]), [1, 1], [{}]));
  opened.economy.utilities[0].concave = () => {
    throw new RangeError("broken");
  };
  expect(() => judge(opened)).toThrow(RangeError);
});

describe("the parts of the kernel", () => {
  const read = (formula) => readFormula({ formula }, 2);
  const point = (...amounts) => amounts.map(FRACTIONS.of);

  it("give no value outside the consumption set", () => {
    expect(
      valueAt(read("(x - 1)*(y - 1)").written(FRACTIONS), point(0, 0), FRACTIONS),
    ).toBeUndefined();
    for (const formula of ["sqrt(x - 1) + y", "log(x) + y"])
      expect(
        heightOf(read(formula).concave(FRACTIONS).level, point(0, 1), FRACTIONS),
      ).toBeUndefined();
  });

  it("give no plane for an assumed shape, and no ranking by a text that is past a curved peak", () => {
    expect(
      new Preferences(read("x*y + x"), point(1, 1), FRACTIONS).halfSpace(point(1, 1)),
    ).toBeUndefined();
    const peaked = read("y - (sqrt(x) - 2)^2");
    expect(peaked.text(point(9, 1), FRACTIONS)).toBeUndefined();
    expect(new Preferences(peaked, point(1, 1), FRACTIONS).isMisread(point(9, 1))).toBe(false);
  });

  const root = (numbers) => functionsOf(numbers).power(numbers.of(2), numbers.of(0.5));
  it.each([
    [
      "which branch is lowest in floats",
      () => tangentOf(read("min(x, y)").concave(FLOATS).level, [0.1, 0.1].map(FLOATS.of), FLOATS),
    ],
    [
      "a quantity that it once failed to find",
      () => lazily(({ one, zero }) => one.over(zero))(FLOATS),
    ],
    ["a quotient by 0", () => FRACTIONS.one.over(FRACTIONS.zero)],
    ["the logarithm of 0", () => functionsOf(FRACTIONS).log(FRACTIONS.zero)],
    ["the logarithm of −1", () => functionsOf(FLOATS).log(FLOATS.of(-1))],
    [
      "a power of a negative number",
      () => functionsOf(FRACTIONS).power(FRACTIONS.of(-8), FRACTIONS.one),
    ],
    ["a number of 100,000 bits", () => root(FRACTIONS).shifted(100_000)],
  ])("cannot tell %s", (_, work) => expect(work).toThrow(Imprecise));

  it("take no end of an interval for an exact number", () => {
    const wide = FRACTIONS.of(4).upTo(FRACTIONS.of(9));
    expect(wide.exactPower(FRACTIONS.of(0.5))).toBeUndefined();
  });
});

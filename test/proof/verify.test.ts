import { describe, expect, it } from "vitest";
import { verify } from "../../src/proof/index.js";
import { expectRefusal } from "../expect.js";
import { box } from "./documents.js";

// These certificates are written out from the format's page, and owe nothing to `certify`.

/** At equal prices Ann has 1/2 and needs 2/5, so these prices prove any ε from 1/5 up. */
const yes = (epsilon = 0.2) => ({
  version: 1,
  document: box(),
  claim: { verdict: "walrasian", epsilon },
  evidence: { prices: [1, 1], planes: [[{}], [{ point: [0.6, 0.6] }]] },
});

/** Each would rather have (1/2, 1/2) than one good alone, but it leaves nothing over. */
const no = (epsilon = 0, amount = 0.25) => ({
  version: 1,
  document: {
    ...box(),
    allocation: [
      [1, 0],
      [0, 1],
    ],
  },
  claim: { verdict: "not-walrasian", epsilon },
  evidence: {
    witness: {
      trades: [0, 1].map((consumer) => ({ consumer, weight: 0.5, bundle: [amount, amount] })),
      budgets: [],
    },
  },
});

/** One consumer who keeps their endowment, at given prices and ε = 0. */
const alone = (utility, bundle, prices, planes) => ({
  version: 1,
  document: { consumers: [{ utility, endowment: bundle }], allocation: [bundle] },
  claim: { verdict: "walrasian", epsilon: 0 },
  evidence: { prices, planes: [planes] },
});

function changed(certificate, path, value) {
  const keys = path.split(".");
  keys.slice(0, -1).reduce((part, key) => part[key], certificate)[keys.at(-1)] = value;
  return certificate;
}

const statusOf = (certificate) => verify(certificate).status;

describe("the boundary of a claim", () => {
  it("is exact for a yes", () => {
    expect(verify(yes())).toEqual({
      status: "proved",
      claim: { verdict: "walrasian", epsilon: 0.2 },
      statement:
        "The allocation is ε-Walrasian for ε = 0.2, with prices scaled so that they add up to 1. " +
        "The allocation adds up exactly.",
      imbalance: 0,
    });
    expect(statusOf(yes(`0.1${"9".repeat(70)}`))).toBe("invalid");
    expect(statusOf(JSON.stringify(yes()).replace("0.2", `0.1${"9".repeat(30)}`))).toBe("invalid");
  });

  it("is exact for a no, where only a strict trade refutes a tie", () => {
    expect([no("1/2"), no(`0.5${"0".repeat(70)}1`)].map(statusOf)).toEqual(["proved", "invalid"]);
    const weak = (epsilon) => {
      const certificate = no(epsilon, 0);
      for (const trade of certificate.evidence.witness.trades) trade.better = [1, 1];
      return certificate;
    };
    expect([weak(`0.${"9".repeat(70)}`), weak(1), no(0.5, 0)].map(statusOf)).toEqual([
      "proved",
      "invalid",
      "invalid",
    ]);
  });

  it("follows the numeraire", () => {
    const scaled = (epsilon, numeraire) =>
      statusOf(changed(yes(epsilon), "claim.numeraire", numeraire));
    expect([scaled(0.4, "wine"), scaled(0.399, "wine")]).toEqual(["proved", "invalid"]);
    expect([scaled("2/15", [3, 0]), scaled(0.133, [3, 0])]).toEqual(["proved", "invalid"]);
    const free = changed(changed(yes(1e9), "claim.numeraire", "wine"), "evidence.prices", [1, 0]);
    expect(verify(free).reason).toContain("numeraire free");
    // A witness that overdraws a good proves nothing, even if that good is not in the numeraire.
    const overdrawn = changed(no(0.1), "evidence.witness.trades.0.bundle", [0.25, 0.76]);
    expect(verify(changed(overdrawn, "claim.numeraire", "bread")).reason).toContain('"wine"');
  });

  it("takes in the imbalance, up to 1e-9", () => {
    const short = (amount) => changed(yes(0.3), "document.allocation.0.0", amount);
    expect(verify(short(0.399999999))).toMatchObject({ status: "proved", imbalance: 1e-9 });
    expect(verify(short(0.399999999)).statement).toContain("relative error of at most 1e-9");
    expect(verify(short("0.39999999899999999999")).reason).toContain('good 0 ("bread")');
  });

  it("bounds a large allocation's imbalance as strictly", () => {
    const crowd = (first) => ({
      version: 1,
      document: {
        consumers: Array(2500).fill({ utility: "x", endowment: [0.4] }),
        allocation: [[first], ...Array(2499).fill([0.4])],
      },
      claim: { verdict: "walrasian", epsilon: 1 },
      evidence: { prices: [1], planes: Array(2500).fill([{}]) },
    });
    expect(verify(crowd(0.4)).imbalance).toBeLessThan(1e-13);
    expect(verify(crowd(0.4000001)).imbalance).toBe(1.1e-10);
    expect([crowd(0.400001), crowd("0.40000100000000000001")].map(statusOf)).toEqual([
      "proved",
      "invalid",
    ]);
  });

  it("counts goods left over only under free disposal", () => {
    const wasteful = (epsilon, freeDisposal) => ({
      version: 1,
      document: {
        consumers: [0, 1].map(() => ({ utility: "min(x, 1)", endowment: [2] })),
        allocation: [[1], [1]],
      },
      claim: { verdict: "walrasian", epsilon, freeDisposal },
      evidence: { prices: [1], planes: [[], []] },
    });
    expect([wasteful(2, true), wasteful(1.99, true), wasteful(2, false)].map(statusOf)).toEqual([
      "proved",
      "invalid",
      "invalid",
    ]);
    const witness = { trades: [], budgets: [], leftover: 1 };
    const refuted = (epsilon) => ({
      ...changed(wasteful(epsilon, true), "claim.verdict", "not-walrasian"),
      evidence: { witness },
    });
    expect([refuted(1.99), refuted(2)].map(statusOf)).toEqual(["proved", "invalid"]);
  });

  it("is in money in a Fisher market", () => {
    const utility = { family: "linear", weights: [1] };
    const market = (epsilon) => ({
      version: 1,
      document: {
        supply: [3],
        consumers: [10, 20].map((budget) => ({ utility, budget })),
        allocation: [[0.5], [2.5]],
      },
      claim: { verdict: "walrasian", epsilon },
      evidence: { prices: [7], planes: [[{}], [{}]] },
    });
    // The price is 10, so the first buyer could save 5.
    expect([market(10), market(9.999)].map(statusOf)).toEqual(["proved", "invalid"]);
  });
});

describe("satiation and free goods", () => {
  const capped = {
    family: "plc",
    pieces: [{ slopes: [0.1, 0.2] }, { slopes: [0, 0], intercept: 0.3 }],
  };

  it.each([
    [capped, [1, 1], [1, `0.${"9".repeat(40)}`]],
    ["min(sqrt(x*y), 2)", [1, 4], [1, `3.${"9".repeat(40)}`]],
    ["min(x*y, 2)", [1, 2], [1, `1.${"9".repeat(40)}`]],
    ["-1/min(x*y^2, 4)", [1, 2], [1, `1.${"9".repeat(40)}`]],
    ["min(log(x), log(3)) + sqrt(min(y, 2))", [4, 2], [4, `1.${"9".repeat(40)}`]],
    ["-(0.3 - x)^2 - (1 - 3*y)^2", [0.3, "1/3"], [0.3, 0.3333333333333333]],
  ])("is decided exactly at the cap of %j", (utility, at, short) => {
    expect(statusOf(alone(utility, at, [1, 1], []))).toBe("proved");
    expect(statusOf(alone(utility, short, [1, 1], []))).toBe("invalid");
  });

  it("gives a satiated consumer no trade", () => {
    const trade = { consumer: 0, weight: 1, bundle: [1, 1], better: [9, 9] };
    const certificate = {
      ...alone(capped, [2, 2]),
      claim: { verdict: "not-walrasian", epsilon: 0.5 },
      evidence: { witness: { trades: [trade], budgets: [] } },
    };
    expect(verify(certificate).reason).toContain("no better");
  });

  it("lets a good be free only if more of it does not help", () => {
    const leontief = { family: "leontief", requirements: [1, 1] };
    expect(statusOf(alone(leontief, [1, 2], [1, 0], [{ branches: [[1, 0]] }]))).toBe("proved");
    expect(statusOf(alone(leontief, [2, 1], [1, 0], [{ branches: [[1, 0]] }]))).toBe("invalid");
    const faint = { family: "linear", weights: [1, "1e-400"] };
    expect(statusOf(alone(faint, [1, 1], [1, 0], [{}]))).toBe("invalid");
  });

  it("leaves an irrational tie unproved", () => {
    const tie = alone("log(x) + y", [2, 1], [1, 2], [{}]);
    expect(verify(tie)).toMatchObject({ status: "unproved" });
    expect(statusOf(changed(tie, "claim.epsilon", "1e-50"))).toBe("proved");
  });

  it("takes either of two branches that are equal and irrational", () => {
    const twins = alone("min(log(x) + y, y + log(x))", [2, 1], [1, 2], [{}]);
    expect(statusOf(changed(twins, "claim.epsilon", 1e-9))).toBe("proved");
  });

  it("bounds the cost of doing better by subsistence", () => {
    const planes = [{ point: [0, 9] }, { point: [9, 0] }];
    const poor = (epsilon) =>
      changed(alone("(x - 1)*(y - 1)", [1, 1], [1, 1], planes), "claim.epsilon", epsilon);
    expect(statusOf(poor("1e-30"))).toBe("proved");
    expect(verify(alone("(x - 1)*(y - 1)", [0.5, 0.5], [1, 1], planes)).reason).toContain(
      "consumption set",
    );
  });
});

describe("a certificate is untrusted", () => {
  it.each([
    [no, "evidence.witness.trades.0.consumer", 2],
    [no, "evidence.witness.trades.0.consumer", -1],
    [no, "evidence.witness.trades.0.consumer", 0.5],
    [no, "evidence.witness.trades.1.consumer", 0],
    [no, "evidence.witness.trades.0.weight", -0.5],
    [no, "evidence.witness.trades.0.weight", 1e308],
    [no, "evidence.witness.trades.0.weight", Number.NaN],
    [no, "evidence.witness.trades.0.weight", "1/0"],
    [no, "evidence.witness.trades.0.weight", "1e-999999999"],
    [no, "evidence.witness.trades.0.bundle", [1]],
    [no, "evidence.witness.trades.0.bundle.1", "-1e-400"],
    [no, "evidence.witness.trades.0.bundle.1", "0x10"],
    [no, "evidence.witness.trades.0.strict", true],
    [no, "evidence.witness.trades.0", 5],
    [no, "evidence.witness.leftover", 0.5],
    [no, "evidence.witness.budgets", undefined],
    [no, "evidence.witness", { trades: [], budgets: [] }],
    [no, "evidence.prices", [1, 1]],
    [yes, "evidence", undefined],
    [yes, "evidence.prices", [0, 0]],
    [yes, "evidence.prices.0", "9".repeat(1e6)],
    [yes, "evidence.prices.0", Infinity],
    [yes, "evidence.planes", [[{}]]],
    [yes, "evidence.planes.0", null],
    [yes, "evidence.planes.0", Array(4).fill({ point: [1, 1] })],
    [yes, "evidence.planes.0.0.branches", [[1]]],
    [yes, "evidence.planes.1.0.point.0", [[[[1]]]]],
  ])(
    "evidence %#: %o with a bad %s is invalid, and the reason has the place",
    (make, path, value) => {
      const certificate = changed(make(), path, value);
      for (const input of [certificate, JSON.stringify(certificate)]) {
        const { status, reason } = verify(input);
        expect(status).toBe("invalid");
        expect(reason).toContain(path.replace(/\.(\d)/g, "[$1]"));
        expect(reason.length).toBeLessThan(300);
      }
    },
  );

  it.each([
    ["version", 3, "unsupported"],
    ["proved", true, "unknown-key"],
    ["claim", undefined, "missing"],
    ["claim.verdict", "constructor", "out-of-range"],
    ["claim.epsilon", -1, "out-of-range"],
    ["claim.epsilon", "1e999999999", "too-large"],
    ["claim.size", 2, "unknown-key"],
    ["claim.numeraire", "cheese", "out-of-range"],
    ["claim.numeraire", [0, 0], "out-of-range"],
    ["claim.freeDisposal", "no", "wrong-type"],
    ["document", "{}", "wrong-type"],
    ["document.allocation", undefined, "missing"],
    ["document.allocation.0.1", -1, "out-of-range"],
    ["document.consumers.1.endowment", [1], "wrong-length"],
    ["document.consumers.0.utility.weights", [0, 0], "out-of-range"],
  ])("a bad %s is refused", (path, value, code) => {
    const place = path.replace(/\.(\d)/g, "[$1]");
    expectRefusal(() => verify(changed(yes(), path, value)), code, place);
  });

  it.each([
    [{ family: "ces", weights: [1, 1], rho: `1.${"0".repeat(30)}1` }, "not-concave", "rho"],
    [{ family: "additiveCes", weights: [1, 1], rho: 1 }, "out-of-range", "rho"],
    [
      {
        family: "separablePlc",
        segments: [[], [{ slope: "1/3", length: 1 }, { slope: "0.33333333333333333334" }]],
      },
      "not-concave",
      "segments[1][1].slope",
    ],
    [`${"(".repeat(5000)}bread${")".repeat(5000)}`, "too-large", "formula"],
    ["9^9^9^9*bread", "too-large", "formula"],
  ])("a utility out of range is refused (%#)", (utility, code, place) => {
    const certificate = changed(yes(), "document.consumers.0.utility", utility);
    expectRefusal(() => verify(certificate), code, `document.consumers[0].utility.${place}`);
  });

  it("refuses what is not a certificate", () => {
    expectRefusal(() => verify("name,tea\nAnn,1"), "unreadable", "", "not a certificate");
    expectRefusal(() => verify(box()), "wrong-type", "", "not a certificate");
    expectRefusal(() => verify(`{"evidence":${"[".repeat(1e5)}`), "unreadable", "");
    expectRefusal(() => verify('{"version":1,"version":1}'), "unreadable", "", "twice");
  });

  it("does not prove convex preferences' opposite, or an undecided claim", () => {
    expect(statusOf(changed(yes(9), "document.consumers.0.utility", "bread^2 + wine^2"))).toBe(
      "unproved",
    );
    expect(statusOf({ ...changed(yes(), "claim.verdict", "undecided"), evidence: {} })).toBe(
      "unproved",
    );
  });
});

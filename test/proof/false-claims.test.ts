import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { InputError, smallestEpsilon } from "../../src/index.js";
import { parseEconomy } from "../../src/json/index.js";
import { verify } from "../../src/proof/index.js";
import { bestPart } from "../formula/spellings.js";
import { seeded, times } from "../random.js";

function statusOf(certificate) {
  try {
    return verify(certificate).status;
  } catch (error) {
    if (error instanceof InputError) return "unreadable";
    throw error;
  }
}

// The claim of zero-square.json is true, but its first member is worse off, so it fails too.
it.each(readdirSync("test/cases/forged"))("%s is not proved", (name) => {
  expect(statusOf(readFileSync(`test/cases/forged/${name}`))).not.toBe("proved");
});

/** Each kind of node, alone and over a minimum whose branches no arithmetic can tell apart. */
const KINKS = ["x", "min(x + sqrt(2), y)", "min(x + log(3), y + sqrt(2), x + y)", "min(x, y)"];
const NODES = [
  (g) => g,
  (g) => `${g} + 0.3*y`,
  (g) => `log(${g}) + y/9`,
  (g) => `log(${g} - 0.5) + y/9`,
  (g) => `sqrt(${g}) + y/9`,
  (g) => `y/9 - 1/${g}`,
  (g) => `y/9 - exp(-${g})`,
  (g) => `y/9 - max(20 - ${g}, 0)^2`,
  (g) => `y/9 - max(20 - ${g}, 0)^1.5`,
  (g) => `-sqrt(max(20 - ${g}, 0)^2 + max(20 - y, 0)^2)`,
  (g) => `${g}*y`,
  (g) => `1/(1/${g} + 1/y)`,
  (g) => `-exp(-${g}) - exp(-y)`,
  (g) => `${g} + y - 0.1*(x - y)^2`,
  (g) => `${g} + y - 1.5*abs(x - y)`,
  (g) => `${g} + y - 0.7*sqrt(x^2 + y^2)`,
  (g) => `log(${g}) + log(y - 0.05*x)`,
];

/** Points that are huge, tiny, tied, on an edge, or all of these. */
function oddPoint(random) {
  const huge = 1n << BigInt(random.pick([53, 60, 191, 192, 200, 270, 900]));
  const near = () => String(huge + BigInt(random.pick([0, 0, 1, 2, -1, 1000, -1000])));
  const tiny = () => `${random.integer(1, 3)}e-${random.pick([17, 60, 300, 330, 900])}`;
  const plain = () => random.pick([0, 0.5, 1, 1, 5, 10, 20, random.between(0, 12)]);
  const tied = plain();
  return random.pick([
    () => [near(), near()],
    () => [near(), near()],
    () => [tiny(), tiny()],
    () => [tied, tied],
    () => [tied, tied + Math.SQRT2],
    () => times(2, () => random.pick([near, tiny, plain])()),
  ])();
}

const lidOf = (random, point = () => oddPoint(random)) =>
  times(random.integer(1, 3), () => ({
    weight: random.pick([1, 1, 0.5, "1e-80", 0]),
    point: point(),
  }));

describe.each(NODES.flatMap((node) => KINKS.map(node)))("%s", (utility) => {
  const allocation = [
    [10, 1],
    [1, 10],
  ];
  const document = {
    consumers: [
      { utility, endowment: allocation[0] },
      { utility: "2*x + y", endowment: allocation[1] },
    ],
    allocation,
  };

  it("has no plane that proves a false yes", () => {
    const { economy } = parseEconomy(document);
    const { lower, prices } = smallestEpsilon(economy, allocation);
    if (lower < 0.01) return expect(utility).toMatch(/^(x|y\/9 - max\(20 - x)/);
    const random = seeded(utility.length);
    const falls = /abs|\(x - y\)|x\^2|0\.05/.test(utility);
    for (let trial = 0; trial < 60; trial++) {
      const kept = {
        consumer: 0,
        bundle: allocation[0].map((x) => x * random.pick([1, 1, 0.5, 0.1])),
        ...(random.chance(0.5) && { planes: lidOf(random) }),
        ...(random.chance(0.3) && { faces: times(2, () => lidOf(random)) }),
      };
      const certificate = {
        version: 2,
        document,
        claim: { verdict: "walrasian", epsilon: random.pick([0, 0.5, 0.999]) * lower },
        evidence: {
          // At the second prices the other consumer has nothing to save.
          prices: random.pick([prices, [2, 1], [2, 1]]),
          planes: [random.chance(0.1) ? [] : lidOf(random), [{}]],
          ...(falls && { kept: [kept] }),
        },
      };
      expect(["invalid", "unproved"], JSON.stringify(certificate)).toContain(statusOf(certificate));
    }
  });
});

describe.each([
  ["x + y - 0.1*(x - y)^2", ([x, y]) => x + y - 0.1 * (x - y) ** 2],
  ["x + y - 1.5*abs(x - y)", ([x, y]) => x + y - 1.5 * Math.abs(x - y)],
  ["x + y - (x - y)^4/100", ([x, y]) => x + y - (x - y) ** 4 / 100],
  ["x + y - 1.2*sqrt(x^2 + y^2/9)", ([x, y]) => x + y - 1.2 * Math.hypot(x, y / 3)],
  ["log(x) + log(y - 0.05*x) - x/2", ([x, y]) => Math.log(x) + Math.log(y - 0.05 * x) - x / 2],
])("%s, of which a part is thrown away,", (utility, text) => {
  it("has no lid under which a worse bundle passes for better", () => {
    const random = seeded(utility.length);
    const given = [15, 1];
    const best = bestPart(text, given);
    let tempting = 0;
    for (let trial = 0; trial < 600; trial++) {
      const part = () => given.map((x) => x * random.pick([1, random.next(), random.next()]));
      const bundle = part();
      if (!(text(bundle) > text(given) && text(bundle) < best - 1e-9)) continue;
      tempting++;
      const lid = random.pick([undefined, lidOf(random), lidOf(random, part)]);
      const certificate = {
        version: 2,
        document: { consumers: [{ utility, endowment: given }], allocation: [given] },
        claim: { verdict: "blocked", size: 1, replicas: 1 },
        evidence: {
          members: [{ consumer: 0, copies: 1, bundle }],
          kept: [
            { consumer: 0, bundle: random.pick([given, part()]), ...(lid && { planes: lid }) },
          ],
        },
      };
      expect(["invalid", "unproved"], JSON.stringify(certificate)).toContain(statusOf(certificate));
    }
    expect(tempting).toBeGreaterThan(100);
  });
});

import { describe, expect, it } from "vitest";
import { testCore } from "../../src/coalitions/index.js";
import { InputError, smallestEpsilon } from "../../src/index.js";
import { parseEconomy } from "../../src/json/index.js";
import { certifyCoalition, certifySmallestEpsilon, verify } from "../../src/proof/index.js";
import { seeded, times } from "../random.js";
import { box, generated } from "./documents.js";

// What is true comes from the floating-point search, which shares no formula with the kernel.
const HAIR = 1e-9;

function boundsOf({ document, claim: { numeraire, freeDisposal } }) {
  const { economy, allocation } = parseEconomy(document);
  return smallestEpsilon(economy, allocation, { numeraire, freeDisposal, tolerance: 1e-13 });
}

function isProved(certificate) {
  try {
    return verify(certificate).status === "proved";
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** A yes and a no with as little room to spare as the search allows. */
function tightPair(seed) {
  const { document, options } = generated(seed, { consumers: 4, goods: 3 });
  const both = certifySmallestEpsilon(document, { ...options, tolerance: 1e-13 });
  const { lower, ...claim } = both.claim;
  if (!(lower > 1e-3)) return [];
  const { witness, ...evidence } = both.evidence;
  const no = { ...claim, verdict: "not-walrasian", epsilon: lower * (1 - 1e-12) };
  return [
    { ...both, claim, evidence },
    { ...both, claim: no, evidence: { witness } },
  ];
}

function isFalse(certificate) {
  const { verdict, epsilon } = certificate.claim;
  const { lower, upper } = boundsOf(certificate);
  return verdict === "walrasian" ? epsilon < lower * (1 - 1e-11) : epsilon > upper * (1 + 1e-11);
}

/** Each number in some data, as its holder and its key. */
function numbersIn(part) {
  if (typeof part !== "object") return [];
  return Object.entries(part).flatMap(([key, value]) =>
    typeof value === "number" ? [[part, key]] : numbersIn(value),
  );
}

function nudge(random, part) {
  const [holder, key] = random.pick(numbersIn(part));
  holder[key] *= 1 + random.pick([-1, 1]) * random.pick([HAIR, 1e-8, 1e-6, 1e-3, 0.3]);
}

const good = times(120, tightPair).flat();

describe("a false claim is never proved", () => {
  it("starts from certificates that are proved", () => {
    expect(good.length).toBeGreaterThan(120);
    expect(good.filter((certificate) => !isProved(certificate))).toEqual([]);
  });

  it("when ε moves past the threshold by a billionth, however the evidence is bent", () => {
    const random = seeded(1);
    for (const certificate of good) {
      const { lower, upper } = boundsOf(certificate);
      const isYes = certificate.claim.verdict === "walrasian";
      const claim = {
        ...certificate.claim,
        epsilon: isYes ? lower * (1 - HAIR) : upper * (1 + HAIR),
      };
      expect(verify({ ...certificate, claim }).status).toBe("invalid");
      for (let attempt = 0; attempt < 10; attempt++) {
        const evidence = structuredClone(certificate.evidence);
        for (let k = random.integer(1, 3); k > 0; k--) nudge(random, evidence);
        const [holder, key] = random.pick(numbersIn(evidence));
        if (random.chance(0.3)) holder[key] = random.pick([0, 1, -holder[key], 1e-300, 1e300]);
        if (isYes && random.chance(0.1)) random.pick(evidence.planes).pop();
        expect(isProved({ ...certificate, claim, evidence }), JSON.stringify(claim)).toBe(false);
      }
    }
  });

  it("when a utility, an endowment or the allocation changes", () => {
    const random = seeded(2);
    let forgeries = 0;
    for (const certificate of good.flatMap((entry) => times(8, () => structuredClone(entry)))) {
      const { consumers, allocation } = certificate.document;
      const [first, second] = [random.pick(allocation), random.pick(allocation)];
      const j = random.integer(0, first.length - 1);
      const moved = first[j] * random.pick([HAIR, 1e-7, 1e-3]);
      if (random.chance(0.6)) nudge(random, consumers);
      else
        [first[j], second[j]] =
          first === second ? [first[j], first[j]] : [first[j] - moved, second[j] + moved];
      try {
        if (!isFalse(certificate)) continue;
      } catch (error) {
        // The document is no longer a valid one, so nothing about it may be proved either.
        if (!(error instanceof InputError)) throw error;
        if (error.code === "unbalanced" && /e-9 too|e-10 too/.test(error.message)) continue;
      }
      forgeries++;
      expect(isProved(certificate), JSON.stringify(certificate)).toBe(false);
    }
    expect(forgeries).toBeGreaterThan(250);
  });

  it("when the numeraire changes", () => {
    const random = seeded(3);
    const changed = good.map((certificate) => {
      const numeraire = certificate.document.allocation[0].map(() => random.between(0.5, 2));
      return { ...certificate, claim: { ...certificate.claim, numeraire } };
    });
    const forgeries = changed.filter(isFalse);
    expect(forgeries.length).toBeGreaterThan(40);
    expect(forgeries.filter(isProved)).toEqual([]);
  });

  it("when a coalition is said to block at an equilibrium, or to be smaller than it is", () => {
    const { economy, allocation } = parseEconomy(box(0.49, 0.51));
    const { coalition } = testCore(economy, allocation, { replicas: Infinity });
    const certificate = certifyCoalition(box(0.49, 0.51), coalition);
    expect(certificate.claim).toEqual({ verdict: "blocked", size: 27, replicas: 14 });
    for (const change of [{ size: 26 }, { replicas: 13 }]) {
      expect(isProved({ ...certificate, claim: { ...certificate.claim, ...change } })).toBe(false);
    }
    const random = seeded(4);
    for (let attempt = 0; attempt < 200; attempt++) {
      // The pair can just match the equilibrium, so any gain has to come from nothing.
      const members = [0, 1].map((consumer) => ({ consumer, copies: 1, bundle: [0.5, 0.5] }));
      for (const { bundle } of members) if (attempt > 0) nudge(random, bundle);
      const claim = { verdict: "blocked", size: 2, replicas: 1 };
      expect(isProved({ version: 1, document: box(0.5, 0.5), claim, evidence: { members } })).toBe(
        false,
      );
    }
  });
});

import type { AnyEconomy, Numeraire } from "../economy/economy.js";
import { consumerLabel, type Market, readMarket } from "../economy/market.js";
import { readNumeraire } from "../economy/numeraire.js";
import { BadOracle, newOracleStats, Oracle } from "../expenditure/oracle/oracle.js";
import { probeSatiation } from "../expenditure/oracle/satiation.js";
import { readNumber, readObject } from "../input/read.js";
import { show } from "../input/text.js";
import { findCrossing } from "../numeric/root.js";
import { scaled, sum } from "../numeric/vector.js";
import { ADDITIVE, type BuiltIn } from "../utilities/utility.js";
import { kappaBound } from "./theorem.js";

/**
 * Constants move by this share towards a larger κ, which covers the rounding of powers and sums.
 */
const CAUTION = 2 ** -46;
/** Past this radius, r² overflows. */
const LARGEST_RADIUS = 1e150;

const OFF_SIMPLEX = "The theorem needs prices that add up to 1, so it needs the default numeraire.";
const IN_MONEY =
  "The theorem needs prices that add up to 1, and a Fisher market's are in money. Give a numeraire " +
  "with 1 of each good.";
const NO_UNIT =
  "A good that the numeraire lacks can have any price, so rounding to whole consumers can cost any " +
  'sum. Give a numeraire with some of each good, such as "total".';

export interface KappaBoundOptions {
  epsilon: number;
  /**
   * The unit of ε, as for `testAllocation`. The paper's theorem needs one of each good, and the
   * rounding bound needs some of each.
   */
  numeraire?: Numeraire | undefined;
}

/** An allocation that no coalition of `kappa` or fewer blocks is ε-Walrasian. */
export interface Guarantee {
  applies: true;
  kappa: number;
  /** The copies of each type that the replica needs. */
  replicas: number;
  /** Whether equal bundles for the copies of a type follow from being in the κ-core. */
  equalTreatment: "implied" | "assumed";
}

export interface NoGuarantee {
  applies: false;
  /** The assumption that fails, and for whom. */
  reason: string;
}

export interface KappaBounds {
  /** Barman and Echenique's bound, with its constants and the radius on which α holds. */
  theorem: (Guarantee & { alpha: number; lambda: number; radius: number }) | NoGuarantee;
  /** ⌊hW/ε⌋ + 1, which is not in the paper, needs no curvature, and is usually far smaller. */
  rounding: Guarantee | NoGuarantee;
  /** Present if the bounds rest on the shape of a formula that is not proved. */
  shapeAssumed?: true;
}

/** How large the coalitions that enforce an ε-Walrasian allocation need to be, by two bounds. */
export function kappaBoundFor(economy: AnyEconomy, options: KappaBoundOptions): KappaBounds {
  const given = readObject(options ?? {}, "options", ["epsilon", "numeraire"]);
  const market = readMarket(economy);
  const epsilon = readNumber(given.epsilon, "options.epsilon", "positive");
  const numeraire = readNumeraire(market, given.numeraire);
  const bounds = boundsFor(market, numeraire, epsilon);
  return market.shapeAssumed ? { ...bounds, shapeAssumed: true } : bounds;
}

function boundsFor(given: Market, numeraire: number[], epsilon: number): KappaBounds {
  // The bounds are about preferences, so a formula may stand in the form that has the constants.
  const consumers = given.consumers.map(({ utility, ...consumer }) => ({
    ...consumer,
    utility: (utility as BuiltIn)[ADDITIVE]?.() ?? utility,
  }));
  const market = { ...given, consumers };
  const stats = newOracleStats(market);
  const oracles = consumers.map((_, i) => new Oracle(market, i, { stats }));

  // No allocation gives anyone more than the supply, so an oracle need only want more than that.
  const satiable = oracles.findIndex((oracle) =>
    oracle.utility.cap === undefined
      ? probeSatiation(oracle, market.supply, oracle.value(market.supply), true)
      : oracle.utility.cap < Infinity,
  );
  if (satiable >= 0) {
    const why =
      "can be satiated, and the bound needs more of all goods at once to be strictly better";
    return { theorem: fails(market, satiable, why), rounding: fails(market, satiable, why) };
  }
  const theorem = numeraire.every((amount) => amount === 1)
    ? theoremBound(market, oracles, epsilon)
    : refusal(market.money === undefined ? OFF_SIMPLEX : IN_MONEY);
  const rounding = numeraire.includes(0)
    ? refusal(NO_UNIT)
    : roundingBound(market, numeraire, epsilon);
  return { theorem, rounding };
}

function roundingBound({ consumers }: Market, numeraire: number[], epsilon: number): Guarantee {
  const worths = numeraire.map((unit, j) => {
    const amounts = Float64Array.from(consumers, ({ endowment }) => endowment[j]).sort();
    return sum(amounts.subarray(-numeraire.length)) / unit;
  });
  const ratio = (consumers.length * Math.max(...worths)) / epsilon;
  const kappa = Math.floor(ratio * (1 + (numeraire.length + 4) * Number.EPSILON)) + 1;
  return { applies: true, kappa, replicas: kappa, equalTreatment: "assumed" };
}

function theoremBound(market: Market, oracles: Oracle[], epsilon: number): KappaBounds["theorem"] {
  const { consumers, goods, supply } = market;
  const types = consumers.length;
  const moduli: ((radius: number) => number)[] = [];
  let lambda = 0;
  for (const [i, oracle] of oracles.entries()) {
    const { utility } = oracle;
    if (utility.lipschitz === undefined || !utility.strongConcavity) {
      return fails(market, i, whyUndeclared(oracle, supply));
    }
    // Dividing by the range scales the utility into [0, 1] on the allocations.
    const range = oracle.value(supply) - Math.min(0, oracle.value(scaled(supply, 0)));
    const lipschitz = readNumber(
      utility.lipschitz,
      `consumers[${i}].utility.lipschitz`,
      "positive",
    );
    if (!(range < Infinity)) return fails(market, i, "is unbounded, so it is not Lipschitz");
    lambda = Math.max(lambda, (lipschitz / range) * (1 + CAUTION));
    moduli.push((radius) => {
      const modulus = utility.strongConcavity?.(consumers[i].endowment, radius);
      if (typeof modulus === "number" && modulus >= 0 && modulus < Infinity) {
        return (modulus / range) * (1 - CAUTION);
      }
      const problem = `gave ${show(modulus)} as its strong concavity within radius ${radius}.`;
      throw new BadOracle(market, i, `${problem} Return a finite, non-negative number.`);
    });
    if (moduli[i](Math.min(...supply)) === 0) {
      return fails(
        market,
        i,
        "is not strongly concave: it is flat in some good, as with a zero weight",
      );
    }
  }

  const alphaAt = (radius: number) =>
    moduli.reduce((least, modulus) => Math.min(least, modulus(radius)), Infinity);
  const needed = (2 * epsilon * lambda * goods) / types + 2;
  // α only falls as the ball grows, so no radius below this guess can do.
  const guess = Math.sqrt(needed / alphaAt(0));
  const radius = findCrossing(
    (r) => alphaAt(r) * r * r - needed,
    guess,
    guess,
    LARGEST_RADIUS,
  ).above;
  if (!(radius < Infinity)) {
    const flattest = moduli.findIndex((modulus) => modulus(guess) === alphaAt(guess));
    const why = `is too flat for the paper's theorem, which needs it to curve more far from the endowment: no radius r up to ${LARGEST_RADIUS} has α·r² ≥ 2ελℓ/h + 2`;
    return fails(market, flattest, why);
  }
  const alpha = alphaAt(radius);
  const kappa = kappaBound({ epsilon, types, goods, alpha, lambda });
  const equalTreatment = kappa >= types ? "implied" : "assumed";
  return { applies: true, kappa, replicas: kappa, equalTreatment, alpha, lambda, radius };
}

/** Tells the built-in families apart by what they do, since nothing goes by their names. */
function whyUndeclared(oracle: Oracle, supply: number[]): string {
  const { utility } = oracle;
  if (utility.leastSlope !== undefined) return "is piecewise linear, so it is not strongly concave";
  if (utility.shapeProved !== undefined) {
    return "is not a sum of smooth one-good terms with bounded slopes, such as sqrt(1 + x), so λ and α cannot be derived";
  }
  if (utility.cheapest) {
    const [once, twice] = [1, 2].map((multiple) => oracle.value(scaled(supply, multiple)));
    if (twice === once || Math.abs(twice / once - 2) < 1e-9) {
      return "is homogeneous of degree 1, so it is linear along rays and not strongly concave";
    }
    if (Array.from(utility.gradient?.(scaled(supply, 0)) ?? []).includes(Infinity)) {
      return "is infinitely steep at zero, so it is not Lipschitz; a positive shift would make it so";
    }
  }
  return "is not declared Lipschitz and strongly concave; give it lipschitz and strongConcavity";
}

function fails(market: Market, consumer: number, why: string): NoGuarantee {
  return refusal(`The utility of ${consumerLabel(market, consumer)} ${why}.`);
}

function refusal(reason: string): NoGuarantee {
  return { applies: false, reason };
}

import { InputError } from "../input/error.js";
import { Fraction } from "./fraction.js";
import {
  type Agent,
  type ExactAllocation,
  type ExactCheckOptions,
  type ExactEconomy,
  type ExactVector,
  readExactVector,
  readInstance,
} from "./instance.js";
import {
  CERTIFICATE_DIGITS,
  compare,
  type Integers,
  integerDot,
  minus,
  published,
  type Ratio,
  times,
  toIntegers,
  whole,
  worth,
} from "./rational.js";

export interface ExactPriceCheck {
  /** The prices make the allocation ε-Walrasian for every ε above this, and for none below. */
  epsilon: Fraction;
  /** Whether they do so at this very ε. */
  attained: boolean;
  consumers: { budgetGap: Fraction; saving: Fraction; satiated: boolean }[];
}

/** One consumer's position, at prices in whole numbers. */
interface Position {
  /** Spending less income. */
  overspend: Ratio;
  saving: Ratio;
  cheapest: Integers;
  /** The least ε that this consumer allows. */
  epsilon: Ratio;
}

/** How good given prices are, exactly. They may be at any scale. */
export function checkPricesExact(
  economy: ExactEconomy,
  allocation: ExactAllocation,
  prices: ExactVector,
  options?: ExactCheckOptions,
): ExactPriceCheck {
  const { agents, numeraire } = readInstance(economy, allocation, options);
  const { numerators } = toIntegers(
    readExactVector(prices, "prices", numeraire.length, CERTIFICATE_DIGITS),
  );
  const unit = worth(numerators, toIntegers(numeraire));
  if (unit.numerator === 0n)
    throw new InputError("out-of-range", "prices", "are all 0. Make one positive.");
  const inUnits = ({ numerator, denominator }: Ratio) =>
    published({
      numerator: numerator * unit.denominator,
      denominator: denominator * unit.numerator,
    });

  const positions = agents.map((agent) => positionOf(agent, numerators, agents.length));
  const epsilon = positions.map((position) => position.epsilon).reduce(larger);
  return {
    epsilon: inUnits(epsilon),
    attained: !findFreeRider(agents, numerators, epsilon),
    consumers: positions.map(({ overspend, saving }, i) => ({
      budgetGap: inUnits(magnitude(overspend)),
      saving: inUnits(saving),
      satiated: agents[i].satiated,
    })),
  };
}

export function positionOf(agent: Agent, prices: bigint[], count: number): Position {
  const cheapest = cheapestBundle(agent, prices);
  const overspend = worth(prices, agent.net);
  const saving = minus(worth(prices, agent.owned), worth(prices, cheapest));
  const gap = magnitude(overspend);
  const epsilon = agent.satiated ? gap : larger(gap, times(saving, BigInt(count)));
  return { overspend, saving, cheapest, epsilon };
}

/**
 * The proposal is not trusted. Amounts that meet the rows, multipliers under which no activity is
 * underpriced, and equal values for the two prove by weak duality that nothing is cheaper.
 */
export function cheapestBundle({ cover }: Agent, prices: bigint[]): Integers {
  const { amounts, multipliers, denominator } = cover.propose(prices);
  const underpricing = cover.goodOf.map((good) => -prices[good] * denominator);
  let bound = 0n;
  let proven = denominator > 0n && [...amounts, ...multipliers].every((entry) => entry >= 0n);
  for (const [k, { terms, need }] of cover.rows.entries()) {
    let met = 0n;
    for (const [activity, coefficient] of terms) {
      met += coefficient * amounts[activity];
      underpricing[activity] += coefficient * multipliers[k];
    }
    proven &&= met >= need * denominator;
    bound += multipliers[k] * need;
  }
  const numerators = prices.map(() => 0n);
  for (const [activity, good] of cover.goodOf.entries()) numerators[good] += amounts[activity];
  proven &&=
    underpricing.every((excess) => excess <= 0n) && integerDot(prices, numerators) === bound;
  if (!proven) throw new Error("A cheapest bundle failed its proof. This is a bug in edgeworth.");
  return { numerators, denominator };
}

/**
 * Anything strictly better than a bundle costs strictly more than the least that matches it, unless
 * that least is 0. So where savings are at most ε/h, the definition can fail only for a consumer
 * with an income of at least ε/h who can do strictly better on free goods alone.
 */
export function findFreeRider(agents: Agent[], prices: bigint[], epsilon: Ratio) {
  if (!prices.includes(0n)) return undefined;
  for (const [consumer, { cover, preferences, level, owned }] of agents.entries()) {
    if (compare(times(worth(prices, owned), BigInt(agents.length)), epsilon) < 0) continue;
    const helping = (amount: bigint) =>
      prices.map((price) => new Fraction(price === 0n ? amount : 0n));
    // Coefficients are whole numbers, so this much passes every row that can be passed at all.
    const plenty = cover.rows.reduce((all, { need }) => all + magnitude(whole(need)).numerator, 1n);
    if (preferences.value(helping(plenty)).lte(level)) continue;
    let amount = 1n;
    while (preferences.value(helping(amount)).lte(level)) amount *= 2n;
    return { consumer, bundle: helping(amount) };
  }
  return undefined;
}

function larger(a: Ratio, b: Ratio): Ratio {
  return compare(a, b) < 0 ? b : a;
}

function magnitude(ratio: Ratio): Ratio {
  return ratio.numerator < 0n ? times(ratio, -1n) : ratio;
}

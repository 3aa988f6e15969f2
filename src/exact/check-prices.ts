import { InputError } from "../input/error.js";
import { cheapestBundle } from "./cover.js";
import type { AnyExactEconomy, ExactAllocation } from "./economy.js";
import { Fraction } from "./fraction.js";
import {
  type Agent,
  type ExactCheckOptions,
  type ExactInstance,
  readInstance,
} from "./instance.js";
import { CERTIFICATE_DIGITS, type ExactVector, readExactVector } from "./numbers.js";
import {
  combine,
  compare,
  type Integers,
  larger,
  minus,
  productOf,
  published,
  type Ratio,
  ratioOf,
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

/**
 * How good given prices are, exactly. They may be at any scale, except in a Fisher market, where
 * they are in money. There, prices that do not value the supply at the sum of the budgets are
 * judged both as they stand and rescaled to that sum, and the worse of the two counts.
 */
export function checkPricesExact(
  economy: AnyExactEconomy,
  allocation: ExactAllocation,
  prices: ExactVector,
  options?: ExactCheckOptions,
): ExactPriceCheck {
  const instance = readInstance(economy, allocation, options);
  const { agents, numeraire, inMoney } = instance;
  const { numerators, denominator } = toIntegers(
    readExactVector(prices, "prices", numeraire.length, CERTIFICATE_DIGITS),
  );
  const unit = worth(numerators, toIntegers(numeraire));
  if (unit.numerator === 0n) {
    const problem = numerators.some((price) => price > 0n)
      ? "make the numeraire free, so it cannot be worth 1. Choose another numeraire."
      : "are all 0. Make one positive.";
    throw new InputError("out-of-range", "prices", problem);
  }

  const readings = [assess(instance, numerators, unit)];
  const money = whole(denominator);
  if (inMoney && compare(unit, money) !== 0) {
    const buyers = agents.map((agent) => withWealthScaled(agent, ratioOf(money, unit)));
    readings.unshift(assess({ ...instance, agents: buyers }, numerators, money));
  }
  const epsilon = readings.map((reading) => reading.epsilon).reduce(larger);
  return {
    epsilon: published(epsilon),
    attained: readings.every((reading) => reading.holdsAt(epsilon)),
    consumers: readings[0].accounts,
  };
}

/** Judges whole-number prices, at which one unit of ε is worth `unit`. */
function assess(instance: ExactInstance, prices: bigint[], unit: Ratio) {
  const { agents, leftover } = instance;
  const positions = agents.map((agent) => positionOf(instance, agent, prices));
  const wasted = worth(prices, toIntegers(leftover));
  return {
    epsilon: ratioOf(positions.map((position) => position.epsilon).reduce(larger, wasted), unit),
    holdsAt: (epsilon: Ratio) => !findFreeGain(instance, prices, productOf(epsilon, unit)),
    accounts: positions.map(({ overspend, saving }, i) => ({
      budgetGap: published(ratioOf(magnitude(overspend), unit)),
      saving: published(ratioOf(saving, unit)),
      satiated: agents[i].satiated,
    })),
  };
}

/** A budget does not rise with the level of prices, so the share of the supply that it buys falls. */
function withWealthScaled(agent: Agent, factor: Ratio): Agent {
  const owned = combine(agent.owned, factor, agent.owned, whole(0n));
  return { ...agent, owned, net: combine(toIntegers(agent.bundle), whole(1n), owned, whole(-1n)) };
}

export function positionOf(instance: ExactInstance, agent: Agent, prices: bigint[]): Position {
  const cheapest = cheapestBundle(agent.cover, prices, instance.deadline);
  const overspend = worth(prices, agent.net);
  const saving = minus(worth(prices, agent.owned), worth(prices, cheapest));
  const gap = magnitude(overspend);
  const epsilon = agent.satiated ? gap : larger(gap, times(saving, BigInt(instance.agents.length)));
  return { overspend, saving, cheapest, epsilon };
}

/**
 * Anything strictly better than a bundle costs strictly more than the least that matches it, unless
 * that least is 0. So where savings are at most ε/h, the definition can fail only for a consumer
 * with an income of at least ε/h who can do strictly better on free goods alone.
 */
export function findFreeGain(
  { agents, deadline }: ExactInstance,
  prices: bigint[],
  epsilon: Ratio,
) {
  if (!prices.includes(0n)) return undefined;
  const freeBundle = (amount: bigint) =>
    prices.map((price) => new Fraction(price === 0n ? amount : 0n));
  for (const [consumer, { preferences, level, owned }] of agents.entries()) {
    deadline.enforce();
    if (compare(times(worth(prices, owned), BigInt(agents.length)), epsilon) < 0) continue;
    if (preferences.cap((good) => prices[good] === 0n)?.lte(level)) continue;
    let amount = 1n;
    for (; preferences.value(freeBundle(amount)).lte(level); amount *= 2n) deadline.enforce();
    return { consumer, bundle: freeBundle(amount) };
  }
  return undefined;
}

function magnitude(ratio: Ratio): Ratio {
  return ratio.numerator < 0n ? times(ratio, -1n) : ratio;
}

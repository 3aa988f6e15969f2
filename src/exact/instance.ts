import { ROUNDING_GAP, remedyForGaps } from "../economy/allocation.js";
import { goodLabel } from "../economy/market.js";
import { emptyNumeraire, notANumeraire, numeraireGood } from "../economy/numeraire.js";
import { Deadline } from "../input/deadline.js";
import { InputError } from "../input/error.js";
import { isList, readFlag, readObject } from "../input/read.js";
import type { UtilityData } from "../json/schema.js";
import type { Cover, Preferences } from "./cover.js";
import {
  type AnyExactEconomy,
  type ExactAllocation,
  type ExactMarket,
  readExactMarket,
  sumOfRows,
} from "./economy.js";
import { Fraction } from "./fraction.js";
import { brief, type ExactVector, readExactVector } from "./numbers.js";
import { type Integers, toFloat, toIntegers } from "./rational.js";

/** A decimal is offered as a fraction if one with a far smaller denominator is this close to it. */
const NEAR_FRACTION = 1e-9;

/** The checkers take these too, so that one options object serves a test and its check. */
export const OPTIONS = [
  "epsilon",
  "numeraire",
  "freeDisposal",
  "timeLimitMs",
  "signal",
  "onProgress",
];

export interface ExactCheckOptions {
  /**
   * The bundle worth 1: `"total"`, a good's name, or an amount of each good. The default is one of
   * each good, or money in a Fisher market.
   */
  numeraire?: "total" | (string & {}) | ExactVector | undefined;
  /** Lets the allocation leave goods over. ε is then at least the value of what is left. */
  freeDisposal?: boolean | undefined;
}

/** A consumer with their allocated bundle. */
export interface Agent {
  /** The utility, as the floating-point search is to see it. */
  data: UtilityData<Fraction>;
  preferences: Preferences;
  endowment: Fraction[];
  bundle: Fraction[];
  level: Fraction;
  satiated: boolean;
  cover: Cover;
  /** The endowment, and the bundle less the endowment, in integers. */
  owned: Integers;
  net: Integers;
}

export interface ExactInstance {
  agents: Agent[];
  goodNames: string[] | undefined;
  numeraire: Fraction[];
  /** Whether the numeraire is a Fisher market's money, in which prices have a scale of their own. */
  inMoney: boolean;
  /** The supply less the allocation, which only free disposal lets be positive. */
  leftover: Fraction[];
  deadline: Deadline;
}

/** Whoever gives a `deadline` has to read and use the instance inside its `attempt`. */
export function readInstance(
  economy: AnyExactEconomy,
  allocation: ExactAllocation,
  options: ExactCheckOptions = {},
  deadline = new Deadline(),
): ExactInstance {
  const { numeraire, freeDisposal = false } = readObject(options, "options", OPTIONS);
  readFlag(freeDisposal, "options.freeDisposal");
  const market = readExactMarket(economy, allocation, deadline);
  const leftover = readLeftover(market, freeDisposal, deadline);

  const agents = market.consumers.map(({ data, preferences, admits, endowment }, i) => {
    deadline.enforce();
    const bundle = market.bundles[i];
    if (admits && !admits(bundle)) {
      const problem = `gives consumer ${i} less than subsistence, where their formula has no value.`;
      throw new InputError("out-of-range", `allocation[${i}]`, `${problem} Give them more.`);
    }
    const level = preferences.value(bundle);
    return {
      data,
      preferences,
      endowment,
      bundle,
      level,
      satiated: preferences.cap(() => true)?.equals(level) ?? false,
      cover: preferences.cover(level),
      owned: toIntegers(endowment),
      net: toIntegers(bundle.map((x, j) => x.sub(endowment[j]))),
    };
  });
  return {
    agents,
    goodNames: market.goodNames,
    numeraire: readNumeraire(market, numeraire),
    inMoney: market.money !== undefined && numeraire === undefined,
    leftover,
    deadline,
  };
}

function readNumeraire(market: ExactMarket, numeraire: ExactCheckOptions["numeraire"]): Fraction[] {
  const { supply, money } = market;
  if (numeraire === undefined) {
    return supply.map((total) => (money ? total.div(money) : new Fraction(1)));
  }
  if (numeraire === "total") return supply;
  if (typeof numeraire === "string") {
    const good = numeraireGood(market, numeraire);
    return supply.map((_, j) => new Fraction(j === good ? 1 : 0));
  }
  if (!isList(numeraire)) throw notANumeraire(numeraire);
  const bundle = readExactVector(numeraire, "options.numeraire", supply.length);
  if (bundle.every(({ n }) => n === 0n)) throw emptyNumeraire();
  return bundle;
}

function readLeftover(market: ExactMarket, freeDisposal: boolean, deadline: Deadline): Fraction[] {
  const { supply, bundles, consumers, money } = market;
  const totals = sumOfRows(bundles, deadline);
  const leftover = supply.map((total, j) => total.sub(totals[j]));
  const good = leftover.findIndex((left) => (freeDisposal ? left.lt(0) : left.n > 0n));
  if (good < 0) return leftover;

  const amounts = [...bundles, ...(money ? [supply] : consumers.map(({ endowment }) => endowment))];
  const gaps = leftover.map((left, j) => -toFloat(left.div(supply[j])));
  throw new InputError(
    "unbalanced",
    "allocation",
    `hands out ${brief(totals[good])} of ${goodLabel(market, good)}, but ` +
      `${money ? "the supply is" : "the consumers own"} ${brief(supply[good])}. ` +
      (gaps.every((gap) => Math.abs(gap) <= ROUNDING_GAP)
        ? remedyForRounding(amounts.map((row) => row[good]))
        : remedyForGaps(gaps)),
  );
}

/** Names the first amount that looks like a fraction cut short. */
function remedyForRounding(amounts: Fraction[]): string {
  for (const amount of amounts) {
    const simple = amount.simplify(NEAR_FRACTION);
    if (simple.n > 0n && (100n * simple.d) ** 2n < amount.d) {
      return `It must add up exactly: write "${simple.toFraction()}" for ${amount.toString(40)}, and so on.`;
    }
  }
  return 'It must add up exactly: write fractions such as "1/3", or use rebalanceExact, or --rebalance with the command. If goods are really left over, set freeDisposal: true or use --free-disposal.';
}

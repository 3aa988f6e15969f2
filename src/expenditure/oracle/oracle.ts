import { consumerLabel, type Market } from "../../economy/market.js";
import { InputError } from "../../input/error.js";
import { isList } from "../../input/read.js";
import { show, showPoint } from "../../input/text.js";
import { dot, toArray, type Vector } from "../../numeric/vector.js";
import type { Utility } from "../../utilities/utility.js";
import { differenceGradient } from "./differences.js";
import { firstStairs, noiseAbove, noiseAt } from "./noise.js";

/**
 * A marginal utility below zero by this share of the bundle's worth is rounding, and counts as 0.
 */
const NEGATIVE_ROUNDING = 1e-10;

/** Two costs that should agree and differ by more than this share show a faulty utility. */
export const COST_DOUBT = 1e-6;

/** This share of the average endowment stands in for nothing, where x·y/(x + y) would be NaN. */
export const NEXT_TO_NOTHING = 1e-30;

/** Values below this have begun to lose digits to underflow. */
export const UNDERFLOW = 1e-290;

/** What was asked of the utilities that have no closed form. */
export interface OracleStats {
  valueCalls: number;
  gradientCalls: number;
  /** Whether some utility gave no gradient, so that the answer rests on finite differences. */
  finiteDifferences: boolean;
}

export function newOracleStats(): OracleStats {
  return { valueCalls: 0, gradientCalls: 0, finiteDifferences: false };
}

/** A utility's value and gradient at one bundle. */
export interface Sample {
  bundle: number[];
  value: number;
  gradient: number[];
  /** How far differencing may have overstated gradient·bundle. */
  excess?: number;
}

/** The error for a utility whose answers cannot be right. */
export function badOracle(market: Market, consumer: number, problem: string): InputError {
  const message = `the utility of ${consumerLabel(market, consumer)} ${problem}`;
  return new InputError("bad-oracle", `consumers[${consumer}].utility`, message);
}

/** The same for two of its answers that cannot both be right. */
export function contradiction(market: Market, consumer: number, answers: string): InputError {
  return badOracle(
    market,
    consumer,
    `contradicts itself: ${answers}. Check its shape and formulas.`,
  );
}

/** One consumer's `value` and `gradient`, with every call counted and every answer checked. */
export class Oracle {
  readonly utility: Utility;
  readonly market: Market;
  /** The rounding in the values, at the first sample and above any small amounts since. */
  noise?: number;
  /** The least amount of each good at a sample so far. */
  private least?: number[];
  private readonly consumer: number;
  private readonly stats: OracleStats;

  constructor(market: Market, consumer: number, stats: OracleStats) {
    this.utility = market.consumers[consumer].utility;
    this.market = market;
    this.consumer = consumer;
    this.stats = stats;
  }

  /** The average endowment: a positive bundle of the economy's own scale. */
  typical(): number[] {
    return this.market.supply.map((supply) => supply / this.market.consumers.length);
  }

  /** Records that an answer will rest on differences, if this utility has no gradient. */
  noteDifferences(): void {
    if (!this.utility.gradient) this.stats.finiteDifferences = true;
  }

  value(bundle: Vector): number {
    this.stats.valueCalls++;
    const value = this.utility.value(bundle);
    if (typeof value === "number" && !Number.isNaN(value)) return value;
    throw this.error(
      `returned ${show(value)} at ${this.place(bundle)}. Return a finite number, or -Infinity outside its domain.`,
    );
  }

  /**
   * The gradient at a positive bundle of known value. Without one from the user it is differenced,
   * and beside a kink that takes a bundle slightly below the given one.
   */
  sample(bundle: number[], value: number): Sample {
    const valueAt = (at: number[]) => this.value(at);
    if (this.utility.gradient) {
      this.noise ??= noiseAt(valueAt, bundle);
      return { bundle, value, gradient: this.gradient(bundle) };
    }

    // A difference magnifies any rounding that is missed, and each piece rounds in its own way.
    const here = noiseAt(valueAt, bundle);
    const typical = this.typical();
    const { least = typical } = this;
    this.noise = Math.max(
      this.noise ?? here,
      ...noiseAbove(valueAt, bundle, value, typical, least),
    );
    this.least = bundle.map((x, j) => Math.min(x, least[j]));
    const noise = Math.max(this.noise, here, ...firstStairs(valueAt, bundle, value, typical));
    const sample = differenceGradient(valueAt, bundle, value, noise);
    this.checkRising(sample.bundle, sample.gradient);
    return sample;
  }

  gradient(bundle: number[]): number[] {
    if (!this.utility.gradient) return this.sample(bundle, this.value(bundle)).gradient;
    this.stats.gradientCalls++;
    const answer = this.utility.gradient(bundle);
    const wrong = (what: string) =>
      this.error(
        `returned ${what} as its gradient at ${this.place(bundle)}. Return ${bundle.length} numbers.`,
      );
    if (!isList(answer)) throw wrong(show(answer));
    if (answer.length !== bundle.length) throw wrong(`a list of length ${answer.length}`);
    for (let j = 0; j < bundle.length; j++) {
      if (typeof answer[j] !== "number" || Number.isNaN(answer[j])) {
        throw wrong(`a list with ${show(answer[j])} in place ${j}`);
      }
    }
    const gradient = toArray(answer);
    this.checkRising(bundle, gradient);
    return gradient;
  }

  /** The same utility over the goods for which `held` is undefined, with the others held fixed. */
  holding(held: (number | undefined)[]): Oracle {
    return new HeldOracle(this.market, this.consumer, this.stats, held);
  }

  error(problem: string): InputError {
    return badOracle(this.market, this.consumer, problem);
  }

  place(bundle: Vector): string {
    return showPoint(bundle);
  }

  private checkRising(bundle: number[], gradient: number[]): void {
    for (let j = 0; j < gradient.length; j++) {
      if (!(gradient[j] < 0)) continue;
      if (!(-gradient[j] * bundle[j] <= NEGATIVE_ROUNDING * dot(gradient, bundle))) {
        throw this.error(
          `is not monotone: at ${this.place(bundle)} its slope in good ${j} is ${gradient[j]}. ` +
            "More of a good must never be worse. Hold it flat past its peak.",
        );
      }
      gradient[j] = 0;
    }
  }
}

class HeldOracle extends Oracle {
  private readonly whole: Oracle;
  private readonly held: (number | undefined)[];

  constructor(market: Market, consumer: number, stats: OracleStats, held: (number | undefined)[]) {
    super(market, consumer, stats);
    this.whole = new Oracle(market, consumer, stats);
    this.held = held;
  }

  override typical(): number[] {
    return this.narrow(this.whole.typical());
  }

  override value(bundle: Vector): number {
    return this.whole.value(this.widen(bundle));
  }

  override gradient(bundle: number[]): number[] {
    if (!this.utility.gradient) return super.gradient(bundle);
    return this.narrow(this.whole.gradient(this.widen(bundle)));
  }

  override place(bundle: Vector): string {
    return showPoint(this.widen(bundle));
  }

  private widen(bundle: Vector): number[] {
    let next = 0;
    return this.held.map((amount) => amount ?? bundle[next++]);
  }

  private narrow(vector: number[]): number[] {
    return vector.filter((_, j) => this.held[j] === undefined);
  }
}

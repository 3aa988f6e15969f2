import { consumerLabel, goodLabel, type Market } from "../../economy/market.js";
import type { Deadline } from "../../input/deadline.js";
import { InputError } from "../../input/error.js";
import { isList } from "../../input/read.js";
import { show, showPoint } from "../../input/text.js";
import { dot, toArray, type Vector } from "../../numeric/vector.js";
import { narrow, restrict, widen } from "../../utilities/restriction.js";
import type { Held, Utility } from "../../utilities/utility.js";
import { differenceGradient } from "./differences.js";
import { firstStairs, noiseAbove, noiseAt } from "./noise.js";
import type { Sample } from "./sample.js";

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
  /** Present if the shape of some formula could not be proved, so that the answer assumes it. */
  shapeAssumed?: true;
}

/** What a search hands down to each consumer's own problem: where to count, and when to stop. */
export interface Work {
  readonly stats: OracleStats;
  readonly deadline?: Deadline | undefined;
}

export function newOracleStats(market: Market): OracleStats {
  return { valueCalls: 0, gradientCalls: 0, finiteDifferences: false, ...assumptionsOf(market) };
}

/** The field by which a result says that it rests on a shape that is not proved. */
export function assumptionsOf({ shapeAssumed }: Market): { shapeAssumed?: true } {
  return shapeAssumed ? { shapeAssumed } : {};
}

/** The error for a utility whose answers cannot be right. */
export class BadOracle extends InputError {
  /** What the utility did, without whose it is. */
  readonly fault: string;

  constructor(market: Market, consumer: number, fault: string) {
    const problem = `the utility of ${consumerLabel(market, consumer)} ${fault}`;
    super("bad-oracle", `consumers[${consumer}].utility`, problem);
    this.fault = fault;
  }
}

/** The same for two of its answers that cannot both be right. */
export function contradiction(market: Market, consumer: number, answers: string): InputError {
  return new BadOracle(
    market,
    consumer,
    `contradicts itself: ${answers}. Check that it has the shape that it declares, and that its functions agree with each other.`,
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
  private readonly work: Work;
  private readonly held: Held | undefined;

  /** With `held`, it is the utility of the other goods alone. */
  constructor(market: Market, consumer: number, work: Work, held?: Held) {
    const { utility } = market.consumers[consumer];
    this.utility = held ? restrict(utility, held) : utility;
    this.market = market;
    this.consumer = consumer;
    this.work = work;
    this.held = held;
  }

  /** The average endowment: a positive bundle of the economy's own scale. */
  typical(): number[] {
    const { supply, consumers } = this.market;
    return (this.held ? narrow(supply, this.held) : supply).map(
      (total) => total / consumers.length,
    );
  }

  /** Records that an answer will rest on differences, if this utility has no gradient. */
  noteDifferences(): void {
    if (!this.utility.gradient) this.work.stats.finiteDifferences = true;
  }

  value(bundle: Vector): number {
    this.work.deadline?.enforce();
    this.work.stats.valueCalls++;
    const value = this.utility.value(bundle);
    if (typeof value === "number" && !Number.isNaN(value)) return value;
    throw this.error(
      `returned ${show(value)} at ${this.place(bundle)}. It gets the bundle as one list, and must return a finite number, or -Infinity outside its domain.`,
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
    this.work.deadline?.enforce();
    this.work.stats.gradientCalls++;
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

  /** The same utility, with some of its goods fixed. */
  holding(held: Held): Oracle {
    let next = 0;
    const all = this.held?.map((amount) => amount ?? held[next++]) ?? held;
    return new Oracle(this.market, this.consumer, this.work, all);
  }

  error(problem: string): InputError {
    return new BadOracle(this.market, this.consumer, problem);
  }

  place(bundle: Vector): string {
    return showPoint(this.held ? widen(bundle, this.held) : bundle);
  }

  private checkRising(bundle: number[], gradient: number[]): void {
    for (let j = 0; j < gradient.length; j++) {
      if (!(gradient[j] < 0)) continue;
      if (!(-gradient[j] * bundle[j] <= NEGATIVE_ROUNDING * dot(gradient, bundle))) {
        throw this.error(
          `is not monotone: at ${this.place(bundle)} its slope in ${goodLabel(this.market, j)} is ${gradient[j]}. ` +
            "More of a good must never be worse. If it has a peak, hold it flat past the peak.",
        );
      }
      gradient[j] = 0;
    }
  }
}

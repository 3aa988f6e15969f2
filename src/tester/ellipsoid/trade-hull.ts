import type { Unfinished } from "../../ellipsoid/search.js";
import type { ConvexSet } from "../../ellipsoid/set.js";
import type { Instance } from "../../expenditure/instance.js";
import { convexHull, decompose, type HullOptions } from "../../hull/index.js";
import { type Mixture, normalized } from "../../numeric/tangent.js";
import { axis, dot, plus, scaled } from "../../numeric/vector.js";
import type { Term } from "../terms.js";
import { paperRadius } from "./radius.js";
import { TradeSeparator } from "./trade-separator.js";

/** γ and Λ can be astronomical, which costs digits. No first ball is more times `leastRadius`. */
const LARGEST_START = 1000;
const GROWTH = 16;
/** In a ball this many times larger than the first, the consumer's own trades would be rounding. */
const MOST_GROWTH = 1e12;

/** Where a target stands, with the certificate that shows it. */
type Placement = { iterations: number } & (
  | { status: "inside"; mixture: Mixture<Term> }
  | { status: "outside"; prices: number[]; epsilon: number }
  | { status: "empty" | Unfinished }
);

/** The most of each good that any one consumer owns or is allocated. */
function largestHoldings({ market, allocation }: Instance): number[] {
  return market.supply.map((_, j) =>
    market.consumers.reduce(
      (most, { endowment }, i) => Math.max(most, endowment[j], allocation[i][j]),
      0,
    ),
  );
}

/** An upper bound on the smallest ε that takes no search: all the price on one scarce good. */
export function scarcityBound(instance: Instance): number {
  const worths = largestHoldings(instance).map((amount, j) => amount / instance.numeraire[j]);
  return instance.market.consumers.length * Math.min(...worths);
}

/**
 * The convex hull of the bounded trade sets. Each good is counted in average endowments, so that
 * one tolerance suits goods of any scale.
 */
export class TradeHull {
  private readonly instance: Instance;
  private readonly units: number[];
  /** The point −δ·d of the paper's question, for the numeraire d. */
  private readonly target: number[];
  private readonly sets: { separator: TradeSeparator; radius: number }[] = [];
  /** The terms that are single points: the goods left over, and budget gaps where they count. */
  private readonly fixedTerms: Term[] = [];
  private growth = 1;

  constructor(instance: Instance, epsilon: number) {
    const { market, numeraire, leftover } = instance;
    const { consumers, supply } = market;
    const count = consumers.length;
    const units = scaled(supply, 1 / count);
    this.instance = instance;
    this.units = units;

    const largest = largestHoldings(instance);
    // Nobody can give up more than they have, so a target further out would only cost digits.
    this.target = units.map(
      (unit, j) => -Math.min((epsilon / count) * numeraire[j], 4 * largest[j]) / unit,
    );

    const separators = Array.from(consumers, (_, i) => new TradeSeparator(instance, i, units));
    for (const separator of separators) {
      const { consumer, leastRadius } = separator;
      if (instance.contour(consumer).satiated) continue;
      const paper = (paperRadius(instance, consumer, epsilon)?.radius ?? 0) / Math.min(...units);
      const radius = Math.max(leastRadius, Math.min(paper, LARGEST_START * leastRadius));
      this.sets.push({ separator, radius });
    }
    if (leftover) this.fixedTerms.push({ leftover: true });
    // A satiated consumer has no trade set, and then budget gaps no longer follow from the rest.
    if (this.sets.length === count) return;
    for (const { consumer } of separators) {
      this.fixedTerms.push({ consumer, sign: 1 }, { consumer, sign: -1 });
    }
  }

  /** Enlarges every ball, unless they are as large as they can usefully be. */
  grow(): boolean {
    this.growth *= GROWTH;
    return this.growth <= MOST_GROWTH;
  }

  /** Asks whether some point of the hull is at or below the target plus `shift` in every good. */
  place(shift: number, options: HullOptions): Placement {
    const point = this.target.map((entry) => entry + shift);
    const n = point.length;
    const count = this.instance.market.consumers.length;
    const parts: (ConvexSet | number[])[] = [
      ...this.sets.map(({ separator, radius }) => ({
        center: scaled(point, 0),
        radius: radius * this.growth,
        separate: (trade: number[]) => separator.separate(trade),
      })),
      ...this.fixedTerms.map((term) =>
        this.slopeOf(term).map((amount, j) => -amount / (count * this.units[j])),
      ),
      // The balls cut off the sets' upward reach. A point above the target along each axis gives
      // it back: leftovers can be thrown away, and every price comes out positive.
      ...point.map((_, j) => plus(point, axis(n, j))),
    ];
    const found = decompose(convexHull(parts), point, options);
    const { iterations } = found;

    if (found.status === "inside") {
      const mixture = found.terms.flatMap(({ part, weight, point }) => {
        const source = this.termOf(part, point);
        return source ? [{ weight, tangent: { slope: this.slopeOf(source), source } }] : [];
      });
      return { status: "inside", mixture: normalized(mixture), iterations };
    }
    if (found.status !== "outside") return found;

    const { normal, offset } = found.cut;
    const rates = normal.map((entry, j) => Math.max(-entry, Number.EPSILON) / this.units[j]);
    const worth = dot(rates, this.instance.numeraire);
    const epsilon = (count * offset) / worth;
    return { status: "outside", prices: scaled(rates, 1 / worth), epsilon, iterations };
  }

  private termOf(part: number, point: number[]): Term | undefined {
    if (part >= this.sets.length) return this.fixedTerms[part - this.sets.length];
    const { separator } = this.sets[part];
    return { consumer: separator.consumer, bundle: separator.bundleAfter(point) };
  }

  /** What a term adds to the goods that a witness frees, for each unit of weight. */
  private slopeOf(term: Term): number[] {
    const { market, allocation, leftover = [] } = this.instance;
    if ("leftover" in term) return leftover;
    const owned = market.consumers[term.consumer].endowment;
    if ("bundle" in term) return scaled(plus(owned, term.bundle, -1), market.consumers.length);
    return scaled(plus(allocation[term.consumer], owned, -1), term.sign);
  }
}

import type { Unfinished } from "../../ellipsoid/search.js";
import type { ConvexSet } from "../../ellipsoid/set.js";
import type { Instance } from "../../expenditure/instance.js";
import { ball, convexHull, decompose, type HullOptions } from "../../hull/index.js";
import type { Mixture } from "../../numeric/tangent.js";
import { normalized } from "../../numeric/tangent.js";
import { axis, dot, plus, scaled } from "../../numeric/vector.js";
import type { ConsumerTerm } from "../terms.js";
import { paperRadius } from "./radius.js";
import { Trader } from "./trader.js";

/** γ and Λ can be astronomical, which costs digits. No first ball is more times `roomyRadius`. */
const LARGEST_START = 1000;
const GROWTH = 16;
/** In a ball this many times larger than the first, the consumer's own trades would be rounding. */
const MOST_GROWTH = 1e12;

/** Where a target stands, with the certificate that shows it. */
type Placement = { iterations: number } & (
  | { status: "inside"; mixture: Mixture<ConsumerTerm> }
  | { status: "outside"; prices: number[]; epsilon: number }
  | { status: "empty" | Unfinished }
);

/**
 * The convex hull of the bounded trade sets. Each good is counted in average endowments, so that
 * one tolerance suits goods of any scale.
 */
export class TradeHull {
  /** An upper bound on the smallest ε that takes no search: all the price on one scarce good. */
  readonly ceiling: number;

  private readonly instance: Instance;
  private readonly units: number[];
  /** The point −δ·d of the paper's question, for the numeraire d. */
  private readonly target: number[];
  private readonly sets: { trader: Trader; radius: number }[] = [];
  /** A satiated consumer has no trade set, and then budget gaps no longer follow from the rest. */
  private readonly gaps: { consumer: number; sign: number; point: number[] }[] = [];
  private growth = 1;

  constructor(instance: Instance, epsilon: number) {
    const { market, numeraire, allocation } = instance;
    const { consumers, supply } = market;
    const count = consumers.length;
    const units = scaled(supply, 1 / count);
    this.instance = instance;
    this.units = units;

    const largest = units.map((_, j) =>
      consumers.reduce(
        (most, { endowment }, i) => Math.max(most, endowment[j], allocation[i][j]),
        0,
      ),
    );
    this.ceiling = count * Math.min(...largest.map((amount, j) => amount / numeraire[j]));
    // Nobody can give up more than they have, so a target further out would only cost digits.
    this.target = units.map(
      (unit, j) => -Math.min((epsilon / count) * numeraire[j], 4 * largest[j]) / unit,
    );

    const traders = Array.from(consumers, (_, i) => new Trader(instance, i, units));
    for (const trader of traders) {
      const { consumer, roomyRadius } = trader;
      if (instance.contour(consumer).satiated) continue;
      const paper = (paperRadius(instance, consumer, epsilon)?.radius ?? 0) / Math.min(...units);
      const radius = Math.max(roomyRadius, Math.min(paper, LARGEST_START * roomyRadius));
      this.sets.push({ trader, radius });
    }
    if (this.sets.length === count) return;
    for (const { consumer, trade } of traders) {
      for (const sign of [1, -1])
        this.gaps.push({ consumer, sign, point: scaled(trade, -sign / count) });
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
    const dotAt = (center: number[]) => ball({ center, radius: 0 });
    const parts: ConvexSet[] = [
      ...this.sets.map(({ trader, radius }) => ({
        center: scaled(point, 0),
        radius: radius * this.growth,
        separate: (trade: number[]) => trader.separate(trade),
      })),
      ...this.gaps.map((gap) => dotAt(gap.point)),
      // The balls cut off the sets' upward reach. A point above the target along each axis gives
      // it back: leftovers can be thrown away, and every price comes out positive.
      ...point.map((_, j) => dotAt(plus(point, axis(n, j)))),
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
    const epsilon = (this.instance.market.consumers.length * offset) / worth;
    return { status: "outside", prices: scaled(rates, 1 / worth), epsilon, iterations };
  }

  private termOf(part: number, point: number[]): ConsumerTerm | undefined {
    if (part >= this.sets.length) return this.gaps[part - this.sets.length];
    const { trader } = this.sets[part];
    return { consumer: trader.consumer, bundle: trader.bundleAfter(point) };
  }

  /** What a term adds to the witness's leftover, for each unit of weight. */
  private slopeOf(term: ConsumerTerm): number[] {
    const { market, allocation } = this.instance;
    const owned = market.consumers[term.consumer].endowment;
    if ("bundle" in term) return scaled(plus(owned, term.bundle, -1), market.consumers.length);
    return scaled(plus(allocation[term.consumer], owned, -1), term.sign);
  }
}

import type { Allocation } from "../../economy/economy.js";
import type { Market } from "../../economy/market.js";
import { findEquilibria } from "../../equilibrium/index.js";
import type { Instance } from "../../expenditure/instance.js";
import type { Deadline } from "../../input/deadline.js";
import { dot, scaled, type Vector } from "../../numeric/vector.js";
import { search } from "../../tester/search.js";
import { withoutTraces } from "../../tester/traces.js";
import { between, distance, type Point } from "../drawing/geometry.js";
import { Contract, lensAt } from "./contract.js";
import { lineThrough, offerCurve } from "./offer.js";
import { priceRanges } from "./price-tests.js";
import { walrasianRegion } from "./region.js";
import { withCheckedShapes } from "./shape.js";
import { gainFromTrade, Side } from "./side.js";
import { lastHolding } from "./trace.js";
import type { Band, BoxData, BoxEquilibrium } from "./types.js";

/** An equilibrium is found to within this share of the box. */
const SOLVED = 1e-8;
/** Within that, smooth curves touch along about its root. A longer contact is a true segment. */
const SHORTEST_SEGMENT = 0.02;

type Layer<Name extends keyof BoxData> = NonNullable<BoxData[Name]>;

/**
 * Computes the layers of one economy's box. They are found in the unit box, and returned in amounts
 * of the goods. The constructor, which refuses a faulty utility, and any method may
 * leave for the deadline's `attempt`.
 */
export class BoxGeometry {
  private readonly market: Market;
  private readonly numeraire: number[];
  private readonly deadline: Deadline;
  private readonly sides: Side[];
  private readonly contract: Contract;
  private readonly endowment: Point;
  /** The slices of the contract curve at which both consumers subsist. */
  private readonly feasible: [number, number];
  private found: { allocation: number[][]; prices: number[] }[] | undefined;

  constructor(market: Market, numeraire: number[], deadline: Deadline) {
    this.market = withCheckedShapes(market, deadline);
    this.numeraire = numeraire;
    this.deadline = deadline;
    this.sides = [0, 1].map((consumer) => new Side(this.market, consumer, deadline));
    this.contract = new Contract(this.sides);
    this.endowment = this.sides[0].pointOf(market.consumers[0].endowment);
    this.feasible = this.contract.whole();
  }

  indifferenceCurves(allocation: Allocation | undefined): Layer<"indifferenceCurves"> {
    const endowment = this.market.consumers.map((consumer) => consumer.endowment);
    const curves = (through: "endowment" | "allocation", bundles: Allocation) =>
      this.curvesThrough(bundles)
        .map((points, consumer) => ({ consumer, through, points }))
        .filter(({ consumer }) => this.sides[consumer].subsistsOn(bundles[consumer]));
    return [
      ...curves("endowment", endowment),
      ...(allocation ? curves("allocation", allocation) : []),
    ];
  }

  lens(): Band {
    const { sides, contract, endowment } = this;
    const levels = this.reservationLevels();
    const isInside = sides.every((side, i) => side.reaches(endowment, levels[i]));
    const start = isInside ? endowment : contract.middle(contract.range(levels)[0]);
    return this.inGoods(lensAt(sides, start, levels));
  }

  contractCurve(): Band {
    return this.inGoods(this.contract.between(...this.feasible));
  }

  core(): Band {
    return this.inGoods(this.contract.between(...this.contract.range(this.reservationLevels())));
  }

  kappaCore(kappa: number): Layer<"kappaCore"> {
    const bands = this.contract.unblocked(this.contract.range(this.reservationLevels()), kappa);
    return { kappa, bands: bands.map((band) => this.inGoods(band)) };
  }

  budgetLine(prices: number[]): Layer<"budgetLine"> {
    return { prices, points: this.inAmounts(this.lineAt(prices)) };
  }

  /** The budget line at the prices that certify an allocation's smallest ε. */
  supportingLine(instance: Instance): Layer<"budgetLine"> {
    const { prices } = search(instance, {});
    this.deadline.enforce();
    return { ...this.budgetLine(prices), isBest: true };
  }

  equilibria(wanted: { budgetLine?: boolean; indifferenceCurves?: boolean }): BoxEquilibrium[] {
    return this.solutions().map(({ allocation, prices }, _, all) => ({
      point: [allocation[0][0], allocation[0][1]],
      // A numeraire that is free at an equilibrium cannot be worth 1 there.
      prices: scaled(prices, 1 / (dot(prices, this.numeraire) || prices[0] + prices[1])),
      ...this.segmentThrough(this.sides[0].pointOf(allocation[0]), prices),
      ...(wanted.budgetLine && { budgetLine: this.budgetLine(prices).points }),
      ...(wanted.indifferenceCurves &&
        all.length === 1 && { indifferenceCurves: this.curvesThrough(allocation) }),
    }));
  }

  offerCurves(): Layer<"offerCurves"> {
    return this.sides.flatMap((side) =>
      offerCurve(side, this.endowment).map((piece) => ({
        consumer: side.consumer,
        points: this.inAmounts(piece),
      })),
    );
  }

  walrasianRegion(epsilon: number): Layer<"walrasianRegion"> {
    const { sides, numeraire, market } = this;
    // However small the region is, it holds the equilibria.
    const found = this.solutions();
    const weights = found.map(({ prices }) => prices[0] * market.supply[0]);
    const points = found.map(({ allocation }) => sides[0].pointOf(allocation[0]));
    const polygons = walrasianRegion(
      sides,
      priceRanges(sides, numeraire, epsilon, weights),
      points,
    );
    return {
      epsilon,
      polygons: polygons.map((rings) => rings.map((ring) => this.inAmounts(ring))),
    };
  }

  /** The equilibria, found once. Their prices value all the goods at 1. */
  private solutions() {
    const { deadline } = this;
    const signal = {
      get aborted() {
        return deadline.reached() !== undefined;
      },
    };
    const { consumers, supply } = this.market;
    if (!this.found) {
      const { equilibria } = findEquilibria({ consumers }, { numeraire: "total", signal });
      deadline.enforce();
      this.found = equilibria.map(({ allocation, prices }) => ({
        allocation,
        prices: withoutTraces(prices, supply),
      }));
    }
    return this.found;
  }

  private lineAt(prices: number[]): Point[] {
    const { supply } = this.market;
    const shown = withoutTraces(prices, supply);
    return lineThrough(
      this.endowment,
      shown.map((price, j) => (price * supply[j]) / dot(shown, supply)),
    );
  }

  /** Any point of an equilibrium's budget line at which both do as well is an equilibrium too. */
  private segmentThrough(point: Point, prices: number[]): Pick<BoxEquilibrium, "segment"> {
    const levels = this.sides.map((side) => side.levelAt(point));
    const isAsGood = (other: Point) =>
      this.sides.every((side, i) => side.reaches(side.plus(other, SOLVED, SOLVED), levels[i]));
    const [from, to] = this.lineAt(prices).map((end) =>
      between(
        point,
        end,
        lastHolding((share) => isAsGood(between(point, end, share)), 0, 1),
      ),
    );
    const isFlat = (share: number) => gainFromTrade(this.sides, between(from, to, share)) === 0;
    const isSegment = distance(from, to) > SHORTEST_SEGMENT && [1 / 3, 2 / 3].every(isFlat);
    return isSegment ? { segment: this.inAmounts([from, to]) } : {};
  }

  /** What each consumer can have without trade, or subsistence if that is more. */
  private reservationLevels(): number[] {
    return this.sides.map((side) => Math.max(side.levelAt(this.endowment), side.floor()));
  }

  private curvesThrough(bundles: readonly Vector[]): Point[][] {
    return this.sides.map((side, i) =>
      this.inAmounts(side.indifferenceCurve(side.pointOf(bundles[i]))),
    );
  }

  private inAmounts(points: Point[]): Point[] {
    const { supply } = this.market;
    return points.map(([x, y]) => [x * supply[0], y * supply[1]]);
  }

  private inGoods({ left, right }: Band): Band {
    return { left: this.inAmounts(left), right: this.inAmounts(right) };
  }
}

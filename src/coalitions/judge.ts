import type { Market } from "../economy/market.js";
import type { Instance } from "../expenditure/instance.js";
import { dot, scaled } from "../numeric/vector.js";
import { narrow, widen } from "../utilities/restriction.js";
import { type Coalition, shareOut, totalsOf } from "./coalition.js";
import { OwnedGoods } from "./owned-goods.js";
import { findSurplus } from "./surplus.js";

/** Bounds on a surplus that straddle the tolerance are a tie if they stay under this many of it. */
const STRADDLE = 2;

/** The surplus that counts as a tie: above the error of the costs, and of a balanced allocation. */
export function defaultTie({ consumers }: Market): number {
  return consumers.some(({ utility }) => !utility.cheapest && !utility.gradient) ? 1e-7 : 1e-9;
}

/**
 * A coalition blocks, or it does not and says so of others through `gains`, or nothing is proven.
 */
type Ruling =
  | { kind: "blocks"; coalition: Coalition }
  | { kind: "cleared"; gains: number[] }
  | { kind: "unresolved" };

/**
 * Rules on one coalition at a time. A surplus within the tolerance is a tie, and ties do not block.
 */
export class Judge {
  private readonly instance: Instance;
  private readonly tolerance: number;
  private readonly ownedGoods = new Map<string, OwnedGoods>();

  constructor(instance: Instance, tolerance: number) {
    this.instance = instance;
    this.tolerance = tolerance;
  }

  /** `copies` has a number for every type. Those in the coalition own something and want more. */
  rule(copies: number[]): Ruling {
    const { instance, tolerance } = this;
    const { market } = instance;
    const nothing = scaled(market.supply, 0);
    const members = copies.flatMap((count, consumer) =>
      count > 0 ? [{ consumer, copies: count, bundle: nothing }] : [],
    );
    const { owned } = totalsOf(market, members);
    const goods = this.goodsOf(owned);

    const parties = members.flatMap((member) => {
      const contour = goods.contour(member.consumer);
      return contour ? [{ copies: member.copies, contour }] : [];
    });
    if (parties.length < members.length) {
      // Whoever cannot gain from these goods rules out every coalition that has no others.
      return { kind: "cleared", gains: this.within(goods, (i) => (goods.contour(i) ? 0 : -1)) };
    }

    const { lower, upper, bundles, prices } = findSurplus(
      parties,
      narrow(owned, goods.held),
      tolerance,
    );
    if (lower > tolerance) {
      const fed = members.map((member, k) => ({
        ...member,
        bundle: widen(bundles[k], goods.held),
      }));
      const coalition = shareOut(instance, fed);
      if (coalition) return { kind: "blocks", coalition };
    }
    if (upper > STRADDLE * tolerance) return { kind: "unresolved" };
    return { kind: "cleared", gains: this.gainsAt(prices, goods) };
  }

  /** Each type's saving at these prices, less the share of their income that counts as a tie. */
  gainsAt(prices: number[], goods = this.goodsOf(this.instance.market.supply)): number[] {
    return this.within(goods, (i) => {
      const income = dot(prices, narrow(this.instance.market.consumers[i].endowment, goods.held));
      return (1 - this.tolerance) * income - (goods.contour(i)?.expenditure(prices) ?? 0);
    });
  }

  /** A cut over some goods says nothing of a coalition in which anyone owns another. */
  private within(goods: OwnedGoods, gain: (consumer: number) => number): number[] {
    const { consumers, supply } = this.instance.market;
    const others = supply.flatMap((_, j) => (goods.held[j] === 0 ? [j] : []));
    return consumers.map(({ endowment }, i) => {
      if (this.instance.contour(i).satiated) return 0;
      return others.some((j) => endowment[j] > 0) ? Infinity : gain(i);
    });
  }

  private goodsOf(owned: number[]): OwnedGoods {
    const held = owned.map((amount) => (amount > 0 ? undefined : 0));
    const key = held.join();
    const goods = this.ownedGoods.get(key) ?? new OwnedGoods(this.instance, held);
    this.ownedGoods.set(key, goods);
    return goods;
  }
}

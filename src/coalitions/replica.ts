import type { Allocation, AnyEconomy, Economy, FisherMarket } from "../economy/economy.js";
import { consumerLabel, readMarket } from "../economy/market.js";
import { Instance } from "../expenditure/instance.js";
import { InputError } from "../input/error.js";
import { readCount, readList } from "../input/read.js";
import { checkSize } from "../input/size.js";
import { plus, scaled, toArray } from "../numeric/vector.js";
import { type Coalition, shareOut } from "./coalition.js";
import { defaultTie, Judge } from "./judge.js";

/** Bundles that differ by no more than this share of a good's average amount are the same. */
const SAME = 1e-12;

/**
 * The n-th replica: n copies of every consumer. Copy c of type t is consumer c·h + t, so the
 * replica's equal-treatment allocation is the original one repeated n times.
 */
export function replicate(economy: Economy, replicas: number): Economy;
export function replicate(economy: FisherMarket, replicas: number): FisherMarket;
export function replicate(economy: AnyEconomy, replicas: number): AnyEconomy;
// Last again, so that `ReturnType` and `Parameters` see an exchange economy.
export function replicate(economy: Economy, replicas: number): Economy;
export function replicate(economy: AnyEconomy, replicas: number): AnyEconomy {
  const { consumers, goods, goodNames, supply, budgets } = readMarket(economy);
  checkSize(consumers.length * readCount(replicas, "replicas"), goods);
  const copies = Array.from({ length: replicas }, (_, copy) =>
    consumers.map(({ name, utility, endowment }, i) => ({
      ...(name !== undefined && { name: `${name} ${copy + 1}` }),
      utility,
      ...(budgets ? { budget: budgets[i] } : { endowment: toArray(endowment) }),
    })),
  );
  return {
    ...(budgets && { supply: scaled(supply, replicas) }),
    consumers: copies.flat(),
    ...(goodNames && { goods: [...goodNames] }),
  } as AnyEconomy;
}

export type EqualTreatmentResult =
  | { verdict: "equal" }
  /** The members are consumers of `replicate(economy, n)`. */
  | { verdict: "blocked"; coalition: Coalition }
  | { verdict: "not-applicable"; reason: string };

/**
 * The equal treatment lemma, for an allocation with one bundle for each consumer of
 * `replicate(economy, n)`. If copies of a type get different bundles, the worst-off copy of each
 * type can afford their type's average bundle, and under strictly convex preferences these h block.
 */
export function testEqualTreatment(
  economy: AnyEconomy,
  allocation: Allocation,
): EqualTreatmentResult {
  const types = readMarket(economy).consumers.length;
  const replicas = readList(allocation, "allocation").length / types;
  if (!Number.isInteger(replicas)) {
    const problem = `has ${allocation.length} bundles. Give a multiple of the ${types} types.`;
    throw new InputError("wrong-length", "allocation", problem);
  }
  const instance = new Instance(replicate(economy, replicas), allocation);
  const { market } = instance;
  const differs = (bundle: Allocation[number], i: number) =>
    market.supply.some(
      (total, j) =>
        Math.abs(bundle[j] - allocation[i % types][j]) > (SAME * total) / allocation.length,
    );
  if (!allocation.some(differs)) return { verdict: "equal" };

  const members = Array.from({ length: types }, (_, type) => {
    let consumer = type;
    let bundle = scaled(market.supply, 0);
    for (let i = type; i < allocation.length; i += types) {
      if (instance.contour(i).isBeatenBy(allocation[consumer])) consumer = i;
      bundle = plus(bundle, allocation[i], 1 / replicas);
    }
    return { consumer, copies: 1, bundle };
  });
  const gains = ({ consumer, bundle }: (typeof members)[number], share = 1) =>
    instance.contour(consumer).isBeatenBy(scaled(bundle, share));

  // Those who gain from averaging give up as much as they can spare, for everyone to share.
  for (let given = 0.5; given > SAME; given /= 2) {
    const coalition = shareOut(
      instance,
      members.map((m) => (gains(m, 1 - given) ? { ...m, bundle: scaled(m.bundle, 1 - given) } : m)),
    );
    if (coalition) return { verdict: "blocked", coalition };
  }

  // What they spare may be of no use to some member, and yet another division may do.
  const satiated = members.find(({ consumer }) => instance.contour(consumer).satiated);
  if (!satiated) {
    const copies = allocation.map(() => 0);
    for (const { consumer } of members) copies[consumer] = 1;
    const ruling = new Judge(instance, defaultTie(market)).rule(copies);
    if (ruling.kind === "blocks") return { verdict: "blocked", coalition: ruling.coalition };
  }
  const loser = satiated ?? members.find((member) => !gains(member)) ?? members[0];
  const reason = members.some((member) => gains(member))
    ? `The lemma needs strictly monotone utilities, and what the others can spare is of no use to ${consumerLabel(market, loser.consumer)}.`
    : "The lemma needs strictly convex preferences, and no type's worst-off copy prefers its type's average bundle.";
  return { verdict: "not-applicable", reason };
}

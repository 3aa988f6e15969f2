import type { DisposalOptions } from "../economy/allocation.js";
import type { Allocation, AnyEconomy } from "../economy/economy.js";
import { consumerLabel, goodLabel, type Market } from "../economy/market.js";
import { Instance } from "../expenditure/instance.js";
import { InputError } from "../input/error.js";
import { readCount, readIndex, readList, readObject, readVector } from "../input/read.js";
import { scaled } from "../numeric/vector.js";

/** Use beyond ownership by this share is rounding, and is taken back from the members' bundles. */
const OVERUSE = 1e-12;

/** Some copies of one consumer, who each get `bundle`. */
export interface Member {
  consumer: number;
  copies: number;
  bundle: number[];
}

export interface Coalition {
  /** The number of members, counting copies. */
  size: number;
  members: Member[];
}

export type CoalitionCheck =
  | {
      valid: true;
      /** The copies of each type that a replica needs for this coalition to form. */
      replicas: number;
    }
  | { valid: false; reason: string };

/** Does the coalition block? It must use no more than it owns, and every member must gain. */
export function checkCoalition(
  economy: AnyEconomy,
  allocation: Allocation,
  coalition: Coalition,
  options?: DisposalOptions,
): CoalitionCheck {
  return checkCoalitionIn(new Instance(economy, allocation, options), coalition);
}

function checkCoalitionIn(instance: Instance, coalition: Coalition): CoalitionCheck {
  const { market } = instance;
  let members: Member[];
  try {
    members = readMembers(market, coalition);
  } catch (error) {
    if (error instanceof InputError) return { valid: false, reason: error.message };
    throw error;
  }

  const { owned, used } = totalsOf(market, members);
  const overused = used.findIndex((amount, j) => !(amount <= owned[j] * (1 + OVERUSE)));
  if (overused >= 0) {
    const good = goodLabel(market, overused);
    return {
      valid: false,
      reason: `It uses ${used[overused]} of ${good}, and owns ${owned[overused]}.`,
    };
  }
  const copies = new Map<number, number>();
  for (const member of members) {
    const { consumer } = member;
    const bundle = member.bundle.map((x, j) => (used[j] > owned[j] ? (x * owned[j]) / used[j] : x));
    const contour = instance.contour(consumer);
    if (contour.satiated || !contour.isBeatenBy(bundle)) {
      return {
        valid: false,
        reason: `It leaves ${consumerLabel(market, consumer)} no better off.`,
      };
    }
    copies.set(consumer, (copies.get(consumer) ?? 0) + member.copies);
  }
  return { valid: true, replicas: [...copies.values()].reduce((a, b) => Math.max(a, b)) };
}

/**
 * Shares what the members leave over equally among them, and returns the coalition if it then
 * passes the checker.
 */
export function shareOut(instance: Instance, members: Member[]): Coalition | undefined {
  const { owned, used } = totalsOf(instance.market, members);
  const size = sizeOf(members);
  // A little is held back, so that the bundles fit in whatever order they are added up.
  const kept = 1 - 2 * (members.length + 2) * Number.EPSILON;
  const coalition = {
    size,
    members: members.map(({ consumer, copies, bundle }) => ({
      consumer,
      copies,
      bundle: bundle.map((x, j) => Math.max(0, x + (owned[j] * kept - used[j]) / size)),
    })),
  };
  return size > 0 && checkCoalitionIn(instance, coalition).valid ? coalition : undefined;
}

/** What the members own, and what their bundles use. */
export function totalsOf(market: Market, members: Member[]) {
  const owned = scaled(market.supply, 0);
  const used = scaled(market.supply, 0);
  for (const { consumer, copies, bundle } of members) {
    for (let j = 0; j < market.goods; j++) {
      owned[j] += copies * market.consumers[consumer].endowment[j];
      used[j] += copies * bundle[j];
    }
  }
  return { owned, used };
}

function sizeOf(members: Member[]): number {
  return members.reduce((size, { copies }) => size + copies, 0);
}

function readMembers(market: Market, coalition: Coalition): Member[] {
  const list = readList(readObject(coalition, "coalition").members, "coalition.members");
  const members = Array.from(list, (member, k) => {
    const path = `coalition.members[${k}]`;
    const { consumer, copies, bundle } = readObject(member, path);
    return {
      consumer: readIndex(consumer, `${path}.consumer`, market.consumers.length),
      copies: readCount(copies, `${path}.copies`),
      bundle: readVector(bundle, `${path}.bundle`, "non-negative", market.goods),
    };
  });
  if (readCount(coalition.size, "coalition.size") === sizeOf(members)) return members;
  const problem = `is ${coalition.size}, but the copies add up to ${sizeOf(members)}.`;
  throw new InputError("out-of-range", "coalition.size", problem);
}

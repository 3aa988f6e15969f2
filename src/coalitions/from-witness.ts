import type { DisposalOptions } from "../economy/allocation.js";
import type { Allocation, AnyEconomy } from "../economy/economy.js";
import { Instance } from "../expenditure/instance.js";
import { InputError } from "../input/error.js";
import { thin } from "../numeric/caratheodory.js";
import { plus, toArray } from "../numeric/vector.js";
import { checkWitnessIn } from "../tester/check-witness.js";
import type { Witness } from "../tester/types.js";
import { mergeTrades } from "../tester/witness.js";
import { type Coalition, shareOut, totalsOf } from "./coalition.js";

/** Every scale is tried up to this one, and after it only scales this share apart. */
const EVERY_SCALE = 1000;

/**
 * Turns a witness that refutes ε into a coalition that blocks the allocation in a replica, with no
 * more members than the rounding bound at that ε. It takes ⌊kλᵢ⌋ copies of each trader, for the
 * first scale k at which they have something of every good left over. `testCore` finds the
 * smallest.
 */
export function coalitionFromWitness(
  economy: AnyEconomy,
  allocation: Allocation,
  witness: Witness,
  options?: DisposalOptions,
): Coalition {
  const instance = new Instance(economy, allocation, options);
  const check = checkWitnessIn(instance, witness);
  if (!check.valid)
    throw new InputError("out-of-range", "witness", `is not valid. ${check.reason}`);
  const coalition = check.epsilon > 0 && roundWitness(instance, witness);
  if (coalition) return coalition;
  const problem =
    check.epsilon <= 0
      ? "refutes no positive ε. Use the witness of a not-walrasian verdict."
      : witness.budgets?.length || witness.leftover
        ? "rests on a satiated consumer's budget, which no coalition can enforce. Try testCore."
        : `refutes only ε = ${check.epsilon}, which is too close to rounding to build on.`;
  throw new InputError("unsupported", "witness", problem);
}

export function roundWitness(instance: Instance, witness: Witness): Coalition | undefined {
  const { market } = instance;
  const mixture = mergeTrades(asTrades(instance, witness)).map((source) => ({
    weight: source.weight,
    tangent: {
      source,
      slope: plus(market.consumers[source.consumer].endowment, source.bundle, -1),
    },
  }));
  const terms = thin(mixture, market.goods);

  // The proof of the rounding bound: flooring loses under one endowment of each trader.
  const sure = market.supply.reduce((scale, _, j) => {
    let leftover = 0;
    let lost = 0;
    for (const { weight, tangent } of terms) {
      leftover += weight * tangent.slope[j];
      lost += market.consumers[tangent.source.consumer].endowment[j];
    }
    return leftover > 0 ? Math.max(scale, Math.floor(lost / leftover) + 1) : Infinity;
  }, 1);

  const last = Math.min(sure, Number.MAX_SAFE_INTEGER);
  for (let scale = 1; ; scale = Math.min(last, scale + Math.ceil(scale / EVERY_SCALE))) {
    const members = terms
      .map(({ weight, tangent: { source } }) => ({ ...source, copies: Math.floor(scale * weight) }))
      .filter(({ copies }) => copies > 0);
    const { owned, used } = totalsOf(market, members);
    const coalition = used.every((amount, j) => amount <= owned[j]) && shareOut(instance, members);
    if (coalition) return coalition;
    if (scale === last) return undefined;
  }
}

/**
 * With nobody satiated, a budget term is a sum of trades to the allocated bundles: the consumer's
 * own if they underspend, and everyone else's if they overspend. What is left over is the sum of
 * everyone's.
 */
function asTrades(
  instance: Instance,
  { trades = [], budgets = [], leftover = 0 }: Witness,
): Witness["trades"] {
  const { allocation } = instance;
  const own = trades.map((trade) => ({ ...trade, bundle: toArray(trade.bundle) }));
  if (budgets.length + leftover === 0 || allocation.some((_, i) => instance.contour(i).satiated))
    return own;
  const implied = budgets.flatMap(({ consumer, weight }) =>
    allocation.flatMap((bundle, i) =>
      (i === consumer) === weight < 0
        ? [{ consumer: i, weight: Math.abs(weight) / allocation.length, bundle: toArray(bundle) }]
        : [],
    ),
  );
  const weight = leftover / allocation.length;
  const everyone = allocation.flatMap((bundle, consumer) =>
    weight > 0 ? [{ consumer, weight, bundle: toArray(bundle) }] : [],
  );
  return [...own, ...implied, ...everyone];
}

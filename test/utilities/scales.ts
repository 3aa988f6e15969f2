import { randomDocument } from "../economies.js";
import { exact, referenceFor, total, worth } from "../high-precision.js";
import { seeded, times } from "../random.js";

/**
 * A seeded economy whose goods are up to twelve orders of magnitude apart. In half of them the
 * slopes make up for the units. In the rest one good's part of a utility dwarfs another's.
 */
export function stretchedDocument(seed, families) {
  const random = seeded(seed + 1e6);
  const { consumers, allocation } = randomDocument(seed, { consumers: 3, goods: 3, families });
  const units = times(allocation[0].length, () => 10 ** random.pick([-6, -6, 0, 6, 6]));
  const [balanced, shift] = [random.chance(0.5), random.pick(units)];
  const amounts = (list) => list.map((x, j) => x * units[j]);
  const slopes = (list) => list.map((x, j) => (balanced ? x / units[j] : x));
  const stretch = ({ weights, requirements, pieces, segments, ...rest }) => ({
    ...rest,
    ...(rest.shift && { shift: rest.shift * shift }),
    ...(rest.rho > 0 && random.chance(0.3) && { rho: random.pick([0.01, 0.001, 0.99]) }),
    ...(weights && { weights: slopes(weights) }),
    ...(requirements && { requirements: amounts(requirements) }),
    ...(pieces && { pieces: pieces.map((piece) => ({ ...piece, slopes: slopes(piece.slopes) })) }),
    ...(segments && {
      segments: segments.map((list, j) =>
        list.map(({ slope, length }) => ({
          slope: balanced ? slope / units[j] : slope,
          ...(length && { length: length * units[j] }),
        })),
      ),
    }),
  });
  return {
    consumers: consumers.map(({ utility, endowment }) => ({
      utility: stretch(utility),
      endowment: amounts(endowment),
    })),
    allocation: allocation.map(amounts),
  };
}

/** The ε that prices truly prove, when the supply is worth 1. */
export function trueUpper({ consumers, allocation }, prices) {
  return Math.max(
    ...consumers.flatMap(({ utility, endowment }, i) => {
      const [reference, income] = [referenceFor(utility), worth(prices, endowment)];
      const gap = income.minus(worth(prices, allocation[i])).abs().toNumber();
      if (reference.satiated(allocation[i])) return [gap];
      const saving = income.minus(reference.expenditure(prices, allocation[i]));
      return [gap, saving.times(consumers.length).toNumber()];
    }),
  );
}

/** The ε that a witness truly refutes, or NaN if a trade is worse by more than its last digits. */
export function trueLower({ consumers, allocation }, { trades, budgets }) {
  const terms = trades.map(({ consumer, weight, bundle }) => {
    const reference = referenceFor(consumers[consumer].utility);
    const y = bundle.map((x) => x * (1 + 1e-13));
    const good = reference.level(y).gte(reference.level(allocation[consumer]));
    const times = good && !reference.satiated(allocation[consumer]) ? consumers.length : Number.NaN;
    return [weight * times, consumers[consumer].endowment, y];
  });
  for (const { consumer, weight } of budgets) {
    terms.push([weight, allocation[consumer], consumers[consumer].endowment]);
  }
  return Math.min(
    ...allocation[0].map((_, j) =>
      total(terms.map(([weight, a, b]) => exact(a[j]).minus(exact(b[j])).times(weight)))
        .div(total(consumers.map(({ endowment }) => exact(endowment[j]))))
        .toNumber(),
    ),
  );
}

import { cheapestBundle, findFreeRider, positionOf } from "./check-prices.js";
import type { ExactWitness } from "./check-witness.js";
import type { Fraction } from "./fraction.js";
import type { ExactInstance } from "./instance.js";
import type { Suspect } from "./proposal.js";
import {
  combine,
  commonFactor,
  compare,
  type Integers,
  published,
  publishedVector,
  type Ratio,
  times,
  toIntegers,
  whole,
  worth,
} from "./rational.js";
import { Simplex } from "./simplex.js";

/** A linear function slope·p that F never falls below: a consumer's trade, or a budget gap. */
type Cut = { consumer: number; slope: Integers } & ({ bundle: Integers } | { sign: number });

/** How many times every consumer has been checked, and the simplex method has pivoted. */
export type ExactProgress = (progress: { passes: number; pivots: number }) => void;

/** A cut with its multiplier, before the multipliers are scaled to add up to 1. */
type Weighted = [Cut, Ratio];

/**
 * Exact linear programs over prices, whose constraints are found as they are needed. A consumer has
 * finitely many cheapest vertices, so each program ends. Prices are whole numbers at any scale.
 */
export class CuttingPlanes {
  /** How many times every consumer has been checked. */
  passes = 0;
  private pivots = 0;
  private readonly onProgress?: ExactProgress;
  private readonly instance: ExactInstance;
  private readonly numeraire: Integers;
  private readonly cuts: Cut[] = [];

  constructor(instance: ExactInstance, suspects: Suspect[], onProgress?: ExactProgress) {
    this.instance = instance;
    this.onProgress = onProgress;
    this.numeraire = toIntegers(instance.numeraire);
    for (const suspect of suspects) {
      const agent = instance.agents[suspect.consumer];
      if ("sign" in suspect) this.cuts.push(this.budget(suspect.consumer, suspect.sign));
      else if (!agent.satiated) {
        this.cuts.push(this.trade(suspect.consumer, cheapestBundle(agent, suspect.prices)));
      }
    }
  }

  /**
   * The smallest ε. Maximising d·p subject to F(p) + d·p ≤ 1 gives 1/(1 + ε), and starts feasible.
   */
  minimize(): { epsilon: Ratio; prices: bigint[]; witness: ExactWitness } {
    const epsilonOf = (program: Simplex) => ({
      numerator: program.determinant * this.numeraire.denominator - program.value(),
      denominator: program.value(),
    });
    const { program, weights } = this.maximize(this.numeraire, whole(1n), 1n, epsilonOf);
    const epsilon = epsilonOf(program);
    // At 0 the bound d·p ≤ 1 may do all the work, and one budget gap of both signs says the same.
    const trivial = [1, -1].map((sign): Weighted => [this.budget(0, sign), whole(1n)]);
    const witness = toWitness(epsilon.numerator > 0n ? weights : trivial);
    return { epsilon, prices: program.solution(), witness };
  }

  /**
   * Decides the tie at the smallest ε, from optimal prices. While someone can do better on free
   * goods, it looks for optimal prices at which that bundle costs too much, and averages them in.
   * If there are none, the multipliers that say so are a witness with a strictly better trade.
   */
  decideTie(epsilon: Ratio, optimal: bigint[]) {
    for (let prices = optimal; ; ) {
      const rider = findFreeRider(this.instance.agents, prices, this.atScale(epsilon, prices));
      if (!rider) return { prices };
      const cut = this.trade(rider.consumer, toIntegers(rider.bundle));
      const margin = combine(this.numeraire, epsilon, cut.slope, whole(-1n));
      const { program, weights } = this.maximize(margin, times(epsilon, -1n), 0n, () => epsilon);
      if (program.value() === 0n) {
        const witness = toWitness([
          ...weights,
          [cut, whole(program.determinant * margin.denominator)],
        ]);
        return { prices, witness, rider };
      }
      const better = program.solution();
      const [factor, betterFactor] = [commonFactor(prices), commonFactor(better)];
      prices = prices.map((price, j) => price / factor + better[j] / betterFactor);
    }
  }

  /** Prices at which the numeraire is worth 1. */
  normalized(prices: bigint[]): Fraction[] {
    const { numerator, denominator } = worth(prices, this.numeraire);
    return publishedVector({
      numerators: prices.map((p) => p * denominator),
      denominator: numerator,
    });
  }

  /**
   * Maximises objective·p subject to d·p ≤ 1 and F(p) + shift·d·p ≤ limit, adding cuts until nobody
   * needs more than `epsilonOf` the solution.
   */
  private maximize(
    objective: Integers,
    shift: Ratio,
    limit: bigint,
    epsilonOf: (program: Simplex) => Ratio,
  ) {
    const { cuts, numeraire } = this;
    const program = new Simplex(objective.numerators);
    program.add(numeraire.numerators, numeraire.denominator);
    const scales: Ratio[] = [];
    do {
      for (const { slope } of cuts.slice(scales.length)) {
        const { numerators, denominator } = combine(slope, whole(1n), numeraire, shift);
        const factor = commonFactor([limit * denominator, ...numerators]);
        program.add(
          numerators.map((entry) => entry / factor),
          (limit * denominator) / factor,
        );
        scales.push({ numerator: denominator, denominator: factor });
      }
      program.solve(() => this.onProgress?.({ passes: this.passes, pivots: ++this.pivots }));
    } while (this.addViolated(program.solution(), epsilonOf(program)));

    // Undo each row's scaling, over a common denominator for those that count.
    const multipliers = program.multipliers().slice(1);
    const used = cuts.flatMap((cut, k) => (multipliers[k] > 0n ? [{ cut, k }] : []));
    const weights = used.map(
      ({ cut, k }): Weighted => [
        cut,
        { ...scales[k], numerator: scales[k].numerator * multipliers[k] },
      ],
    );
    return { program, weights };
  }

  /** Checks everyone at these prices, and adds cuts for the worst of those who need more than ε. */
  private addViolated(prices: bigint[], epsilon: Ratio): boolean {
    const { agents } = this.instance;
    const allowed = this.atScale(epsilon, prices);
    this.passes++;
    const violators = agents
      .map((agent, consumer) => ({ consumer, ...positionOf(agent, prices, agents.length) }))
      .filter((position) => compare(position.epsilon, allowed) > 0)
      .sort((a, b) => compare(b.epsilon, a.epsilon));
    for (const { consumer, saving, overspend, cheapest } of violators.slice(0, prices.length)) {
      const saves =
        !agents[consumer].satiated && compare(times(saving, BigInt(agents.length)), allowed) > 0;
      this.cuts.push(
        saves
          ? this.trade(consumer, cheapest)
          : this.budget(consumer, overspend.numerator > 0n ? 1 : -1),
      );
    }
    return violators.length > 0;
  }

  /** ε in the units of prices that are not normalised. */
  private atScale(epsilon: Ratio, prices: bigint[]): Ratio {
    const unit = worth(prices, this.numeraire);
    return {
      numerator: epsilon.numerator * unit.numerator,
      denominator: epsilon.denominator * unit.denominator,
    };
  }

  private trade(consumer: number, bundle: Integers): Cut {
    const count = BigInt(this.instance.agents.length);
    const slope = combine(
      this.instance.agents[consumer].owned,
      whole(count),
      bundle,
      whole(-count),
    );
    return { consumer, bundle, slope };
  }

  private budget(consumer: number, sign: number): Cut {
    const { numerators, denominator } = this.instance.agents[consumer].net;
    return {
      consumer,
      sign,
      slope: { numerators: numerators.map((x) => BigInt(sign) * x), denominator },
    };
  }
}

function toWitness(weighted: Weighted[]): ExactWitness {
  const common = weighted.reduce(
    (all, [, { denominator }]) => (all % denominator ? all * denominator : all),
    1n,
  );
  const weights = weighted.map(
    ([, { numerator, denominator }]) => numerator * (common / denominator),
  );
  const denominator = weights.reduce((all, weight) => all + weight);
  const witness: ExactWitness = { trades: [], budgets: [] };
  for (const [k, [cut]] of weighted.entries()) {
    const { consumer } = cut;
    const weight = published({
      numerator: weights[k] * BigInt("sign" in cut ? cut.sign : 1),
      denominator,
    });
    if ("sign" in cut) witness.budgets.push({ consumer, weight });
    else witness.trades.push({ consumer, weight, bundle: publishedVector(cut.bundle) });
  }
  return witness;
}

import { findFreeGain, positionOf } from "./check-prices.js";
import type { ExactWitness } from "./check-witness.js";
import { cheapestBundle } from "./cover.js";
import { budgetCut, type Cut, toWitness, tradeCut, type Weighted } from "./cuts.js";
import type { Fraction } from "./fraction.js";
import type { ExactInstance } from "./instance.js";
import type { Candidate } from "./proposal.js";
import {
  combine,
  commonFactor,
  compare,
  type Integers,
  larger,
  productOf,
  publishedVector,
  type Ratio,
  times,
  toIntegers,
  whole,
  worth,
} from "./rational.js";
import { Simplex } from "./simplex.js";

/** How many times every consumer has been checked, and the simplex method has pivoted. */
export type ExactProgress = (progress: { passes: number; pivots: number }) => void;

interface Program {
  objective: Integers;
  scale: Integers;
  shift: Ratio;
  limit: bigint;
}

/**
 * Exact linear programs over prices, whose constraints are found as they are needed. A consumer has
 * finitely many cheapest vertices, so each program ends. Prices are whole numbers at any scale.
 */
export class CuttingPlanes {
  /** How many times every consumer has been checked. */
  passes = 0;
  private pivots = 0;
  private readonly onProgress: ExactProgress | undefined;
  private readonly instance: ExactInstance;
  private readonly numeraire: Integers;
  private readonly cuts: Cut[] = [];
  private readonly guess: bigint[] | undefined;

  constructor(instance: ExactInstance, candidates: Candidate[], onProgress?: ExactProgress) {
    this.instance = instance;
    this.onProgress = onProgress;
    this.numeraire = toIntegers(instance.numeraire);
    if (instance.leftover.some(({ n }) => n > 0n)) {
      this.cuts.push({ leftover: true, slope: toIntegers(instance.leftover) });
    }
    for (const candidate of candidates) {
      if ("guess" in candidate) this.guess = candidate.guess;
      else if ("sign" in candidate)
        this.cuts.push(budgetCut(instance, candidate.consumer, candidate.sign));
      else if (!instance.agents[candidate.consumer].satiated) {
        const { consumer, prices } = candidate;
        const bundle = cheapestBundle(instance.agents[consumer].cover, prices, instance.deadline);
        this.cuts.push(tradeCut(instance, consumer, bundle));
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
    let prices: bigint[] = [];
    let atGuess: Ratio | undefined;
    const isSolved = (program: Simplex) => {
      const { guess } = this;
      const epsilon = epsilonOf(program);
      prices = program.solution();
      if (this.passesAt(prices, epsilon)) return true;
      // Where many trades tie, few cuts prove the smallest ε, but very many are needed to pin the
      // prices down. Such ties come from simple numbers, so the guess is then likely to be exact.
      if (!guess || worth(guess, this.numeraire).numerator === 0n) return false;
      prices = guess;
      atGuess ??= this.check(guess, this.atScale(epsilon, guess));
      return compare(atGuess, this.atScale(epsilon, guess)) <= 0;
    };
    const { program, weights } = this.maximize(
      { objective: this.numeraire, scale: this.numeraire, shift: whole(1n), limit: 1n },
      isSolved,
    );
    const epsilon = epsilonOf(program);
    // At 0 the bound d·p ≤ 1 may do all the work, and one budget gap of both signs says the same.
    const trivial = [1, -1].map((sign): Weighted => [budgetCut(this.instance, 0, sign), whole(1n)]);
    const witness = toWitness(epsilon.numerator > 0n ? weights : trivial, this.instance.deadline);
    return { epsilon, prices, witness };
  }

  /**
   * Decides the tie at the smallest ε, from optimal prices. While someone can do better on free
   * goods, it looks for optimal prices at which that bundle costs too much, and averages them in.
   * If there are none, the multipliers that say so are a witness with a strictly better trade.
   */
  decideTie(epsilon: Ratio, optimal: bigint[]) {
    // Only the direction of prices matters here. Counting every good keeps the program bounded.
    const { numerators, denominator } = this.numeraire;
    const scale = { numerators: numerators.map((amount) => amount || denominator), denominator };
    const shift = times(epsilon, -1n);
    for (let prices = optimal; ; ) {
      const freeGain = findFreeGain(this.instance, prices, this.atScale(epsilon, prices));
      if (!freeGain) return { prices };
      const cut = tradeCut(this.instance, freeGain.consumer, toIntegers(freeGain.bundle));
      const margin = combine(this.numeraire, epsilon, cut.slope, whole(-1n));
      const { program, weights } = this.maximize(
        { objective: margin, scale, shift, limit: 0n },
        (program) => this.passesAt(program.solution(), epsilon),
      );
      if (program.value() === 0n) {
        const witness = toWitness(
          [...weights, [cut, whole(program.determinant * margin.denominator)]],
          this.instance.deadline,
        );
        return { prices, witness, freeGain };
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
   * Maximises objective·p subject to scale·p ≤ 1 and F(p) + shift·d·p ≤ limit. `isSolved` adds
   * cuts for as long as it says no.
   */
  private maximize(
    { objective, scale, shift, limit }: Program,
    isSolved: (program: Simplex) => boolean,
  ) {
    const { cuts, numeraire } = this;
    const program = new Simplex(objective.numerators, this.instance.deadline);
    program.add(scale.numerators, scale.denominator);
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
    } while (!isSolved(program));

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

  private passesAt(prices: bigint[], epsilon: Ratio): boolean {
    const allowed = this.atScale(epsilon, prices);
    return compare(this.check(prices, allowed), allowed) <= 0;
  }

  /** Adds cuts for the worst of those who need more than is allowed, and returns F if it is more. */
  private check(prices: bigint[], allowed: Ratio): Ratio {
    const { agents, leftover } = this.instance;
    this.passes++;
    const violators = agents
      .map((agent, consumer) => ({ consumer, ...positionOf(this.instance, agent, prices) }))
      .filter((position) => compare(position.epsilon, allowed) > 0)
      .sort((a, b) => compare(b.epsilon, a.epsilon));
    for (const { consumer, saving, overspend, cheapest } of violators.slice(0, prices.length)) {
      const saves =
        !agents[consumer].satiated && compare(times(saving, BigInt(agents.length)), allowed) > 0;
      this.cuts.push(
        saves
          ? tradeCut(this.instance, consumer, cheapest)
          : budgetCut(this.instance, consumer, overspend.numerator > 0n ? 1 : -1),
      );
    }
    return larger(violators[0]?.epsilon ?? allowed, worth(prices, toIntegers(leftover)));
  }

  /** ε in the units of prices that are not normalised. */
  private atScale(epsilon: Ratio, prices: bigint[]): Ratio {
    return productOf(epsilon, worth(prices, this.numeraire));
  }
}

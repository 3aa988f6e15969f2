import type { DisposalOptions } from "../economy/allocation.js";
import type { Allocation, AnyEconomy } from "../economy/economy.js";
import { type ThrownAway, thrownAwayIn } from "../economy/thrown-away.js";
import { Instance } from "../expenditure/instance.js";
import { assumptionsOf } from "../expenditure/oracle/oracle.js";
import { Deadline } from "../input/deadline.js";
import type { Limits } from "../input/limits.js";
import { readCount, readObject } from "../input/read.js";
import { REASONS, readSettings, SETTINGS, type Stop } from "../input/settings.js";
import { scaled, sum } from "../numeric/vector.js";
import { search } from "../tester/search.js";
import { withoutTraces } from "../tester/traces.js";
import { type CoalitionSearch, explore } from "./branch-and-cut.js";
import { type Coalition, shareOut } from "./coalition.js";
import { CutPool } from "./cuts.js";
import { roundWitness } from "./from-witness.js";
import { defaultTie, Judge } from "./judge.js";

const MAX_NODES = 1_000_000;
/**
 * The first prices are found to this share of the tolerance, to clear everyone at an equilibrium.
 */
const FIRST_PRICES = 1e-3;
/** A good with less than this share of all value may well be free, which gives a sharper cut. */
const FREE = 1e-7;
/** Beyond this size, copies can no longer be counted exactly. */
const LARGEST_SIZE = 2 ** 50;
const NODES_PER_REPORT = 256;

export interface CoreOptions extends DisposalOptions, Limits {
  /** The largest coalition allowed. `Infinity` by default; 1 is individual rationality. */
  kappa?: number | undefined;
  /** The copies of each consumer, who all get the same bundle. 1 by default; may be `Infinity`. */
  replicas?: number | undefined;
  /**
   * A coalition that can spare no more than this share of its resources ties, and does not block.
   * The default is 1e-9, or 1e-7 where an oracle has no gradient.
   */
  tolerance?: number | undefined;
  /** The most nodes of the search to visit. A million by default. */
  maxIterations?: number | undefined;
  onProgress?: ((progress: CoreProgress) => void) | undefined;
}

export interface CoreStats {
  /** The nodes visited. */
  iterations: number;
  /** The coalitions of two or more whose own problem was solved. Cuts cleared the rest. */
  coalitionsSolved: number;
  /** Present if the shape of some formula could not be proved, so that the answer assumes it. */
  shapeAssumed?: true;
}

export interface CoreProgress extends CoreStats {
  /** No coalition of this size or less blocks. */
  cleared: number;
  /** The size of the smallest blocking coalition so far. */
  best?: number;
}

export type CoreResult = ThrownAway & { stats: CoreStats } & (
    | { verdict: "in-core" }
    | { verdict: "blocked"; coalition: Coalition; smallest: boolean; cleared: number }
    | { verdict: "undecided"; reason: string; cleared: number }
  );

/**
 * Is the allocation in the κ-core of the n-th replica: can no κ or fewer consumers all do better on
 * their own endowments? The defaults give the ordinary core. If some can, it returns the smallest
 * such coalition, which has passed `checkCoalition`.
 *
 * Prices that clear one coalition clear a half-space of others, so it branches and cuts instead of
 * enumerating. The problem is hard in general: at a limit it says what it has found and cleared.
 */
export function testCore(
  economy: AnyEconomy,
  allocation: Allocation,
  options: CoreOptions = {},
): CoreResult {
  const known = ["kappa", "replicas", "freeDisposal", ...SETTINGS];
  const { kappa = Infinity, replicas = 1, freeDisposal } = readObject(options, "options", known);
  if (kappa !== Infinity) readCount(kappa, "options.kappa");
  if (replicas !== Infinity) readCount(replicas, "options.replicas");
  const deadline = new Deadline(options);
  const instance = new Instance(economy, allocation, { freeDisposal }, deadline);
  const result = searchCore(instance, kappa, replicas, options);
  return { ...result, ...thrownAwayIn(instance.market, allocation, deadline) };
}

function searchCore(
  instance: Instance,
  kappa: number,
  replicas: number,
  options: CoreOptions,
): CoreResult {
  const { market, deadline } = instance;
  const { tolerance = defaultTie(market) } = options;
  const { limitAt, onProgress } = readSettings(market, options, deadline, MAX_NODES);
  const stats = { iterations: 0, coalitionsSolved: 0, ...assumptionsOf(market) };

  let best: Coalition | undefined;
  let cleared = 0;
  let unresolved = Infinity;
  let limit: Stop | undefined;
  const judge = new Judge(instance, tolerance);
  const cuts = new CutPool();
  const report = () => onProgress?.({ ...stats, cleared, best: best?.size });
  const branching: CoalitionSearch = {
    cuts,
    largest: () => Math.min(ceiling, (best?.size ?? Infinity) - 1),
    solve(copies) {
      stats.coalitionsSolved++;
      const ruling = judge.rule(copies);
      if (ruling.kind === "blocks") best = ruling.coalition;
      else if (ruling.kind === "cleared") cuts.add(ruling.gains);
      else unresolved = Math.min(unresolved, sum(copies));
      report();
    },
    stop() {
      limit = limitAt(stats.iterations);
      if (!limit && ++stats.iterations % NODES_PER_REPORT === 0) report();
      return limit !== undefined;
    },
  };

  // Single consumers take two values each, no more than validation, so they are always cleared. But
  // a formula's value may take a search of its own.
  const lookAtEach = () => {
    const alone = blockAlone(instance, tolerance);
    // The satiated cannot gain, and a coalition does no worse without a member who owns nothing.
    const available = market.consumers.map(({ endowment }, i) =>
      alone || sum(endowment) === 0 || instance.contour(i).satiated ? 0 : replicas,
    );
    return { alone, available };
  };
  const singles = market.hasFormulas
    ? deadline.attempt(lookAtEach)
    : deadline.regardless(lookAtEach);
  if (!singles)
    return { verdict: "undecided", reason: REASONS[deadline.reached() as Stop], cleared, stats };
  const { alone, available } = singles;
  if (alone) return { verdict: "blocked", coalition: alone, smallest: true, cleared, stats };
  cleared = 1;
  const ceiling = Math.min(kappa, sum(available));
  if (ceiling <= 1) return { verdict: "in-core", stats };
  if (!deadline.attempt(searchBands)) limit ??= deadline.reached();

  const complete = cleared >= branching.largest() && unresolved >= branching.largest() + 1;
  cleared = Math.min(cleared, unresolved - 1);
  if (best) return { verdict: "blocked", coalition: best, smallest: complete, cleared, stats };
  if (complete) return { verdict: "in-core", stats };
  return { verdict: "undecided", reason: REASONS[limit ?? "stalled"], cleared, stats };

  /** Returns whether it came to an end before a limit. */
  function searchBands(): boolean {
    // The tester's prices are a good first cut, and its witness rounds to a first coalition.
    const first = search(instance, { tolerance: FIRST_PRICES * tolerance });
    const rounded = first.lower > 0 ? roundWitness(instance, first.witness) : undefined;
    if (rounded && isFirm(rounded)) best = rounded;
    const snapped = withoutTraces(first.prices, market.supply, FREE);
    cuts.add(judge.gainsAt(first.prices));
    if (snapped.includes(0)) cuts.add(judge.gainsAt(snapped));

    // Sizes go in doubling bands, so that a small block is found early and `cleared` means something.
    while (cleared < branching.largest() && cleared < LARGEST_SIZE) {
      const upper = cuts.remaining(available).slice();
      const band = { lower: upper.map(() => 0), upper, least: cleared + 1, most: 2 * cleared };
      const closed = sum(upper) <= cleared;
      if (!closed && !explore(branching, band)) return false;
      cleared = Math.min(closed ? Infinity : 2 * cleared, branching.largest());
      report();
    }
    return true;
  }

  /** Whether a coalition is allowed, and gains by more than a tie. */
  function isFirm({ size, members }: Coalition): boolean {
    return (
      size <= ceiling &&
      members.every(
        ({ consumer, copies, bundle }) =>
          copies <= available[consumer] &&
          instance.contour(consumer).isBeatenBy(scaled(bundle, 1 - tolerance)),
      )
    );
  }
}

/** The first consumer who would rather keep their endowment. */
function blockAlone(instance: Instance, tolerance: number): Coalition | undefined {
  for (const [consumer, { endowment }] of instance.market.consumers.entries()) {
    const bundle = scaled(endowment, 1 - tolerance);
    if (sum(bundle) === 0 || !instance.contour(consumer).isBeatenBy(bundle)) continue;
    const coalition = shareOut(instance, [{ consumer, copies: 1, bundle }]);
    if (coalition) return coalition;
  }
  return undefined;
}

import type { Market } from "../economy/market.js";
import { scaled, sum } from "../numeric/vector.js";
import type { Family } from "./models/families.js";
import { isNearlyFree, NEARLY_FREE_START, type Perturbation } from "./path/barrier.js";

/** From this barrier a path forgets its start, and from that it keeps close to it. */
export const GLOBAL = 1;
export const LOCAL = 1e-3;
/** Up to this many detours are tried, and fewer where they would pass this many pairs in all. */
const MOST_DETOURS = 60;
const MOST_REFITTED_DETOURS = 12;
const LEAST_DETOURS = 3;
const DETOUR_PAIRS = 20_000;

/** One way of looking for an equilibrium. */
export interface Plan {
  /** Positive shares of all value. */
  start: number[];
  /** The barrier at the start. At 0 there is no path, only Newton's method. */
  barrier: number;
  /** Which utilities outside the families to replace by stand-ins. The rest use contours. */
  standIns: "none" | "oracles" | "all";
  perturbation: Perturbation;
  /** A consumer's appetite for each good once satiated, between 0 and 1. */
  appetiteOf(consumer: number): number[];
}

/** The ways to go from a start, the quickest first. */
export function plansFrom(
  market: Market,
  families: (Family | undefined)[],
  start: number[],
  barrier: number,
): Plan[] {
  const { consumers, hasOracles } = market;
  const random = randomNumbers(0);
  const none = scaled(start, 0);
  const perturbation = {
    // Uneven tastes break a symmetry at which the path would fork.
    tastes: start.map(() => 2 + random()),
    subsidies: consumers.map(() => 1 / consumers.length),
    gluts: none,
  };
  const plan = (standIns: Plan["standIns"]): Plan => ({
    start,
    barrier,
    standIns,
    perturbation,
    appetiteOf: () => none,
  });
  const smooth = families.every((family) => !family || family.closedForm);
  const newton = smooth ? [{ ...plan("none"), barrier: 0 }] : [];
  const hasOthers = consumers.some(({ utility }, i) => utility.cheapest && !families[i]);
  const paths = hasOthers ? [plan("oracles"), plan("all")] : [plan("oracles")];
  // Stand-ins that leap to and fro from afar may yet get there in small steps.
  const stepwise =
    barrier === GLOBAL && (hasOthers || hasOracles) ? [{ ...plan("all"), barrier: LOCAL }] : [];
  // An oracle's contours cost a search each, and Newton's method never makes a good free.
  const pathFirst = hasOracles || start.some((_, j) => isNearlyFree(start, j));
  return [...(pathFirst ? [...paths, ...newton] : [...newton, ...paths]), ...stepwise];
}

/**
 * A path always leads to a quasi-equilibrium, but where incomes can vanish it may miss a true one.
 * These vary all that is arbitrary about it. `free` says which goods were free where it ended.
 */
export function* detours(
  market: Market,
  families: (Family | undefined)[],
  free: boolean[],
): Generator<Plan> {
  const { consumers, goods } = market;
  const affordable = Math.max(LEAST_DETOURS, DETOUR_PAIRS / consumers.length / goods);
  const count = Math.min(
    families.every(Boolean) ? MOST_DETOURS : MOST_REFITTED_DETOURS,
    affordable,
  );
  for (let k = 1; k <= count; k++) {
    const random = randomNumbers(k);
    const either = (odds: number) => random() < odds;
    const start = positiveShares(free.map(() => 10 ** random()));
    const [hunger, glut] = [either(3 / 4) ? 3 / 4 : 0, either(1 / 2) ? 1 / 2 : 0];
    const gluts = free.map((isFree) => Number(isFree && either(glut)));
    const appetites = consumers.map(() =>
      either(hunger) ? start.map(() => (either(2 / 3) ? random() : 0)) : scaled(start, 0),
    );
    yield {
      start,
      barrier: k % 3 === 0 ? LOCAL : GLOBAL,
      standIns: k % 2 === 0 ? "all" : "oracles",
      perturbation: {
        tastes: start.map(() => 100 ** random()),
        subsidies: consumers.map(() => 100 ** (2 * random() - 1) / consumers.length),
        gluts,
      },
      appetiteOf: (consumer) => appetites[consumer],
    };
  }
}

/** Shares of a total, with 0 raised to a share that is well within nearly free. */
export function positiveShares(values: number[]): number[] {
  const total = sum(values);
  return values.map((value) => value / total || NEARLY_FREE_START / 10 / values.length);
}

/** Numbers between 0 and 1 with no pattern, which are the same in every run. Lehmer's generator. */
export function randomNumbers(seed: number): () => number {
  const modulus = 2 ** 31 - 1;
  let state = ((seed + 1) * 1_234_567_891) % modulus;
  return () => {
    state = (state * 48_271) % modulus;
    return state / modulus;
  };
}

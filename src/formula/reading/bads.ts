import { scaled } from "../../numeric/vector.js";
import { type BuiltIn, KEPT } from "../../utilities/utility.js";
import type { Analysis } from "./analysis.js";
import { badGood, neverDefined, sequence } from "./refute.js";
import type { Written } from "./written.js";

/** The amounts of the other goods. Plain ones come first, since an error shows what it finds. */
const SIZES = [1, 10, 0.1, 100, 0.01, 1e3, 1e4, 1e6, 1e-4, 1e9, 1e-7, 1e12];
const BUNDLES_PER_SIZE = 4;
/** More of every good than any consumer needs to subsist. */
const PLENTY = 1e50;
/** The amounts of the good itself, as multiples of the size. Each is compared with twice itself. */
const MULTIPLES = [1, 0.25, 4, 1 / 16, 16, 1 / 64, 64, 1e-3, 1e3, 1e-6, 1e6, 1e-12];

/**
 * Refuses a good that hurts and is nowhere worth having. A consumer who may throw it away would
 * simply ignore it, which is hardly ever what its author meant.
 */
export function refuseBads(analysis: Analysis, written: Written, solver: BuiltIn): void {
  const { goods } = solver;
  const ones = new Array<number>(goods).fill(1);
  const isDefined = written.value(ones) > -Infinity;
  if (!isDefined && !hasUse(solver, scaled(ones, PLENTY)))
    throw neverDefined(analysis, written, goods);
  const slopes = isDefined ? written.gradient(ones) : [];
  for (const good of analysis.falling) {
    const fall = slopes[good] > 0 ? undefined : onlyFall(written, goods, good);
    if (fall) throw badGood(analysis, written, good, fall);
  }
}

/** Whether a part of a bundle, other than nothing, is in the consumption set. */
function hasUse(solver: BuiltIn, bundle: number[]): boolean {
  const kept = solver[KEPT]?.(bundle) ?? bundle;
  return kept.some(Boolean) && solver.value(kept) > -Infinity;
}

/** Two bundles between which a good hurts, unless it was seen to help anywhere. */
function onlyFall(written: Written, goods: number, good: number) {
  const random = sequence();
  let fall: [number[], number[]] | undefined;
  for (const size of SIZES) {
    for (let trial = 0; trial < BUNDLES_PER_SIZE; trial++) {
      const around = () => Number((size * 10 ** (4 * random() - 2)).toPrecision(2));
      const others = Array.from({ length: goods }, () => (trial === 0 ? size : around()));
      const withAmount = (amount: number) => others.map((x, j) => (j === good ? amount : x));
      const nothing = written.value(withAmount(0));
      for (const multiple of MULTIPLES) {
        const [less, more] = [1, 2].map((times) => withAmount(times * multiple * size));
        const [before, after] = [written.value(less), written.value(more)];
        if (after > before || before > nothing) return undefined;
        if (after < before) fall ??= [less, more];
        else if (before < nothing) fall ??= [withAmount(0), less];
      }
    }
  }
  return fall;
}

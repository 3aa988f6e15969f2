import { goodName } from "../../expression/names.js";
import { fault } from "../../expression/source.js";
import type { InputError } from "../../input/error.js";
import { showPoint } from "../../input/text.js";
import { absoluteDot, dot, plus, scaled } from "../../numeric/vector.js";
import type { Analysis } from "./analysis.js";
import type { Written } from "./written.js";

/** The sizes of the bundles tried. Plain ones come first, since an error shows what it finds. */
const SIZES = [1, 10, 0.1, 100, 1e3, 0.01, 1e4, 1e6, 1e-4];
const BUNDLES_PER_SIZE = 5;
const RIVALS_PER_BUNDLE = 10;
/** A difference below this share of the values and of the bundle's worth may be rounding. */
const DOUBT = 1e-9;
const MOST_FIGURES = 4;
/** A rival lies this share of the way to the tangent plane, so that a mixture starts downhill. */
const SHORT_OF_PLANE = 0.999;

/**
 * Looks for bundles that show a formula's preferences not to be monotone or not convex, and throws
 * if it finds some. The bundles tried are always the same. No such search can prove a shape.
 */
export function refute(analysis: Analysis, written: Written, goods: number): void {
  const random = sequence();
  const around = (amount: number) => Number((amount * 10 ** (2 * random() - 1)).toPrecision(2));
  const search = new Search(analysis, written);
  let isEverDefined = false;
  for (const size of SIZES) {
    for (let trial = 0; trial < BUNDLES_PER_SIZE; trial++) {
      const bundle = Array.from({ length: goods }, () => (trial === 0 ? size : around(size)));
      const value = written.value(bundle);
      isEverDefined ||= value > -Infinity;
      if (!Number.isFinite(value)) continue;
      const gradient = written.gradient(bundle);
      const doubt = DOUBT * (Math.abs(value) + absoluteDot(gradient, bundle)) + 1e-290;
      search.checkRising(bundle, value, gradient, doubt);
      for (let rival = 0; rival < RIVALS_PER_BUNDLE; rival++) {
        // Rivals are near and far by turns, and some differ in only a few goods.
        const reach = rival % 2 === 0 ? 1 : 0.15;
        const moves = (amount: number) =>
          rival < 6 || random() * goods < 2 ? amount * around(1) ** reach : amount;
        search.checkMixture(bundle, value, gradient, doubt, bundle.map(moves));
      }
    }
  }
  if (!isEverDefined) throw neverDefined(analysis, written, goods);
}

export function neverDefined(analysis: Analysis, written: Written, goods: number): InputError {
  written.value(new Array(goods).fill(1));
  const problem = "is negative wherever it was tried, so no bundle has a utility. Check its sign.";
  return fault(analysis.source, written.outside ?? analysis.tree, "out-of-range", problem);
}

class Search {
  private turns = 0;
  private readonly analysis: Analysis;
  private readonly written: Written;

  constructor(analysis: Analysis, written: Written) {
    this.analysis = analysis;
    this.written = written;
  }

  /** Tries more of each good whose slope is negative, then far more of everything and of one good. */
  checkRising(bundle: number[], value: number, gradient: number[], doubt: number): void {
    const { written } = this;
    const turn = this.turns++ % bundle.length;
    for (const [j, slope] of gradient.entries()) {
      for (const factor of slope < 0 ? [2, 1.1, 1.001] : []) {
        const more = bundle.map((amount, k) => (k === j ? amount * factor : amount));
        if (!(written.value(more) < value - doubt)) continue;
        throw this.falls(bundle, more, j);
      }
    }
    for (const more of [
      scaled(bundle, 1e3),
      bundle.map((amount, j) => (j === turn ? 1e3 * amount : amount)),
    ]) {
      if (written.value(more) === -Infinity && written.outside)
        throw this.falls(bundle, more, turn);
    }
  }

  /** A bundle below the tangent plane that is no worse makes some mixture worse than both. */
  checkMixture(
    bundle: number[],
    value: number,
    gradient: number[],
    doubt: number,
    direction: number[],
  ): void {
    const { written } = this;
    const multiple = (SHORT_OF_PLANE * dot(gradient, bundle)) / dot(gradient, direction);
    if (!(multiple > 0 && multiple < Infinity)) return;
    if (!(written.value(scaled(direction, multiple)) > value)) return;
    // The rival is brought down to the same indifference curve, where the mixture shows best.
    let [low, high] = [0, multiple];
    while (high - low > 1e-3 * high && high > 1e-6 * multiple) {
      const middle = (low + high) / 2;
      if (written.value(scaled(direction, middle)) > value) high = middle;
      else low = middle;
    }
    // The fewest digits that still show the fault are the easiest to check by hand.
    for (let figures = 1; figures <= MOST_FIGURES; figures++) {
      const rival = direction.map((amount) => Number((amount * high * 1.001).toPrecision(figures)));
      const least = Math.min(value, written.value(rival));
      for (let share = 0.5; share > 1e-3; share /= 2) {
        const mixture = plus(scaled(bundle, 1 - share), rival, share);
        if (written.value(mixture) < least - doubt) throw this.dips(bundle, rival, mixture, least);
        if (figures < MOST_FIGURES) break;
      }
    }
  }

  private dips(one: number[], other: number[], mixture: number[], least: number): InputError {
    const { source, suspect, tree } = this.analysis;
    const digits = digitsBetween(least, this.written.value(mixture));
    const [a, b, between] = [one, other, mixture].map((bundle) => at(this.written, bundle, digits));
    const evidence = `utility is ${a} and ${b}, but only ${between}, which lies between them`;
    const remedy =
      suspect?.kind === "max"
        ? "For a consumer who wants either of two goods, use the convex hull of the preferences, such as x + y for max(x, y)."
        : "Use terms with diminishing returns, such as sqrt(x) or log(x).";
    return fault(
      source,
      suspect ?? tree,
      "not-concave",
      `makes the preferences not convex: ${evidence}. ${remedy}`,
    );
  }

  /** Free disposal can be worked out only for a shape that is proved. */
  private falls(less: number[], more: number[], good: number): InputError {
    const remedy =
      "A formula may fall only if it is built from parts that are known to be concave, such as a quadratic in the goods. To hold any other amount c flat past a peak p, write -max(p - c, 0)^2.";
    return falling(
      this.analysis,
      this.written,
      good,
      [less, more],
      "can make more goods worse",
      remedy,
    );
  }
}

/** The error for a good that is nowhere worth having, with two bundles that show it to hurt. */
export function badGood(analysis: Analysis, written: Written, good: number, bundles: number[][]) {
  const remedy = "Count a bad by its absence, such as leisure for work.";
  const effect = `makes ${goodName(analysis.goods, good)} a bad, which is nowhere worth having`;
  return falling(analysis, written, good, bundles, effect, remedy);
}

function falling(
  analysis: Analysis,
  written: Written,
  good: number,
  [less, more]: number[][],
  effect: string,
  remedy: string,
): InputError {
  let [part, steepest] = [analysis.tree, 0];
  written.gradient(less, (node, own) => {
    if (node.index === good && own < steepest) [part, steepest] = [node, own];
  });
  const digits = digitsBetween(written.value(less), written.value(more));
  const culprit = written.outside ?? part;
  const evidence = `utility falls from ${at(written, less, digits)} to ${at(written, more, digits)}`;
  return fault(analysis.source, culprit, "out-of-range", `${effect}: ${evidence}. ${remedy}`);
}

/** A bundle's utility, with enough digits to tell it from another. */
function at(written: Written, bundle: number[], digits: number): string {
  return `${Number(written.value(bundle).toPrecision(digits))} at ${showPoint(bundle)}`;
}

function digitsBetween(a: number, b: number): number {
  let digits = 3;
  while (digits < 17 && a.toPrecision(digits - 1) === b.toPrecision(digits - 1)) digits++;
  return digits;
}

/** Park and Miller's generator of numbers in (0, 1). */
export function sequence(): () => number {
  let state = 123456789;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

import { childrenOf, type Expression } from "../../expression/tree.js";
import { isAtEnd, isInside, valueAt } from "./as-written.js";
import { addSlopes, heightOf, isAtCap, type Tree, tangentOf } from "./concave.js";
import type { KeptEvidence, Lid } from "./format.js";
import { type Arithmetic, attempt, dot, greatest, type Real, sumOf, type Written } from "./real.js";

/** Stands in for an amount of 0, where a tangent there would be infinitely steep. */
const TRACE = "1e-100";

/** A consumer's utility function, validated. */
export interface UtilityModel {
  /** For a piecewise-linear family: the number of branches of each minimum. */
  minima: number[];
  /** Whether the concave function may fall, so that a bundle is worth the best part of it. */
  falls?: boolean;
  /** Whether a formula has a peak or falls in any other way. */
  discards?: boolean;
  /**
   * A concave function with the same preferences, on the bundles at which every need is at least 0.
   * A formula whose shape is only assumed has none.
   */
  concave?: ((numbers: Arithmetic) => { level: Tree; needs: Tree[] }) | undefined;
  /** A formula with its constants folded. */
  written?: (numbers: Arithmetic) => Expression<Real>;
  /** Whether a formula whose shape is only assumed is at least proved never to fall. */
  rises?: () => boolean;
  /** A formula's text at a bundle that is brought down to any peaks, if that can be done. */
  text?: (bundle: Real[], numbers: Arithmetic) => Real | undefined;
}

/** Every bundle z that the consumer prefers has slopes·z ≥ bound, or if `strict` above it. */
export interface HalfSpace {
  slopes: Real[];
  bound: Real;
  strict: boolean;
}

/** What one consumer thinks of other bundles, beside the allocated one. */
export class Preferences {
  private readonly utility: UtilityModel;
  private readonly form?: { level: Tree; needs: Tree[] } | undefined;
  private readonly allocated: Real[];
  private readonly numbers: Arithmetic;
  /** A part of the allocated bundle. The evidence may show that no other part is much better. */
  private readonly kept: Real[];
  private readonly evidence: KeptEvidence | undefined;
  private known?: { floor: Real | undefined };

  constructor(utility: UtilityModel, allocated: Real[], numbers: Arithmetic, kept?: KeptEvidence) {
    this.utility = utility;
    this.form = utility.concave?.(numbers);
    this.allocated = allocated;
    this.numbers = numbers;
    this.kept = kept?.bundle.map(numbers.of) ?? allocated;
    this.evidence = kept;
  }

  /** Whether what is kept is in the consumption set. Nothing else here holds if not. */
  isViable(): boolean {
    const { form, kept, numbers } = this;
    if (form) return form.needs.every((need) => !this.isUnmet(need, kept));
    return !!this.utility.written && isInside(this.utility.written(numbers), kept, numbers);
  }

  isBetter(bundle: Real[]): boolean {
    return this.compares(bundle, (gain) => gain.isPositive());
  }

  isAsGood(bundle: Real[]): boolean {
    return this.compares(bundle, (gain) => !gain.isNegative());
  }

  isSatiated(): boolean {
    const { form, kept, numbers } = this;
    const floor = form && this.floor();
    if (!floor) return false;
    const written = this.utility.written?.(numbers);
    if (written && attempt(() => isAtEnd(written, 1, kept, numbers))) return true;
    if (!this.utility.falls) return isAtCap(form.level, kept, numbers);
    if (attempt(() => isAtCap(form.level, kept, numbers))) return true;
    if (this.evidence?.faces) return this.isWithinFaces(this.evidence.faces, floor);
    // A lid that rises in no good is as low over every bundle as over the parts of this one.
    const { slopes, weight, height } = this.lid();
    if (!weight.isPositive() || slopes.some((slope) => slope.isPositive())) return false;
    return !height.minus(weight.times(floor)).isPositive();
  }

  /** Whether the utility depends on a good at all. */
  mentions(good: number): boolean {
    const has = (node: Tree): boolean =>
      "index" in node ? node.index === good : childrenOf(node).some(has);
    return !!this.form && [this.form.level, ...this.form.needs].some(has);
  }

  /**
   * The way from the kept bundle to a better one that is no part of the allocated bundle would pass a
   * face, where all of one good is kept. By concavity it would be no worse than the kept bundle there.
   */
  private isWithinFaces(faces: Lid[], floor: Real): boolean {
    return faces.every((planes, good) => {
      if (!this.mentions(good)) return true;
      const { weight, height } = this.lid(planes, good);
      return height.minus(weight.times(floor)).isNegative();
    });
  }

  /** Whether the text and its rewritten form clearly differ on a bundle, against the kept one. */
  isMisread(bundle: Real[]): boolean {
    const { utility, kept, numbers } = this;
    const [level, floor] = [this.levelOf(bundle), this.floor()];
    const [text, own] = [bundle, kept].map((at) => utility.text?.(at, numbers));
    if (!(level && floor && text && own)) return false;
    return (
      (level.isClearOf(floor) && own.isClearOf(text)) ||
      (floor.isClearOf(level) && text.isClearOf(own))
    );
  }

  /**
   * A tangent says that f(z) ≤ height + slopes·(z − point). So where f(z) is above some floor,
   * slopes·z is above slopes·point + floor − height. Here f is the level, and the floor is that of
   * the kept bundle. Outside the consumption set, f is a base, and its floor is 0.
   *
   * Where the level may fall, z is what the consumer keeps, and a slope may be negative.
   */
  halfSpace(point: Real[], branches?: Written[][]): HalfSpace | undefined {
    if (!this.form) return undefined;
    const { slopes, height, ofLevel } = this.planeAt(point, branches);
    const floor = ofLevel ? this.floor() : this.numbers.zero;
    return (
      floor && { slopes, bound: dot(slopes, point).plus(floor.minus(height)), strict: ofLevel }
    );
  }

  /** The tangent of the level, or else of a base that is not positive at the point. */
  planeAt(point: Real[], branches?: Written[][]) {
    const { numbers } = this;
    const { level, needs } = this.form as { level: Tree; needs: Tree[] };
    const shares = branches?.map((written) => {
      const weights = written.map(numbers.of);
      const total = sumOf(weights);
      return weights.map((weight) => weight.over(total));
    });
    const unmet = needs.find((need) => this.isUnmet(need, point));
    const tangent = tangentOf(unmet ?? level, point, numbers, shares?.values());
    const slopes = point.map(() => numbers.zero);
    addSlopes(tangent, numbers.one, slopes);
    return { slopes, height: tangent.height, ofLevel: !unmet && !tangent.ofBase };
  }

  /** The allocated bundle is worth at least this. It is `undefined` for −∞. */
  floor(): Real | undefined {
    this.known ??= { floor: this.levelOf(this.kept) };
    return this.known.floor;
  }

  private compares(bundle: Real[], suffices: (gain: Real) => boolean): boolean {
    const level = this.levelOf(bundle);
    if (!level) return false;
    if (!this.utility.falls) {
      const floor = this.floor();
      return !floor || suffices(level.minus(floor));
    }
    const { weight, height } = this.lid();
    return weight.isPositive() && suffices(level.times(weight).minus(height));
  }

  /**
   * The level's planes lie above it, and the bases' planes are not negative in the consumption set.
   * So their weighted sum is at least the level times the former's `weight`. Its `height` is its
   * greatest on the parts of the allocated bundle, or on those that have all of the good `face`.
   */
  private lid(planes = this.evidence?.planes, face?: number) {
    const { allocated, numbers } = this;
    const { zero, one, of } = numbers;
    const given = planes?.map(({ weight, point }) => ({ share: of(weight), point: point.map(of) }));
    let [weight, height, slopes] = [zero, zero, allocated.map(() => zero)];
    for (const { share, point } of given ?? [{ share: one, point: this.besideKept() }]) {
      const plane = this.planeAt(point);
      const rise = dot(
        plane.slopes,
        allocated.map((amount, j) => amount.minus(point[j])),
      );
      if (plane.ofLevel) weight = weight.plus(share);
      height = height.plus(share.times(plane.height.plus(rise)));
      slopes = slopes.map((slope, j) => slope.plus(share.times(plane.slopes[j])));
    }
    const falls = slopes.map((slope, j) =>
      j === face ? zero : greatest([zero.minus(slope), zero], numbers),
    );
    return { slopes, weight, height: height.plus(dot(falls, allocated)) };
  }

  private besideKept(): Real[] {
    const { kept, numbers } = this;
    if (this.planeAt(kept).ofLevel) return kept;
    return kept.map((amount) => (amount.isPositive() ? amount : numbers.of(TRACE)));
  }

  levelOf(bundle: Real[]): Real | undefined {
    const { form, numbers } = this;
    if (!form)
      return this.utility.written && valueAt(this.utility.written(numbers), bundle, numbers);
    if (form.needs.some((need) => this.isUnmet(need, bundle))) return undefined;
    return heightOf(form.level, bundle, numbers);
  }

  private isUnmet(need: Tree, bundle: Real[]): boolean {
    return heightOf(need, bundle, this.numbers)?.isNegative() ?? true;
  }
}

import { childrenOf, fallingGoods, type Preferences } from "../../expression/tree.js";
import { InputError } from "../../input/error.js";
import { showPoint } from "../../input/text.js";
import { toArray, type Vector } from "../../numeric/vector.js";
import {
  constantLevel,
  constantOf,
  goodsOf,
  guardsOf,
  type Level,
  substitute,
  supremum,
  valueAt,
  withoutFlatNeeds,
} from "../level.js";
import { ascend, between } from "./ascent.js";
import { Cell } from "./cell.js";
import { Iterate } from "./iterate.js";
import { Program } from "./program.js";

/** Boxes grow by this factor. */
const GROWTH = 16;
/** An amount above this share of its box may be held back by it. */
const PRESSED = 0.9;
const LEAST_BOX = 1e-9;
const LARGEST_BOX = 1e100;
/** The rounding of a level, relative to the sizes of all that goes into it. */
const ROUNDING = 2 ** -47;
/** A term that changes by more than this share of itself from one box to the next is still fading. */
const FADING = 1e-3;

/** The best part of a bundle. */
export interface Kept {
  bundle: number[];
  level: number;
  noise: number;
  /** A bundle that has some of every good that was offered, and meets every need with room to spare. */
  inside?: number[] | undefined;
  /** More may still be better, by less than rounding or at amounts too large to work with. */
  mayRise?: boolean;
}

/** What a consumer keeps of a bundle, when their formula may fall. */
export class Disposal {
  readonly program: Program;
  private readonly preferences: Preferences<number>;
  readonly falling: number[];
  private readonly iterate: Iterate;

  constructor(goods: number, preferences: Preferences<number>) {
    this.preferences = preferences;
    this.falling = fallingGoods(preferences);
    this.program = new Program(goods, preferences);
    this.iterate = new Iterate(this.program);
  }

  keep(given: Vector): Kept {
    const { iterate } = this;
    const bundle = toArray(given);
    const whole = this.program.level(bundle);
    const isRising =
      whole > -Infinity &&
      iterate.survey(bundle) !== undefined &&
      this.falling.every((j) => iterate.slopes[j] >= 0 || bundle[j] === 0);
    if (isRising) return this.measured(bundle);
    const size = this.usefulSize(bundle);
    const box = bundle.map((x, j) => (this.falling.includes(j) ? Math.min(x, size) : x));
    const kept = this.grow(box, bundle, Infinity);
    if (kept.noise === Infinity) {
      const problem = `is too ill-conditioned to tell how much of ${showPoint(bundle)} is worth keeping.`;
      throw new InputError(
        "unsupported",
        "formula",
        `${problem} Give the goods units of like size.`,
      );
    }
    return whole >= kept.level ? { ...kept, bundle, level: whole } : kept;
  }

  /** A kept bundle, with every good put back that does no harm. */
  withHarmless({ bundle, level, noise }: Kept, given: Vector): number[] {
    const fuller = bundle.slice();
    for (let j = 0; j < fuller.length; j++) {
      if (fuller[j] === given[j]) continue;
      fuller[j] = given[j];
      if (this.program.level(fuller) < level - noise) fuller[j] = bundle[j];
    }
    return fuller;
  }

  /** A bundle above some level, or else the best of all. It is sought from amounts of `size` up. */
  exceed(level: number, size: number, largest = LARGEST_BOX): Kept {
    const { goods } = this.program;
    const high = this.grow(new Array(goods).fill(size), new Array(goods).fill(largest), level);
    return high.noise < Infinity ? high : { ...high, ...this.measured(high.bundle), mayRise: true };
  }

  /** Far past a peak the level is so low that it hides the peak's digits, so a search starts nearer. */
  private usefulSize(bundle: number[]): number {
    const measure = (size: number) =>
      this.measured(bundle.map((x, j) => (this.falling.includes(j) ? Math.min(x, size) : x)));
    const largest = this.falling.reduce((most, j) => Math.max(most, bundle[j]), 0);
    let [best, highest] = [largest, measure(largest).level];
    for (let size = largest / GROWTH; size > LEAST_BOX * Math.min(largest, 1); size /= GROWTH) {
      const { level, noise } = measure(size);
      if (level - highest > noise / ROUNDING) [best, highest] = [size, level];
      else if (highest > -Infinity) break;
    }
    return GROWTH * (highest > -Infinity ? best : Math.min(largest, 1));
  }

  /** The best bundle in a box is the best of all once the box does not hold it back. */
  private grow(box: number[], limits: number[], goal: number): Kept {
    let kept = this.bestIn(box, new Map());
    while (!(kept.level > goal) && kept.noise < Infinity) {
      const { bundle, level, noise } = kept;
      const fading = fadingAt(this.preferences.level, bundle);
      // A term that is lost in rounding may be held back by the box without showing it.
      const isBlind = level === -Infinity || fading.some((value) => -value <= noise / FADING);
      const pressed = this.program.used.filter(
        (j) => box[j] < limits[j] && (isBlind || bundle[j] > PRESSED * box[j]),
      );
      if (pressed.length === 0) break;
      for (const j of pressed) box[j] = Math.min(limits[j], GROWTH * box[j]);
      const next = this.bestIn(box, new Map());
      if (level > -Infinity && next.noise < Infinity && next.level <= level + noise + next.noise) {
        const later = fadingAt(this.preferences.level, next.bundle);
        return {
          ...kept,
          mayRise: fading.some((value, k) => Math.abs(later[k] - value) >= -FADING * value),
        };
      }
      kept = next;
    }
    return kept;
  }

  /** `pinned` are goods that a need leaves no choice of. */
  private bestIn(box: number[], pinned: Map<number, number>): Kept {
    const isFree = (j: number) => box[j] > 0 && this.falling.includes(j) && !pinned.has(j);
    let inside = box.map((limit, j) => pinned.get(j) ?? (isFree(j) ? limit / 2 : limit));
    const limits = inside.map((amount, j) => (isFree(j) ? box[j] : amount));
    const given = substitute(this.preferences, (index) =>
      isFree(index) ? { kind: "good", index } : constantLevel(inside[index]),
    );
    const rest = given.needs.some((need) => supremum(need) === 0) ? withoutFlatNeeds(given) : given;
    const nothing = { bundle: box.slice(), level: -Infinity, noise: 0 };

    // Each guard that fails is raised as far as those before it allow.
    const met: Level[] = [];
    for (const guard of guardsOf(rest)) {
      const at = (bundle: number[]) => valueAt(guard, (j) => bundle[j]);
      const low = at(inside);
      if (constantOf(guard) !== undefined) {
        if (low < 0) return nothing;
        continue;
      }
      if (!(low > 0)) {
        const top = ascend({ level: guard, needs: met }, limits, inside).best;
        const high = at(top);
        if (!(high >= 0)) return nothing;
        const moved = between(inside, top, (high / 2 - low) / (high - low));
        if (!(at(moved) > 0 && met.every((need) => valueAt(need, (j) => moved[j]) > 0))) {
          const goods = goodsOf([guard]);
          const isCorner = goods.every((j) => top[j] === 0 || top[j] === limits[j]);
          // Only a linear need that holds at one point leaves no choice.
          if (!(Cell.affine(guard) && (goods.length === 1 || isCorner)))
            return { ...this.measured(top), noise: Infinity };
          for (const j of goods) pinned.set(j, top[j]);
          return this.bestIn(box, pinned);
        }
        inside = moved;
      }
      met.push(guard);
    }
    const { best, doubt } = ascend({ level: rest.level, needs: met }, limits, inside);
    const roomy = inside.map((amount, j) => (isFree(j) ? amount : 2 * amount));
    return { ...this.measured(best, doubt), inside: pinned.size === 0 ? roomy : undefined };
  }

  private measured(bundle: number[], doubt = 0): Kept {
    const { program, iterate } = this;
    const level = program.level(bundle);
    if (level === -Infinity) return { bundle, level, noise: 0 };
    return { bundle, level, noise: doubt + ROUNDING * (iterate.survey(bundle) ?? Math.abs(level)) };
  }
}

/** The values at a bundle of the terms such as −e⁻ˣ, which rise towards 0 without end. */
function fadingAt(node: Level, bundle: number[]): number[] {
  const fades = node.kind === "exp" || (node.kind === "power" && node.exponent < 0);
  if (fades) return [valueAt(node, (j) => bundle[j])];
  return childrenOf(node).flatMap((child) => fadingAt(child, bundle));
}

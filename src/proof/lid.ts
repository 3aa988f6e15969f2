import { Fraction } from "../exact/fraction.js";
import { toFloat } from "../exact/rational.js";
import {
  cheapestWithin,
  dotOf,
  fractionOf,
  parseFraction,
  type Row,
  sharesOf,
  writeFraction,
} from "./exactly.js";
import type { Lid } from "./kernel/format.js";
import { FRACTIONS } from "./kernel/fractions.js";
import type { Preferences } from "./kernel/preferences.js";
import type { Written } from "./kernel/real.js";

/** Planes are added until they leave this share of the level's size open. */
const CLOSED = 1e-14;
/** The steps from the kept bundle at which planes are tried, as shares of the way. */
const STEPS = [1e-12, 1e-10, 1e-8, 1e-6, 1e-4, 1e-2, 0.5, 0.999];
/** A plane is taken if it closes this share of the gap at the point that the others favour. */
const DEEP_CUT = 0.25;
/** An amount of 0 is raised to this share of the largest, so that every slope is finite. */
const TRACE = 1e-40;
/** A weight that is a longer fraction than this is rounded. */
const LONGEST_WEIGHT = 60;

type Cut = Row & { point: Written[] };

/** Finds planes that lie above a consumer's level, and hold it down to that of their kept bundle. */
export class LidFinder {
  private readonly preferences: Preferences;
  private readonly box: Fraction[];
  private readonly centre: number[];
  private readonly first: Cut | undefined;
  private readonly isFirstAtKept: boolean;

  constructor(preferences: Preferences, kept: Written[], floats: number[], box: Written[]) {
    this.preferences = preferences;
    this.box = box.map(parseFraction);
    const largest = Math.max(...this.box.map(toFloat)) || 1;
    this.centre = floats.map((amount) => amount || TRACE * largest);
    this.isFirstAtKept = preferences.planeAt(kept.map(FRACTIONS.of)).ofLevel;
    this.first = this.cutAt(this.isFirstAtKept ? kept : this.centre);
  }

  /** Planes over the whole box. There are none if the kept bundle's own tangent will do. */
  overBox(): Lid | undefined {
    const { first, centre, preferences } = this;
    if (!first) return undefined;
    const sizes = first.slopes.map((slope, j) => Math.abs(toFloat(slope)) * centre[j]);
    const enough =
      CLOSED * sizes.reduce((a, b) => a + b, Math.abs(preferences.floor()?.estimate() ?? 0));
    if (this.isFirstAtKept && this.widest(first) <= enough) return undefined;
    return this.close(first, [], STEPS, (gap) => gap <= enough).planes;
  }

  /** Planes which show that all of one good is too much, whatever else is kept. */
  overFace(good: number): Lid | undefined {
    if (!this.first) return undefined;
    const wall = { slopes: this.unit(good, 1), bound: this.box[good] };
    const { planes, gap } = this.close(this.first, [wall], STEPS.slice(-1), (left) => left < 0);
    return gap < 0 ? planes : undefined;
  }

  /** Kelley's method. Its last variable is what the lowest plane lacks of a target above them all. */
  private close(first: Cut, more: Row[], steps: number[], isDone: (gap: number) => boolean) {
    const { box } = this;
    const walls = box.map((limit, j) => ({ slopes: this.unit(j, -1), bound: limit.neg() }));
    const target = parseFraction(2 * Math.max(this.widest(first), 0) || 1);
    const cuts = [first];
    for (;;) {
      const rows = cuts.map(({ slopes, bound }) => ({
        slopes: [...slopes, new Fraction(1)],
        bound: bound.add(target),
      }));
      const program = cheapestWithin([...rows, ...walls, ...more], this.unit(box.length, 1));
      const gap = toFloat(target.sub(program.cost));
      const goesOn = !isDone(gap) && cuts.length < 20 + 10 * box.length;
      const next = goesOn && this.separate(program.bundle, gap, steps);
      if (next) {
        cuts.push(next);
        continue;
      }
      const shares = sharesOf(program.multipliers.slice(0, cuts.length));
      const planes = shares.flatMap((share, k) =>
        share.n > 0n ? [{ weight: weightOf(share), point: cuts[k].point }] : [],
      );
      return { planes, gap };
    }
  }

  private separate(favoured: Fraction[], gap: number, steps: number[]): Cut | undefined {
    for (const step of steps) {
      const cut = this.cutAt(this.centre.map((x, j) => x + step * (toFloat(favoured[j]) - x)));
      if (cut && surplusOf(cut, favoured) < (1 - DEEP_CUT) * gap) return cut;
    }
    return undefined;
  }

  private cutAt(point: Written[]): Cut | undefined {
    const half = this.preferences.halfSpace(point.map(FRACTIONS.of));
    return half && { point, slopes: half.slopes.map(fractionOf), bound: fractionOf(half.bound) };
  }

  private widest(cut: Cut): number {
    return surplusOf(
      cut,
      this.box.map((limit, j) => (cut.slopes[j].gt(0) ? limit : new Fraction(0))),
    );
  }

  private unit(place: number, entry: number): Fraction[] {
    return [...this.box, 0].map((_, j) => new Fraction(j === place ? entry : 0));
  }
}

/** By how much a plane at a bundle is above the kept bundle's level, or for a base's plane above 0. */
function surplusOf({ slopes, bound }: Row, bundle: Fraction[]): number {
  return toFloat(dotOf(slopes, bundle).sub(bound));
}

function weightOf(share: Fraction): Written {
  const exact = writeFraction(share);
  return String(exact).length > LONGEST_WEIGHT ? Math.min(1, toFloat(share)) : exact;
}

import { NEXT_TO_NOTHING, type Oracle } from "../../expenditure/oracle/oracle.js";
import type { Sample } from "../../expenditure/oracle/sample.js";
import { findCrossing } from "../../numeric/root.js";
import { absoluteDot, axis, dot, plus, scaled, type Vector } from "../../numeric/vector.js";
import { demandOf } from "../models/centre.js";
import { CesDemand } from "../models/ces.js";
import type { DemandModel } from "../models/model.js";
import { ProgramDemand } from "../models/program-demand.js";
import { curvatureRows } from "./curvature.js";
import { HEIGHT_ROUNDING, isFlat, Planes } from "./planes.js";

/** In one round an amount falls to no less than this share. If it presses on, the share is squared. */
const FIRST_FALL = 0.1;
/** The centre moves only to where the stand-in overrates a bundle by under this share of its worth. */
const SHORTFALL = 0.3;
const MOST_RETREATS = 60;
const MOST_REFITS = 40;
/** A fit that is only to start from may err by this share. */
const ROUGH_FIT = 1e-6;
/** A slope under this many times the doubt in a difference is measured again, over these steps. */
const FAINT = 10;
const LONGER_STEPS = [1e-13, 1e-11, 1e-9, 1e-7];
/** A cap is looked for at this multiple of the supply, and a level within this factor of a bundle. */
const FAR = 1e3;

/**
 * A stand-in for any utility with values, made of tangent planes and a quadratic. To solve an economy
 * of stand-ins and refit them is Newton's method where a utility is smooth, and the method of cutting
 * planes where it is flat or kinked.
 */
export class StandIn {
  private readonly oracle: Oracle;
  /** It is `undefined` for a utility that has no slope anywhere. */
  private planes: Planes | undefined;
  private falls: number[];
  private refits = 0;

  /** It starts from the nearest multiple of a positive bundle at which the utility has a slope. */
  constructor(oracle: Oracle, bundle: number[]) {
    this.oracle = oracle;
    this.falls = bundle.map(() => FIRST_FALL);
    oracle.noteDifferences();
    const plenty = scaled(oracle.market.supply, FAR);
    const cap = { bundle: plenty, value: oracle.value(plenty), gradient: scaled(plenty, 0) };
    const caps =
      Number.isFinite(cap.value) && oracle.value(scaled(plenty, 2)) === cap.value ? [cap] : [];
    for (let k = 0; k < MOST_RETREATS && !this.planes; k++) {
      const point = scaled(bundle, (k % 2 ? 2 : 0.5) ** Math.ceil(k / 2));
      const sample = this.sampleAt(point, oracle.value(point));
      if (sample && !isFlat(sample))
        this.planes = new Planes(point, sample, this.curvatureAt(point, sample), caps);
    }
  }

  model(appetite: number[]): DemandModel {
    const { supply } = this.oracle.market;
    if (!this.planes) return new CesDemand(scaled(supply, 0), 1);
    return new ProgramDemand(this.planes.program(supply, appetite));
  }

  /**
   * Refits the stand-in at the bundle that it chose, given in units of the supply. Returns how wrong
   * it was there, as a share of the bundle's worth.
   */
  refit(chosen: Vector): number {
    const { oracle, planes } = this;
    if (!planes) return 0;
    const last = planes.latest;
    const { supply } = oracle.market;
    const wanted = supply.map((unit, j) => (chosen[j] < Infinity ? unit * chosen[j] : 0));
    // A slope at zero may be infinite, so a corner is approached in steps.
    const floors = last.bundle.map((x, j) =>
      Math.max(this.falls[j] * x, NEXT_TO_NOTHING * supply[j]),
    );
    const allowed = SHORTFALL * dot(last.gradient, last.bundle) || Infinity;
    let point = wanted.map((x, j) => Math.max(x, floors[j]));
    for (let retreat = 0; retreat < MOST_RETREATS; retreat++) {
      const value = oracle.value(point);
      const sample =
        planes.forecast(point).expected - value <= allowed && this.sampleAt(point, value);
      // Flat ground below the last bundle lies under subsistence, and says nothing.
      if (sample && !(isFlat(sample) && value < last.value)) {
        const misfit = this.misfitAt(sample, planes);
        const trusted = retreat === 0 && misfit < FIRST_FALL;
        this.falls = this.falls.map((fall, j) =>
          trusted && wanted[j] < floors[j] ? fall ** 2 : FIRST_FALL,
        );
        this.planes = planes.movedTo(point, sample, this.curvatureAt(point, sample), (plane) => this.redrawn(plane, value));
        const shortOfChoice = absoluteDot(sample.gradient, plus(point, wanted, -1));
        return misfit + (shortOfChoice && shortOfChoice / dot(sample.gradient, point));
      }
      point = point.map((x, j) => Math.sqrt(x * last.bundle[j]));
    }
    return Infinity;
  }

  /** Refits the stand-in at its own demand until it errs by at most `goal`, and returns that demand. */
  settleAt(prices: number[], income: number, goal = ROUGH_FIT): Float64Array {
    for (let round = 1; ; round++) {
      const bundle = demandOf(this.model(scaled(prices, 0)), prices, income, goal);
      if (this.refit(bundle) <= goal || round === MOST_REFITS) return bundle;
    }
  }

  private misfitAt(sample: Sample, planes: Planes): number {
    // At a cap, the only question is whether the stand-in was there already.
    if (isFlat(sample)) return isFlat(planes.latest) ? 0 : 1;
    const { bundle, value, gradient, excess = 0 } = sample;
    const { expected, loss } = planes.forecast(bundle);
    const noise = Math.max(HEIGHT_ROUNDING * Math.abs(value), this.oracle.noise ?? 0) + excess;
    return (Math.max(0, Math.abs(expected - value) - noise) + loss) / dot(gradient, bundle);
  }

  /** The tangent plane where the ray through another's bundle reaches a level. */
  private redrawn(plane: Sample, level: number): Sample {
    const { oracle } = this;
    // A closed form need not state its shape.
    if (oracle.utility.shape !== "quasi-concave" && !oracle.utility.cheapest) return plane;
    const shortfall = (multiple: number) => oracle.value(scaled(plane.bundle, multiple)) - level;
    const { above } = findCrossing(shortfall, 1, 1 / FAR, FAR);
    if (above === Infinity) return plane;
    const bundle = scaled(plane.bundle, above);
    return this.sampleAt(bundle, oracle.value(bundle)) ?? plane;
  }

  private curvatureAt(point: number[], { gradient }: Sample): number[][] {
    return curvatureRows(this.oracle, point, gradient, this.refits++);
  }

  private sampleAt(bundle: number[], value: number): Sample | undefined {
    const sample = Number.isFinite(value) ? this.oracle.sample(bundle, value) : undefined;
    if (!sample?.gradient.every(Number.isFinite)) return undefined;
    return { ...sample, gradient: sample.gradient.map((_, j) => this.slopeOf(sample, j)) };
  }

  /** Differences overstate a slope that they can hardly see, which would give a useless good a price. */
  private slopeOf({ bundle, value, gradient, excess = 0 }: Sample, good: number): number {
    const { oracle } = this;
    if (excess === 0 || gradient[good] * bundle[good] > FAINT * excess) return gradient[good];
    let secant = 0;
    for (const share of LONGER_STEPS) {
      const step = share * (bundle[good] + oracle.market.supply[good]);
      const rise = oracle.value(plus(bundle, axis(bundle.length, good, step))) - value;
      secant = Math.max(0, rise) / step;
      if (rise > FAINT * excess) break;
    }
    return Math.min(gradient[good], secant);
  }
}

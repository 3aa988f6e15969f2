import { NEXT_TO_NOTHING, type Oracle } from "../../expenditure/oracle/oracle.js";
import type { Sample } from "../../expenditure/oracle/sample.js";
import { absoluteDot, dot, plus, scaled, type Vector } from "../../numeric/vector.js";
import { demandOf } from "../models/centre.js";
import { CesDemand } from "../models/ces.js";
import type { DemandModel } from "../models/model.js";
import { ProgramDemand } from "../models/program-demand.js";
import { fitAround, sampleAt } from "./fit.js";
import { HEIGHT_ROUNDING, isFlat, type Planes } from "./planes.js";

/**
 * In one round an amount falls to no less than this share. If it presses on, the share is squared.
 */
const FIRST_FALL = 0.1;
/**
 * The centre moves only to where the stand-in overrates a bundle by under this share of its worth.
 */
const SHORTFALL = 0.3;
const MOST_RETREATS = 60;
const MOST_REFITS = 40;
/** A fit that is only to start from may err by this share. */
const ROUGH_FIT = 1e-6;
/** A cap is looked for at this multiple of the supply. */
const FAR = 1e3;

/**
 * A stand-in for any utility with values, made of tangent planes and a quadratic. To solve an
 * economy of stand-ins and refit them is Newton's method where a utility is smooth, and the method
 * of cutting planes where it is flat or kinked.
 */
export class StandIn {
  private readonly oracle: Oracle;
  /** It is `undefined` for a utility that has no slope anywhere. */
  private planes: Planes | undefined;
  private falls: number[];
  /** The multipliers of the planes in the latest model. */
  private multipliers: number[] = [];

  /** It starts from the nearest multiple of a positive bundle at which the utility has a slope. */
  constructor(oracle: Oracle, bundle: number[]) {
    this.oracle = oracle;
    this.falls = bundle.map(() => FIRST_FALL);
    oracle.noteDifferences();
    const plenty = scaled(oracle.market.supply, FAR);
    const cap = {
      bundle: plenty,
      value: oracle.value(plenty),
      gradient: scaled(plenty, 0),
      curvature: [],
    };
    const caps =
      Number.isFinite(cap.value) && oracle.value(scaled(plenty, 2)) === cap.value ? [cap] : [];
    for (let k = 0; k < MOST_RETREATS && !this.planes; k++) {
      const point = scaled(bundle, (k % 2 ? 2 : 0.5) ** Math.ceil(k / 2));
      const sample = sampleAt(oracle, point);
      if (sample && !isFlat(sample)) this.planes = fitAround(oracle, point, sample, caps, []);
    }
  }

  model(appetite: number[]): DemandModel {
    const { supply } = this.oracle.market;
    if (!this.planes) return new CesDemand(scaled(supply, 0), 1);
    const model = new ProgramDemand(this.planes.program(supply, appetite));
    this.multipliers = model.pieceWeights;
    return model;
  }

  /**
   * Refits the stand-in at the bundle that it chose, given in units of the supply. Returns how
   * wrong it was there, as a share of the bundle's worth.
   */
  refit(chosen: Vector): number {
    const { oracle, planes } = this;
    if (!planes) return 0;
    const [last] = planes.all;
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
        planes.forecast(point).expected - value <= allowed && sampleAt(oracle, point, value);
      // Flat ground below the last bundle lies under subsistence, and says nothing.
      if (sample && !(isFlat(sample) && value < last.value)) {
        const misfit = this.misfitAt(sample, planes);
        const trusted = retreat === 0 && misfit < FIRST_FALL;
        this.falls = this.falls.map((fall, j) =>
          trusted && wanted[j] < floors[j] ? fall ** 2 : FIRST_FALL,
        );
        this.planes = fitAround(oracle, point, sample, planes.all, this.multipliers);
        const shortOfChoice = absoluteDot(sample.gradient, plus(point, wanted, -1));
        return misfit + (shortOfChoice && shortOfChoice / dot(sample.gradient, point));
      }
      point = point.map((x, j) => Math.sqrt(x * last.bundle[j]));
    }
    return Infinity;
  }

  /**
   * Refits the stand-in at its own demand until it errs by at most `goal`, and returns that demand.
   */
  settleAt(prices: number[], income: number, goal = ROUGH_FIT): Float64Array {
    for (let round = 1; ; round++) {
      const bundle = demandOf(this.model(scaled(prices, 0)), prices, income, goal);
      if (this.refit(bundle) <= goal || round === MOST_REFITS) return bundle;
    }
  }

  private misfitAt(sample: Sample, planes: Planes): number {
    // At a cap, the only question is whether the stand-in was there already.
    if (isFlat(sample)) return isFlat(planes.all[0]) ? 0 : 1;
    const { bundle, value, gradient, excess = 0 } = sample;
    const { expected, loss } = planes.forecast(bundle);
    const noise = Math.max(HEIGHT_ROUNDING * Math.abs(value), this.oracle.noise ?? 0) + excess;
    return (Math.max(0, Math.abs(expected - value) - noise) + loss) / dot(gradient, bundle);
  }
}

import { NEXT_TO_NOTHING, type Oracle } from "../../expenditure/oracle/oracle.js";
import type { Sample } from "../../expenditure/oracle/sample.js";
import {
  absoluteDot,
  axis,
  dot,
  norm,
  plus,
  scaled,
  sum,
  type Vector,
} from "../../numeric/vector.js";
import { demandOf } from "./centre.js";
import { CesDemand } from "./ces.js";
import { curvatureRows } from "./curvature.js";
import type { DemandModel } from "./model.js";
import { ProgramDemand, withWaste } from "./program.js";

/** In one round an amount falls to no less than this share. If it presses on, the share is squared. */
const FIRST_FALL = 0.1;
/** The centre moves only as far as the stand-in overrates a bundle by this share of its worth. */
const SHORTFALL = 0.3;
const MOST_RETREATS = 60;
const MOST_ROUNDS = 40;
/** A fit that is only to start from may err by this share. */
const ROUGH_FIT = 1e-6;
/** The model keeps this many planes, and this many more for each good. */
const KEPT = 10;
const KEPT_PER_GOOD = 3;
/** A plane whose intercept is this many times the bundle's worth is too steep to be of use. */
const STEEP = 1e6;
/** A nearby plane belongs to another piece if its slope differs this many times more than it bends. */
const NEARBY = 0.3;
const JUMP = 3;
/** A slope under this many times the doubt in a difference is measured over a longer step. */
const FAINT = 10;
const LONGER_STEPS = [1e-13, 1e-11, 1e-9, 1e-7];
/** A cap is looked for at this multiple of the supply. */
const PLENTY = 1e3;
/** The relative rounding in a plane's height. */
const ROUNDING = 16 * Number.EPSILON;

/**
 * A stand-in for any utility with values: the least of some tangent planes, less a quadratic around
 * the latest bundle. Solving the economy of stand-ins and refitting them is Newton's method where a
 * utility is smooth, and the method of cutting planes where it is flat or kinked.
 */
export class TangentPlanes {
  private readonly oracle: Oracle;
  /** The latest comes first, and its bundle is the centre of the quadratic. */
  private planes: Sample[] = [];
  private curvature: number[][] = [];
  private readonly falls: number[];
  private rounds = 0;

  /** It starts from the nearest multiple of a positive bundle at which the utility has a slope. */
  constructor(oracle: Oracle, bundle: number[]) {
    this.oracle = oracle;
    this.falls = bundle.map(() => FIRST_FALL);
    oracle.noteDifferences();
    for (let k = 0; k < MOST_RETREATS && this.planes.length === 0; k++) {
      const point = scaled(bundle, (k % 2 ? 2 : 0.5) ** Math.ceil(k / 2));
      const sample = this.sampleAt(point);
      if (sample?.gradient.some(Boolean)) this.add(sample, point);
    }
    const [plenty, more] = [PLENTY, 2 * PLENTY].map((multiple) =>
      scaled(oracle.market.supply, multiple),
    );
    const cap = oracle.value(plenty);
    if (this.planes.length > 0 && Number.isFinite(cap) && oracle.value(more) === cap) {
      this.planes.push({ bundle: plenty, value: cap, gradient: scaled(plenty, 0) });
    }
  }

  model(appetite = scaled(this.falls, 0)): DemandModel {
    const { planes, curvature } = this;
    const { supply } = this.oracle.market;
    if (planes.length === 0) return new CesDemand(scaled(supply, 0), 1);
    const centre = planes[0].bundle;
    const intercepts = planes.map((plane) => heightOf(plane, scaled(centre, 0)));
    const root = Math.sqrt(planes[0].value - Math.min(...intercepts));
    const program = {
      goods: [...supply.keys()],
      limits: [],
      pieces: planes.map(({ gradient }, k) => ({
        slopes: gradient.map((slope, j) => slope * supply[j]),
        intercept: intercepts[k],
      })),
      penalties: curvature.map((row) => ({
        slopes: row.map((entry, j) => (entry * supply[j]) / centre[j] / root),
        intercept: -sum(row) / root,
      })),
    };
    // A quadratic is satiated at its peak, as a flat plane is at its height.
    const capped = planes.some(({ gradient }) => !gradient.some(Boolean));
    if (!capped && curvature.length === 0) return new ProgramDemand(program);
    return new ProgramDemand(withWaste(program, scaled(appetite, capped ? 1 : 0)));
  }

  /**
   * Refits the stand-in at the bundle that it chose, given in units of the supply. Returns how wrong
   * it was there, as a share of the bundle's worth.
   */
  refit(chosen: Vector): number {
    const { oracle, planes, falls } = this;
    if (planes.length === 0) return 0;
    const [last] = planes;
    const { supply } = oracle.market;
    const wanted = supply.map((unit, j) => (chosen[j] < Infinity ? unit * chosen[j] : 0));
    const floors = last.bundle.map((x, j) => Math.max(falls[j] * x, NEXT_TO_NOTHING * supply[j]));
    const allowed = SHORTFALL * dot(last.gradient, last.bundle) || Infinity;
    let point = wanted.map((x, j) => Math.max(x, floors[j]));
    for (let retreat = 0; retreat < MOST_RETREATS; retreat++) {
      const value = oracle.value(point);
      const sample =
        this.forecast(point).expected - value <= allowed && this.sampleAt(point, value);
      // Flat ground below the last bundle lies under subsistence, and says nothing.
      if (sample && (sample.gradient.some(Boolean) || value >= last.value)) {
        const { misfit, held } = this.errorsAt(sample, plus(point, wanted, -1));
        for (const [j, x] of wanted.entries()) {
          falls[j] =
            x < floors[j] && retreat === 0 && misfit < FIRST_FALL ? falls[j] ** 2 : FIRST_FALL;
        }
        this.add(sample, point);
        return misfit + held;
      }
      point = point.map((x, j) => Math.sqrt(x * last.bundle[j]));
    }
    return Infinity;
  }

  /** Refits the stand-in at its own demand until it errs by at most `goal`, and returns that demand. */
  settleAt(prices: number[], income: number, goal = ROUGH_FIT): Float64Array {
    for (let round = 1; ; round++) {
      const bundle = demandOf(this.model(), prices, income, goal);
      if (this.refit(bundle) <= goal || round === MOST_ROUNDS) return bundle;
    }
  }

  /** How far the stand-in is off at a sample, and the sample off its choice, in shares of its worth. */
  private errorsAt({ bundle, value, gradient, excess = 0 }: Sample, offset: number[]) {
    const worth = dot(gradient, bundle);
    // At a cap, the only question is whether the stand-in knew of it.
    if (worth === 0) return { misfit: Number(this.planes[0].gradient.some(Boolean)), held: 0 };
    const { expected, loss } = this.forecast(bundle);
    const noise = Math.max(ROUNDING * Math.abs(value), this.oracle.noise ?? 0) + excess;
    const misfit = Math.max(0, Math.abs(expected - value) - noise) + loss;
    return { misfit: misfit / worth, held: absoluteDot(gradient, offset) / worth };
  }

  private sampleAt(bundle: number[], value = this.oracle.value(bundle)): Sample | undefined {
    const { oracle } = this;
    const sample = Number.isFinite(value) ? oracle.sample(bundle, value) : undefined;
    if (!sample?.gradient.every(Number.isFinite)) return undefined;
    // Differences overstate a slope that they can hardly see. A longer step shows whether there is one.
    const { excess = 0 } = sample;
    const gradient = sample.gradient.map((slope, j) => {
      if (excess === 0 || slope * bundle[j] > FAINT * excess) return slope;
      let secant = 0;
      for (const share of LONGER_STEPS) {
        const step = share * (bundle[j] + oracle.market.supply[j]);
        const rise = oracle.value(plus(sample.bundle, axis(bundle.length, j, step))) - sample.value;
        secant = Math.max(0, rise) / step;
        if (rise > FAINT * excess) break;
      }
      return Math.min(slope, secant);
    });
    return { ...sample, gradient };
  }

  /** How the quadratic turns the gradient over a relative change, in value. */
  private turnOver(change: number[]): number[] {
    return this.curvature.reduce(
      (total, row) => plus(total, row, dot(row, change)),
      scaled(change, 0),
    );
  }

  /** The stand-in's value, and the quadratic's part in it, which shows how far it has had to reach. */
  private forecast(bundle: number[]) {
    const change = this.planes[0].bundle.map((x, j) => bundle[j] / x - 1);
    const loss = this.curvature.reduce((total, row) => total + dot(row, change) ** 2 / 2, 0);
    return {
      expected: Math.min(...this.planes.map((plane) => heightOf(plane, bundle))) - loss,
      loss,
    };
  }

  /** Makes `centre` the centre, given a sample at or beside it. */
  private add(sample: Sample, centre: number[]): void {
    this.curvature = curvatureRows(this.oracle, centre, sample.gradient, this.rounds++);
    // Differences are taken beside a kink, not on it. The curvature carries their plane back.
    const change = centre.map((x, j) => 1 - sample.bundle[j] / x);
    const turn = this.turnOver(change);
    const latest = {
      bundle: centre,
      value: heightOf(sample, centre) - dot(turn, change) / 2,
      gradient: sample.gradient.map((slope, j) => Math.max(0, slope - turn[j] / centre[j])),
    };

    // A quasi-concave utility can rise above an old plane, which then has to go.
    const worth = dot(latest.gradient, centre);
    const rounding = ROUNDING * (Math.abs(latest.value) + worth) + (sample.excess ?? 0);
    // An old plane of the same smooth piece would count its curvature twice.
    const isSamePiece = ({ bundle, gradient, excess = 0 }: Sample) => {
      const way = centre.map((x, j) => Math.min(1, bundle[j] / x - 1));
      const nearby = absoluteDot(gradient, plus(bundle, centre, -1)) < NEARBY * worth;
      const length = nearby ? Math.sqrt(Math.max(0, dot(this.turnOver(way), way))) : 0;
      return centre.every((x, j) => {
        const bend = length * norm(this.curvature.map((row) => row[j]));
        return Math.abs(x * (gradient[j] - latest.gradient[j])) <= JUMP * bend + rounding + excess;
      });
    };
    const older = this.planes
      .map((plane) => ({ plane, slack: heightOf(plane, centre) - latest.value }))
      .filter(
        ({ plane, slack }) =>
          slack >= -rounding && (worth === 0 || dot(plane.gradient, plane.bundle) < STEEP * worth),
      )
      .filter(({ plane }) => !isSamePiece(plane))
      .sort((a, b) => a.slack - b.slack);
    const kept = older.slice(0, KEPT + KEPT_PER_GOOD * centre.length);
    this.planes = [latest, ...kept.map(({ plane }) => plane)];
  }
}

function heightOf({ bundle, value, gradient }: Sample, at: number[]): number {
  return value + dot(gradient, plus(at, bundle, -1));
}

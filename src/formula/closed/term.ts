import { constantOf, type Level } from "../level.js";
import { ABOVE_NEED, type Commodity, type Part, type PartReader } from "./nest.js";

/** How a term's amount h follows from its position t. */
type Curve =
  /** h = unit·(eᵗ − 1): a logarithm or power of h plus a positive shift. */
  | "shifted"
  /** h = need + unit·eᵗ: a logarithm or power of h less a need. */
  | "floored"
  /** h = unit·(t − start): a linear or exponential term. */
  | "straight"
  /** h = unit·(1 − e⁻ᵗ): a bliss point. */
  | "peaked";

/**
 * One term of a sum, in one commodity. Each kind of term has a position t in which its value is
 * weight·t, or ±weight·e^(rate·t) plus a constant, and the logarithm of its slope is linear.
 */
export class Term {
  readonly of: Commodity;
  readonly curve: Curve;
  readonly rate: number;
  /** How fast the logarithm of the term's slope falls with its position. It is 0 if linear. */
  readonly stiffness: number;
  /** The position with none of the commodity to spare. */
  readonly start: number;
  readonly unit: number;
  readonly need: number;
  /** Whether the value is measured from position 0, which keeps the digits of small amounts. */
  readonly isOffset: boolean;
  /** The weight is kept as a logarithm until the terms have been scaled together. */
  readonly logWeight: number;

  constructor(weight: number, rate: number, curve: Curve | undefined, part: Part, peak = 0) {
    const { scale, shift } = part;
    this.of = part.of;
    this.curve = curve ?? (shift > 0 ? "shifted" : "floored");
    this.rate = rate;
    const size = this.curve === "shifted" ? shift : curve === "peaked" ? peak - shift : 1;
    const isFloored = this.curve === "floored";
    this.stiffness = (curve === "straight" ? 0 : curve === "peaked" ? -1 : 1) - rate;
    this.start = isFloored ? -Infinity : curve === "straight" && rate !== 0 ? shift : 0;
    this.unit = size / scale;
    this.need = isFloored ? -shift / scale : 0;
    this.isOffset = curve === "peaked" ? shift === 0 : this.curve === "shifted" && rate > 0;
    this.logWeight = Math.log(weight) + (curve === "peaked" ? 2 : rate) * Math.log(size);
  }

  /** NaN below subsistence. */
  position(amount: number): number {
    const units = (amount - this.need) / this.unit;
    if (units < 0) return Number.NaN;
    if (this.curve === "shifted") return Math.log1p(units);
    if (this.curve === "floored") return Math.log(units);
    return this.curve === "straight" ? this.start + units : -Math.log1p(-Math.min(units, 1));
  }

  amount(position: number): number {
    const { unit, need } = this;
    if (this.curve === "shifted") return unit * Math.expm1(position);
    if (this.curve === "straight") return unit * (position - this.start);
    if (this.curve === "peaked") return -unit * Math.expm1(-position);
    return need + unit * Math.exp(position);
  }

  /** Beside a need or a peak, the value is in the amount's last digits, so it is rounded up. */
  roundedUp(amount: number): number {
    return this.need > 0 || (this.curve === "peaked" && !this.isOffset)
      ? amount * ABOVE_NEED
      : amount;
  }

  /** −v′/v″ at an amount, for a term that is not linear. */
  flexibility(amount: number): number {
    const { curve, unit } = this;
    const pace =
      curve === "shifted"
        ? amount + unit
        : curve === "floored"
          ? amount - this.need
          : curve === "straight"
            ? unit
            : unit - amount;
    return Math.max(0, pace) / this.stiffness;
  }
}

/** A function with the same order as a sum of terms in distinct commodities, as those terms. */
export function termsOf(level: Level, reader: PartReader): Term[] | undefined {
  const terms: Term[] = [];
  const add = (
    weight: number,
    rate: number,
    curve: Curve | undefined,
    of: Level,
    peak?: number,
  ): boolean => {
    if (constantOf(of) !== undefined) return true;
    // A power of a mean with the same exponent is a sum.
    if (!curve && of.kind === "mean" && of.exponent === rate) {
      return of.terms.every((term) => add(weight * term.weight, rate, curve, term.of));
    }
    const part = reader.read(of);
    // A bliss point is counted either up from no goods, or down from its peak.
    if (!part || (peak !== undefined && !(peak === 0 ? part.shift < 0 : part.shift === 0)))
      return false;
    terms.push(new Term(weight, rate, curve, part, peak));
    return true;
  };
  const addTerm = ({ weight, of }: { weight: number; of: Level }) => {
    if (of.kind === "log") return add(weight, 0, undefined, of.of);
    if (of.kind === "power") return add(weight, of.exponent, undefined, of.of);
    if (of.kind === "exp") return add(weight, -1, "straight", of.of);
    if (of.kind === "bliss") return add(weight, -2, "peaked", of.of, of.peak);
    return add(weight, 0, "straight", of);
  };
  let fits: boolean;
  if (level.kind === "mean") fits = add(1, level.exponent, undefined, level);
  else if (level.kind === "softmin")
    fits = level.terms.every(({ weight, of }) => add(weight, -1, "straight", of));
  else fits = level.kind === "sum" ? level.terms.every(addTerm) : addTerm({ weight: 1, of: level });
  return fits && terms.length > 0 ? terms : undefined;
}

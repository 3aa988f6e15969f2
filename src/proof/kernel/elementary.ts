import { type Arithmetic, Imprecise, type Real } from "./real.js";

/** The first 64 places of log 2. */
const LN2 = "0.6931471805599453094172321214581765680755001343602552541206800094";

/**
 * The exponential, the logarithm and powers, from + − × ÷ alone. Each series ends in a coefficient
 * that is an interval wide enough to stand for the whole of its tail. So the number of terms decides
 * how narrow a result is, and never whether it is right.
 */
export class Elementary {
  private readonly numbers: Arithmetic;
  /** 1/n!, highest power first. */
  private readonly expSeries: Real[];
  /** 2/(2n + 1), highest power first. */
  private readonly logSeries: Real[];
  private readonly ln2: Real;
  private readonly half: Real;

  constructor(numbers: Arithmetic) {
    const { zero, one, of } = numbers;
    const terms = Math.ceil(numbers.bits / 4);
    const [expSeries, logSeries] = [[one], [of(2)]];
    for (let n = 1; n <= terms; n++) {
      expSeries.unshift(expSeries[0].over(of(n)));
      logSeries.unshift(of(2).over(of(2 * n + 1)));
    }
    // For |r| ≤ 1/2, Lagrange's remainder has the factor e^ξ ≤ 2. For |z| ≤ 1/2, the logarithm's
    // tail is at most its first term over 1 − z², which is less than twice that term.
    for (const series of [expSeries, logSeries]) series[0] = zero.upTo(series[0].shifted(1));
    this.numbers = numbers;
    this.expSeries = expSeries;
    this.logSeries = logSeries;
    this.half = of("1/2");
    this.ln2 = of(LN2).upTo(of(LN2).plus(of(1e-64)));
  }

  /** eˣ = 2ᵏ·eʳ, with r = x − k·log 2. */
  exp(x: Real): Real {
    const { zero, one, of, range } = this.numbers;
    const k = Math.round(x.estimate() / Math.LN2);
    if (k < -range && x.plus(this.ln2.times(of(range))).isNegative()) {
      return zero.upTo(one.shifted(-range));
    }
    if (!(Math.abs(k) <= range)) throw new Imprecise();
    const r = this.small(x.minus(this.ln2.times(of(k))));
    return polynomial(this.expSeries, r).shifted(k);
  }

  /** log x = k·log 2 + 2(z + z³/3 + z⁵/5 + …), with m = x/2ᵏ and z = (m − 1)/(m + 1), for x > 0. */
  log(x: Real): Real {
    const { one, of } = this.numbers;
    const k = x.binade();
    const m = x.shifted(-k);
    // Only a positive m gives a z that is small.
    const z = this.small(m.minus(one).over(m.plus(one)));
    return this.ln2.times(of(k)).plus(z.times(polynomial(this.logSeries, z.times(z))));
  }

  /** x to any power, for x > 0. */
  power(x: Real, exponent: Real): Real {
    if (!x.isPositive()) throw new Imprecise();
    return x.exactPower(exponent) ?? this.exp(exponent.times(this.log(x)));
  }

  /** The number itself, once it is known to be within 1/2 of 0, as the remainders require. */
  private small(x: Real): Real {
    if (this.half.minus(x).isNegative() || this.half.plus(x).isNegative()) throw new Imprecise();
    return x;
  }
}

function polynomial(coefficients: Real[], x: Real): Real {
  let total = coefficients[0];
  for (let n = 1; n < coefficients.length; n++) total = total.times(x).plus(coefficients[n]);
  return total;
}

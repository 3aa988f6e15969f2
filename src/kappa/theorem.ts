import { InputError } from "../input/error.js";

/** The constants of the paper's theorem, for utilities scaled into [0, 1) on the allocations. */
export interface TheoremConstants {
  /** h, the number of types of consumer. */
  types: number;
  /** ℓ, the number of goods. */
  goods: number;
  /** α, the utilities' modulus of strong concavity. */
  alpha: number;
  /** λ, their Lipschitz constant. */
  lambda: number;
}

type Ratio = [numerator: bigint, denominator: bigint];

/**
 * Barman and Echenique's bound, κ = ⌈(16/α)(λℓh/ε + h²/ε²)⌉: in a replica with at least κ copies of
 * each type, an allocation that no coalition of κ or fewer blocks is ε-Walrasian.
 *
 * It is computed exactly, both for the numbers as stored and for the decimals that they print as,
 * and the larger is returned. Past 2⁵³ it is rounded up.
 */
export function kappaBound(parameters: TheoremConstants & { epsilon: number }): number {
  const { epsilon, types, goods, alpha, lambda } = checked(parameters, "epsilon");
  const h = BigInt(types);
  const bounds = [stored, printed].map((read) => {
    const [[e, E], [a, A], [l, L]] = [epsilon, alpha, lambda].map(read);
    const numerator = 16n * A * h * E * (l * BigInt(goods) * e + h * E * L);
    const kappa = (numerator - 1n) / (a * L * e * e) + 1n;
    const nearest = Number(kappa);
    return nearest < kappa ? nearest * (1 + Number.EPSILON) : nearest;
  });
  return Math.max(...bounds);
}

/** The inverse of `kappaBound`: the least ε that coalitions of size κ enforce, rounded up. */
export function epsilonBound(parameters: TheoremConstants & { kappa: number }): number {
  const { kappa, ...constants } = checked(parameters, "kappa");
  const { types, goods, alpha, lambda } = constants;
  // ε/h is the positive root of δ² − 2·half·δ − unit².
  const unit = 4 / Math.sqrt(alpha) / Math.sqrt(kappa);
  const half = (lambda * unit * unit * goods) / 2;
  let epsilon = types * (half + Math.hypot(half, unit));
  for (let nudge = Number.EPSILON; epsilon < Infinity; nudge *= 2) {
    if (kappaBound({ ...constants, epsilon }) <= kappa) break;
    epsilon *= 1 + nudge;
  }
  return epsilon;
}

/** These checks are its own, because the general readers would double the bundle. */
function checked<T extends TheoremConstants>(parameters: T, given: "epsilon" | "kappa"): T {
  const known = [given, "types", "goods", "alpha", "lambda"];
  const values: Record<string, unknown> = Object(parameters);
  for (const key of [...Object.keys(values), ...known]) {
    const value = values[key];
    if (!known.includes(key)) {
      throw new InputError("unknown-key", key, `is not known. Use ${known.join(", ")}.`);
    }
    const whole = key === "kappa" || key === "types" || key === "goods";
    const isNumber = typeof value === "number";
    if (isNumber && value > 0 && (whole ? Number.isInteger : Number.isFinite)(value)) continue;
    throw new InputError(
      isNumber ? "out-of-range" : value === undefined ? "missing" : "wrong-type",
      key,
      `is ${isNumber ? value : value === undefined ? "missing" : `of type ${typeof value}`}. ` +
        `Give a positive ${whole ? "integer" : "finite number"}.`,
    );
  }
  return parameters;
}

function stored(value: number): Ratio {
  let [numerator, denominator] = [value, 1n];
  for (; !Number.isInteger(numerator); denominator *= 2n) numerator *= 2;
  return [BigInt(numerator), denominator];
}

function printed(value: number): Ratio {
  const [mantissa, exponent] = value.toExponential().split("e");
  const digits = mantissa.replace(".", "");
  const shift = BigInt(Number(exponent) + 1 - digits.length);
  return shift < 0 ? [BigInt(digits), 10n ** -shift] : [BigInt(digits) * 10n ** shift, 1n];
}

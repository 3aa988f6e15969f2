import { times } from "../random.js";

/** Stands for −∞ outside the consumption set, but still shows a line search the way in. */
export const OUTSIDE = -1e30;

/**
 * A concave formula that may fall, in several spellings, with a plain function for its text. Its
 * constants are multiples of ¼, so multiplying out is exact.
 */
export function fallingFormula(random, goods) {
  const quarter = (low, high) => random.integer(4 * low, 4 * high) / 4;
  const name = (j) => `x${j + 1}`;
  const good = () => random.integer(0, goods - 1);
  const sum = (terms) => terms.join(" + ").replaceAll("+ -", "- ");
  const total = (values) => values.reduce((a, b) => a + b, 0);

  /** An affine form: its slopes, and then its constant. */
  const form = () => {
    const slopes = times(goods, () => (random.chance(0.6) ? quarter(-1, 2) : 0));
    slopes[good()] = quarter(0.25, 2);
    return [...slopes, random.chance(0.5) ? 0 : quarter(-6, 1)];
  };
  const at = (f, z) => total(f.map((a, j) => a * (z[j] ?? 1)));
  const written = (f) =>
    `(${sum(f.flatMap((a, j) => (a ? [j < goods ? `${a}*${name(j)}` : a] : [])))})`;
  const negated = (f) => f.map((a) => -a);
  const factor = (j) => (j < goods ? `*${name(j)}` : "");
  const multipliedOut = (f) =>
    `(${sum(f.flatMap((a, j) => f.flatMap((b, k) => (a * b ? [`${a * b}${factor(j)}${factor(k)}`] : []))))})`;
  const squares = (forms) => [
    sum(forms.map((f) => `${written(f)}^2`)),
    sum(forms.map(multipliedOut)),
    sum(forms.map((f) => `${written(negated(f))}*${written(negated(f))}`)),
    sum(forms.map((f) => `${written(f.with(goods, f[goods] + 1))}^2 - 2*${written(f)} - 1`)),
  ];
  const sumOfSquares = (forms, z) => total(forms.map((f) => at(f, z) ** 2));

  const part = () => {
    const [f, j, k, c] = [form(), good(), good(), quarter(1, 6)];
    const forms = times(random.integer(1, goods), form);
    const [x, y] = [name(j), name(k)];
    const quadratic = () => [
      squares(forms).map((q) => `-(${q})/8`),
      (z) => -sumOfSquares(forms, z) / 8,
    ];
    return random.pick([
      quadratic,
      quadratic,
      () => [squares(forms).map((q) => `-sqrt(${q})`), (z) => -Math.sqrt(sumOfSquares(forms, z))],
      () => [
        [
          `-abs${written(f)}`,
          `-max(${written(f)}, ${written(negated(f))})`,
          `-sqrt${multipliedOut(f)}`,
        ],
        (z) => -Math.abs(at(f, z)),
      ],
      () => [
        [`-${written(f)}^4/64`, `-(${multipliedOut(f)})^2/64`, `-abs${written(f)}^4/64`],
        (z) => -(at(f, z) ** 4) / 64,
      ],
      () => [
        [`-max(${c} - ${x}, 0)^1.5`, `-(-min(${x} - ${c}, 0))^1.5`],
        (z) => -(Math.max(c - z[j], 0) ** 1.5),
      ],
      () => [
        [`log(1 + ${x} - 0.5*${y})`, `log(2 + 2*${x} - ${y}) - log(2)`],
        (z) => {
          const base = 1 + z[j] - 0.5 * z[k];
          return base > 0 ? Math.log(base) : OUTSIDE * (1 - base);
        },
      ],
      () => [[`log(${x})`, `2*log(sqrt(${x}))`], (z) => Math.max(Math.log(z[j]), OUTSIDE)],
      () => [[`sqrt(${x})`, `${x}^(1/2)`], (z) => Math.sqrt(z[j])],
      () => [[`min(${x}, ${written(f)})`], (z) => Math.min(z[j], at(f, z))],
    ])();
  };

  const slopes = [...times(goods, () => quarter(0.25, 2)), 0];
  const parts = [[[written(slopes)], (z) => at(slopes, z)], ...times(random.integer(1, 3), part)];
  const nothing = () => {
    const [x, y] = times(2, () => name(good()));
    return random.pick([
      `${x}^2 - (${x} - 1)^2 - 2*${x} + 1`,
      `(${x} - ${x})^2`,
      `${x}*${y} - ${y}*${x}`,
      `sqrt(${x})^2 - ${x}`,
      `0*(${x} - 3)^2`,
      `exp(${y}) - exp(${y})`,
    ]);
  };
  const spelling = (way) =>
    sum([...parts.map(([texts]) => texts[way % texts.length]), ...(way > 2 ? [nothing()] : [])]);
  return { spellings: times(5, spelling), text: (z) => total(parts.map(([, value]) => value(z))) };
}

const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** The greatest value of a concave function on the parts of a bundle, by nested line searches. */
export function bestPart(text, bundle, steps = 60, point = bundle.slice(), j = 0) {
  if (j === bundle.length) return text(point);
  const valueAt = (amount) => {
    point[j] = amount;
    return bestPart(text, bundle, steps, point, j + 1);
  };
  let [low, high] = [0, bundle[j]];
  let [left, right] = [high - GOLDEN * high, GOLDEN * high];
  let [a, b] = [valueAt(left), valueAt(right)];
  for (let step = 0; step < steps; step++) {
    if (a < b) {
      [low, left, a] = [left, right, b];
      right = low + GOLDEN * (high - low);
      b = valueAt(right);
    } else {
      [high, right, b] = [right, left, a];
      left = high - GOLDEN * (high - low);
      a = valueAt(left);
    }
  }
  return Math.max(a, b);
}

/**
 * The test as one conic program, for an economy in which nobody is satiated: maximise δ over λ ≥ 0
 * and wᵢ ≥ 0 with Σλᵢ = 1, Σ(λᵢωᵢ − wᵢ) ≥ δ·1 and λᵢuᵢ(wᵢ/λᵢ) ≥ λᵢuᵢ(xᵢ). Then the smallest ε is hδ.
 *
 * A row is a list of [variable, coefficient], and δ is variable 0. An inequality row is ≥ 0, and a
 * cone's three rows (a, b, c) satisfy a^exponent · b^(1 − exponent) ≥ |c|.
 */
export function conicProgram({ consumers, allocation }) {
  let variables = 1;
  const equality = [];
  const supply = allocation[0].map(() => [[0, -1]]);
  const inequalities = { rows: [...supply], signs: [] };
  const cones = [];
  const builder = {
    variable: () => variables++,
    atLeastZero: (row) => inequalities.rows.push(row),
    nonNegative: (list) => inequalities.signs.push(...list),
    cone: (exponent, ...rows) => cones.push({ exponent, rows }),
  };

  consumers.forEach(({ utility, endowment }, i) => {
    const weight = variables++;
    const amounts = endowment.map(() => variables++);
    equality.push([weight, 1]);
    for (const [j, owned] of endowment.entries()) supply[j].push([weight, owned], [amounts[j], -1]);
    FAMILIES[utility.family](builder, utility, allocation[i], weight, amounts);
  });
  return { variables, equality, inequalities, cones };
}

const total = (list) => list.reduce((all, entry) => all + entry);
const shares = (weights) => weights.map((weight) => weight / total(weights));
const one = (variable) => [[variable, 1]];

const FAMILIES = {
  ces(builder, { weights, rho }, bundle, weight, amounts) {
    const a = shares(weights);
    const level = [[weight, total(bundle.map((x, j) => a[j] * x ** rho)) ** (1 / rho)]];
    const terms = amounts.map((amount) => {
      const term = builder.variable();
      if (rho > 0) builder.cone(rho, one(amount), level, one(term));
      else builder.cone(1 / (1 - rho), one(term), one(amount), level);
      return term;
    });
    const excess = [...terms.map((term, j) => [term, a[j]]), [weight, -level[0][1]]];
    builder.atLeastZero(excess.map(([variable, value]) => [variable, Math.sign(rho) * value]));
  },

  cobbDouglas(builder, { weights }, bundle, weight, amounts) {
    const a = shares(weights);
    const level = [[weight, Math.exp(total(bundle.map((x, j) => a[j] * Math.log(x))))]];
    let mean = one(amounts[0]);
    for (let j = 1; j < a.length; j++) {
      const next = j === a.length - 1 ? level : one(builder.variable());
      builder.cone(total(a.slice(0, j)) / total(a.slice(0, j + 1)), mean, one(amounts[j]), next);
      mean = next;
    }
    builder.nonNegative([weight]);
  },

  sqrtShifted(builder, { weights, shift }, bundle, weight, amounts) {
    const level = total(bundle.map((x, j) => weights[j] * Math.sqrt(x + shift)));
    const terms = amounts.map((amount, j) => {
      const term = builder.variable();
      builder.cone(0.5, [...one(amount), [weight, shift]], one(weight), one(term));
      return [term, weights[j]];
    });
    builder.atLeastZero([...terms, [weight, -level]]);
    builder.nonNegative(amounts);
  },

  plc(builder, { pieces }, bundle, weight, amounts) {
    const height = ({ slopes, intercept }) =>
      intercept + total(bundle.map((x, j) => slopes[j] * x));
    const level = Math.min(...pieces.map(height));
    for (const { slopes, intercept } of pieces) {
      const terms = amounts.map((amount, j) => [amount, slopes[j]]);
      builder.atLeastZero([...terms, [weight, intercept - level]]);
    }
    builder.nonNegative([weight, ...amounts]);
  },

  linear(builder, { weights }, ...rest) {
    FAMILIES.plc(builder, { pieces: [{ slopes: weights, intercept: 0 }] }, ...rest);
  },
};

import { type Concave, childrenOf, type Preferences, type Term } from "../expression/tree.js";
import { InputError } from "../input/error.js";

/** A concave function whose constants are numbers. */
export type Level = Concave<number>;

export function constantLevel(constant: number): Level {
  return { kind: "sum", constant, terms: [] };
}

export function constantOf(node: Level): number | undefined {
  return node.kind === "sum" && node.terms.length === 0 ? node.constant : undefined;
}

/** Puts one consumer's constants in place of the tape's steps. */
export function instantiate(node: Concave<number>, constants: number[]): Level {
  const number = (step: number) => {
    if (Number.isFinite(constants[step])) return constants[step];
    const problem =
      "has constants whose product or power is beyond floating point. Change the units.";
    throw new InputError("out-of-range", "formula", problem);
  };
  const term = ({ weight, of }: Term<number, Level>) => ({ weight: number(weight), of: visit(of) });
  const visit = (part: Level): Level => {
    switch (part.kind) {
      case "good":
      case "minus":
        return part;
      case "sum":
        return { kind: "sum", constant: number(part.constant), terms: part.terms.map(term) };
      case "mean":
        return { kind: "mean", exponent: number(part.exponent), terms: part.terms.map(term) };
      case "softmin":
      case "norm":
        return { kind: part.kind, terms: part.terms.map(term) };
      case "min":
        return { kind: "min", branches: part.branches.map(visit) };
      case "power":
      case "shortfall":
        return { kind: part.kind, of: visit(part.of), exponent: number(part.exponent) };
      case "bliss":
        return { kind: "bliss", of: visit(part.of), peak: number(part.peak) };
      default:
        return { kind: part.kind, of: visit(part.of) };
    }
  };
  return visit(node);
}

/** Whether a node is −∞ where a child is negative. */
export function hasDomain(node: Level): boolean {
  return node.kind === "log" || node.kind === "power" || node.kind === "mean";
}

/** The parts of a function that must not be negative. Inner ones come first. */
function domainsOf(node: Level): Level[] {
  const children = childrenOf(node);
  return [...children.flatMap(domainsOf), ...(hasDomain(node) ? children : [])];
}

/** All that some bundle could make negative and must not be. Each is finite if the earlier hold. */
export function guardsOf({ level, needs }: Preferences<number>): Level[] {
  const all = [...needs.flatMap((need) => [...domainsOf(need), need]), ...domainsOf(level)];
  const distinct = new Map(all.map((guard) => [JSON.stringify(guard), guard]));
  return [...distinct.values()].filter((guard) => !(infimum(guard) >= 0));
}

/** The goods that some functions mention. */
export function goodsOf(nodes: Level[]): number[] {
  return [
    ...new Set(nodes.flatMap((node) => ("index" in node ? node.index : goodsOf(childrenOf(node))))),
  ];
}

/**
 * log (Σwᵢ·exp(k·vᵢ))/k, or Σwᵢvᵢ for k = 0, with weights that add up to 1. It replaces each value
 * by its term's share of the sum. Small differences and far-apart values both keep their digits.
 */
export function exponentialMean(weights: number[], values: number[], k: number): number {
  const count = weights.length;
  if (k === 0) {
    let mean = 0;
    for (let i = 0; i < count; i++) {
      mean =
        values[i] === -Infinity || mean === -Infinity ? -Infinity : mean + weights[i] * values[i];
      values[i] = weights[i];
    }
    return mean;
  }
  let leading = values[0];
  for (let i = 1; i < count; i++) if (k * values[i] > k * leading) leading = values[i];
  let total = 0;
  let shortfall = 0;
  for (let i = 0; i < count; i++) {
    const exponent = k * (values[i] - leading);
    const isSmall = exponent > -0.5;
    const power = isSmall ? Math.expm1(exponent) : Math.exp(exponent);
    values[i] = weights[i] * (isSmall ? 1 + power : power);
    total += values[i];
    shortfall += weights[i] * (isSmall ? power : power - 1);
  }
  if (!Number.isFinite(leading)) return leading;
  for (let i = 0; i < count; i++) values[i] /= total;
  return leading + (shortfall > -0.5 ? Math.log1p(shortfall) : Math.log(total)) / k;
}

/**
 * A node's value from its children's, which may be infinite. It replaces each by the node's
 * derivative in it. `weights` are those of the node's terms.
 */
export function combine(node: Level, weights: number[], inputs: number[]): number {
  const count = inputs.length;
  const first = inputs[0];
  if (hasDomain(node)) for (let i = 0; i < count; i++) if (!(inputs[i] >= 0)) return -Infinity;
  switch (node.kind) {
    case "good":
    case "minus":
      return first;
    case "sum": {
      let total = node.constant;
      for (let i = 0; i < count; i++) {
        total += weights[i] * inputs[i];
        inputs[i] = weights[i];
      }
      return Number.isNaN(total) ? -Infinity : total;
    }
    case "min": {
      let lowest = 0;
      for (let i = 1; i < count; i++) if (inputs[i] < inputs[lowest]) lowest = i;
      const least = inputs[lowest];
      inputs.fill(0)[lowest] = 1;
      return least;
    }
    case "log":
      inputs[0] = 1 / first;
      return Math.log(first);
    case "power": {
      const power = first ** node.exponent;
      inputs[0] = (Math.abs(node.exponent) * power) / first;
      return Math.sign(node.exponent) * power;
    }
    case "exp":
      inputs[0] = Math.exp(-first);
      return -inputs[0];
    case "bliss": {
      const amount = Math.min(first, node.peak);
      inputs[0] = 2 * (node.peak - amount);
      return amount * (2 * node.peak - amount);
    }
    case "shortfall": {
      const short = Math.max(-first, 0);
      inputs[0] = node.exponent * short ** (node.exponent - 1);
      return -(short ** node.exponent);
    }
    case "norm": {
      let squares = 0;
      for (let i = 0; i < count; i++) squares += weights[i] * Math.min(inputs[i], 0) ** 2;
      const length = Math.sqrt(squares);
      for (let i = 0; i < count; i++)
        inputs[i] = length && (weights[i] * Math.max(-inputs[i], 0)) / length;
      return -length;
    }
    case "softmin":
      return exponentialMean(weights, inputs, -1);
    case "mean": {
      for (let i = 0; i < count; i++) logs[i] = Math.log(inputs[i]);
      const mean = Math.exp(exponentialMean(weights, logs, node.exponent));
      for (let i = 0; i < count; i++) inputs[i] = (logs[i] * mean) / inputs[i];
      return mean;
    }
  }
}

/** Scratch space for a mean. */
const logs: number[] = [];

export function weightsOf(node: Level): number[] {
  return "terms" in node ? node.terms.map((term) => term.weight) : [];
}

/** The value where each good's amount is given by a function. It is for one-off questions. */
export function valueAt(node: Level, amount: (good: number) => number, harmful = amount): number {
  if ("index" in node) return node.kind === "good" ? amount(node.index) : -harmful(node.index);
  const inputs = childrenOf(node).map((child) => valueAt(child, amount, harmful));
  return combine(node, weightsOf(node), inputs);
}

const [none, endless] = [() => 0, () => Infinity];

/** An upper bound, which is the least one if the function never falls. */
export function supremum(node: Level): number {
  return valueAt(node, endless, none);
}

/** A lower bound, which is the value of the empty bundle if the function never falls. */
export function infimum(node: Level): number {
  return valueAt(node, none, endless);
}

/** Whether some bundle reaches the least upper bound. */
export function isAttained(node: Level): boolean {
  if (node.kind === "good") return false;
  if (node.kind === "bliss") return supremum(node.of) > node.peak || isAttained(node.of);
  if (node.kind === "shortfall" || node.kind === "norm")
    return childrenOf(node).every((child) => supremum(child) > 0 || isAttained(child));
  if (node.kind !== "min") return childrenOf(node).every(isAttained);
  const highest = supremum(node);
  return node.branches.every((branch) => supremum(branch) > highest || isAttained(branch));
}

export function shifted(of: Level, constant: number): Level {
  return flatSum([{ weight: 1, of }], constant);
}

/** For a function that reaches its upper bound: the bundles that do so, as needs. */
function needsAtTop(node: Level): Level[] {
  if (node.kind === "minus") return [node];
  if (node.kind === "bliss" && supremum(node.of) > node.peak) return [shifted(node.of, -node.peak)];
  if (node.kind === "shortfall" || node.kind === "norm")
    return childrenOf(node).flatMap((child) => (supremum(child) > 0 ? [child] : needsAtTop(child)));
  if (node.kind !== "min") return childrenOf(node).flatMap(needsAtTop);
  const highest = supremum(node);
  return node.branches.flatMap((branch) =>
    supremum(branch) > highest ? [shifted(branch, -highest)] : needsAtTop(branch),
  );
}

/** The bundles at which a level is at its cap, as needs. */
export function saturated({ level, needs }: Preferences<number>): Preferences<number> {
  return { level: constantLevel(0), needs: [...needs, ...domainsOf(level), ...needsAtTop(level)] };
}

/**
 * A part that must not be negative and cannot be positive, such as min(0, 10 − y), is 0. It leaves a
 * barrier no room, so it is replaced by the needs that keep it at its top.
 */
export function withoutFlatNeeds({ level, needs }: Preferences<number>): Preferences<number> {
  const added: Level[] = [];
  const guard = (part: Level): Level => {
    if (supremum(part) !== 0 || !isAttained(part)) return visit(part);
    added.push(...domainsOf(part), ...needsAtTop(part));
    return constantLevel(0);
  };
  const visit = (node: Level): Level =>
    "index" in node
      ? node
      : withChildren(node, childrenOf(node).map(hasDomain(node) ? guard : visit));
  const rest = { level: visit(level), needs: [...needs, ...domainsOf(level)].map(guard) };
  return { ...rest, needs: [...added, ...rest.needs] };
}

/** The preferences with something in place of each good: another good, or a constant up to ∞. */
export function substitute(
  { level, needs }: Preferences<number>,
  replace: (good: number) => Level,
): Preferences<number> {
  const visit = (node: Level): Level => {
    if (node.kind === "good") return replace(node.index);
    if (node.kind === "minus") {
      const leaf = replace(node.index);
      return "index" in leaf
        ? { ...leaf, kind: "minus" }
        : constantLevel(-(constantOf(leaf) as number));
    }
    const rebuilt = withChildren(node, childrenOf(node).map(visit));
    const least = infimum(rebuilt);
    return least === supremum(rebuilt) ? constantLevel(least) : rebuilt;
  };
  // A part that is folded out of the level must still not be negative.
  return { level: visit(level), needs: [...needs, ...domainsOf(level)].map(visit) };
}

/** The preferences of a consumer who has some goods without limit. */
export function withUnlimited(
  preferences: Preferences<number>,
  goods: number[],
): Preferences<number> {
  return substitute(preferences, (index) =>
    goods.includes(index) ? constantLevel(Infinity) : { kind: "good", index },
  );
}

/** What is left to solve. A level that is constant, or infinite, leaves only the needs to meet. */
export function leftToSolve(preferences: Preferences<number>): Preferences<number> {
  const { level } = preferences;
  return {
    level: constantOf(level) === undefined ? level : constantLevel(0),
    needs: bindingNeeds(preferences),
  };
}

/** The needs that some bundle fails, and that the level does not enforce by itself. */
export function bindingNeeds({ level, needs }: Preferences<number>): Level[] {
  return unenforced(
    level,
    needs.filter((need) => !(infimum(need) >= 0)),
  );
}

/** The needs that are not among a function's own domains. */
export function unenforced(level: Level, needs: Level[]): Level[] {
  if (needs.length === 0) return needs;
  const enforced = new Set(domainsOf(level).map((domain) => JSON.stringify(domain)));
  return needs.filter((need) => !enforced.has(JSON.stringify(need)));
}

/** A node over new children, with what is constant or without effect folded away. */
function withChildren(node: Exclude<Level, { index: number }>, children: Level[]): Level {
  const constants = children.map(constantOf);
  const valueWith = (amount: number) =>
    combine(
      node,
      weightsOf(node),
      constants.map((constant) => constant ?? amount),
    );
  // It is monotone in each child, so it is constant if the two ends agree.
  const [lowest, highest] = [
    valueWith(hasDomain(node) ? Number.MIN_VALUE : -Number.MAX_VALUE),
    valueWith(Infinity),
  ];
  const isInfinite = node.kind === "sum" && constants.includes(Infinity) && highest === Infinity;
  if (lowest === highest || isInfinite) return constantLevel(highest);
  if ("of" in node) return { ...node, of: children[0] };
  const matters = (_: unknown, i: number) => constants[i] !== Infinity;
  if (node.kind === "min") return { kind: "min", branches: children.filter(matters) };
  const terms = node.terms.map(({ weight }, i) => ({ weight, of: children[i] }));
  if (node.kind === "sum") return flatSum(terms, node.constant);
  if (node.kind === "norm") return { kind: "norm", terms: terms.filter(matters) };

  const isIdle = (i: number) =>
    constants[i] === (node.kind === "mean" && node.exponent > 0 ? 0 : Infinity);
  const left = terms.filter((_, i) => !isIdle(i));
  if (left.length === terms.length) return { ...node, terms };
  const total = left.reduce((all, term) => all + term.weight, 0);
  const of = { ...node, terms: left.map((term) => ({ ...term, weight: term.weight / total })) };
  if (node.kind === "softmin") return flatSum([{ weight: 1, of }], -Math.log(total));
  return flatSum([{ weight: total ** (1 / node.exponent), of }], 0);
}

export function flatSum(given: Term<number, Level>[], start: number): Level {
  let constant = start;
  const terms = given.flatMap(({ weight, of }) => {
    if (of.kind !== "sum") return [{ weight, of }];
    constant += weight * of.constant;
    return of.terms.map((term) => ({ weight: weight * term.weight, of: term.of }));
  });
  return { kind: "sum", constant, terms };
}

import { provePreferences } from "../expression/shape.js";
import { simplify } from "../expression/simplify.js";
import { type Arithmetic, type Concave, fallingGoods } from "../expression/tree.js";
import { InputError } from "../input/error.js";
import { show } from "../input/text.js";
import type { UtilityData } from "../json/schema.js";
import { type Constant, exactArithmetic } from "./constants.js";
import { Fraction } from "./fraction.js";
import { leastOf, type Piece, valueOfNothing } from "./pieces.js";

type Node = Concave<Constant>;

const PATH = "formula";

/** A piecewise-linear formula, with its outer transforms stripped. */
export interface LinearFormula {
  /** The utility is the least of these. */
  pieces: Piece[];
  /** Whether a bundle is in the consumption set. Any that is at least as good then is too. */
  admits(bundle: readonly Fraction[]): boolean;
}

export function readFormula(
  { formula, parameters }: Extract<UtilityData<Fraction>, { family: "formula" }>,
  goods: readonly string[] | number,
): LinearFormula {
  const source = { text: formula, path: PATH };
  const arithmetic = exactArithmetic(PATH);
  const values = Object.entries(parameters ?? {});
  const names = {
    goods,
    parameters: new Map(values.map(([name, fraction]) => [name, { fraction }])),
  };
  const shape = provePreferences(simplify(source, names, arithmetic).tree, arithmetic);
  const expander = new Expander(
    formula,
    arithmetic,
    typeof goods === "number" ? goods : goods.length,
  );
  if (!shape) throw expander.notLinear();
  if (fallingGoods(shape).length > 0)
    throw expander.refusal("may fall with more of a good, so that some is thrown away");

  const { pieces } = expander.standardize(withoutBliss(shape.level));
  // A tie is decided on the premise that less of any good is always allowed. So the consumption set
  // may only be a floor on the utility itself, as in log(x + y − 1).
  const floors = shape.needs.flatMap((need) => {
    const { of, floor } = expander.floorOf(need);
    const { pieces: own, levelOf } = expander.standardize(of);
    const level = levelOf(floor);
    if (arithmetic.sign(level) <= 0) return [];
    if (describe(own) === describe(pieces)) return [level];
    throw expander.refusal(
      "rules out some bundles whatever their utility, as a subsistence amount of one good does",
    );
  });

  return {
    pieces,
    admits: (bundle) =>
      floors.every((floor) => {
        const fraction = leastOf(pieces).value(bundle);
        return arithmetic.sign(arithmetic.subtract({ fraction }, floor)) >= 0;
      }),
  };
}

/** A bliss point that is outermost orders bundles as a cap does. */
function withoutBliss(level: Node): Node {
  if (level.kind === "sum" && level.terms.length === 1) return withoutBliss(level.terms[0].of);
  if (level.kind !== "bliss") return level;
  return { kind: "min", branches: [level.of, { kind: "sum", constant: level.peak, terms: [] }] };
}

function describe(pieces: Piece[]): string {
  return JSON.stringify(pieces, (_, value) =>
    value instanceof Fraction ? value.toFraction() : value,
  );
}

/** Multiplies a tree of sums and minima out into pieces, but never a sum of minima into a minimum. */
class Expander {
  private readonly formula: string;
  private readonly arithmetic: Arithmetic<Constant>;
  private readonly goods: number;

  constructor(formula: string, arithmetic: Arithmetic<Constant>, goods: number) {
    this.formula = formula;
    this.arithmetic = arithmetic;
    this.goods = goods;
  }

  /**
   * The pieces of the increasing affine transform that has a first slope of 1 and is 0 at the empty
   * bundle. `levelOf` is that transform.
   */
  standardize(node: Node): { pieces: Piece[]; levelOf(value: Constant): Constant } {
    const { zero, one, subtract, divide } = this.arithmetic;
    const slope = this.firstSlope(node) ?? one;
    const constant = node.kind === "sum" ? node.constant : zero;
    const found = this.expand(node.kind === "sum" ? { ...node, constant: zero } : node, one, slope);
    const start = valueOfNothing(found);
    return {
      pieces: found.map((piece) => ({ ...piece, intercept: piece.intercept.sub(start) })),
      levelOf: (value) => subtract(divide(subtract(value, constant), slope), { fraction: start }),
    };
  }

  /** Rewrites node ≥ 0 as a floor on what lies under its outer transforms. */
  floorOf(node: Node, floor = this.arithmetic.zero): { of: Node; floor: Constant } {
    const { zero, one, subtract, divide, exp, power, sign } = this.arithmetic;
    if (node.kind === "log") return this.floorOf(node.of, exp(floor));
    if (node.kind === "sum" && node.terms.length === 1) {
      const [{ weight, of }] = node.terms;
      return this.floorOf(of, divide(subtract(floor, node.constant), weight));
    }
    if (node.kind === "power" && sign(node.exponent) > 0 && !Number.isNaN(sign(floor))) {
      return this.floorOf(
        node.of,
        sign(floor) > 0 ? power(floor, divide(one, node.exponent)) : zero,
      );
    }
    return { of: node, floor };
  }

  notLinear(): InputError {
    return this.refusal(
      "is not written as sums, minima and positive multiples of linear terms, with at most an increasing transform around the whole",
    );
  }

  refusal(reason: string): InputError {
    const remedy =
      "Exact arithmetic cannot take it as it stands. Rewrite it, or use the floating-point test.";
    return new InputError("unsupported", PATH, `${show(this.formula)} ${reason}. ${remedy}`);
  }

  private firstSlope(node: Node): Constant | undefined {
    const { one, multiply } = this.arithmetic;
    if (node.kind !== "sum" && node.kind !== "min") return one;
    const terms =
      node.kind === "sum" ? node.terms : node.branches.map((of) => ({ weight: one, of }));
    for (const { weight, of } of terms) {
      const slope = this.firstSlope(of);
      if (slope) return multiply(weight, slope);
    }
    return undefined;
  }

  /** The pieces whose least is weight·node/unit. */
  private expand(node: Node, weight: Constant, unit: Constant): Piece[] {
    const { zero, one, multiply } = this.arithmetic;
    if (node.kind === "min") return node.branches.flatMap((of) => this.expand(of, weight, unit));
    if (node.kind !== "sum" && node.kind !== "good") throw this.notLinear();

    const { constant, terms } =
      node.kind === "sum" ? node : { constant: zero, terms: [{ weight: one, of: node }] };
    const slopes = new Array<Fraction>(this.goods).fill(zero.fraction);
    const intercept = this.inUnits(multiply(weight, constant), unit);
    const minima: Piece[][] = [];
    for (const { weight: own, of } of terms) {
      const total = multiply(weight, own);
      if (of.kind === "good") slopes[of.index] = slopes[of.index].add(this.inUnits(total, unit));
      else minima.push(this.expand(of, total, unit));
    }
    if (minima.length !== 1 || slopes.some(({ n }) => n > 0n))
      return [{ slopes, intercept, minima }];
    return minima[0].map((piece) => ({ ...piece, intercept: piece.intercept.add(intercept) }));
  }

  private inUnits(value: Constant, unit: Constant): Fraction {
    const { fraction, factor } = this.arithmetic.divide(value, unit);
    if (!factor) return fraction;
    throw this.refusal(
      "has a constant, such as a root or a logarithm, that is not known to be a fraction",
    );
  }
}

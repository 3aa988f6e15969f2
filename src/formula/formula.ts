import { quote } from "../expression/source.js";
import type { Preferences } from "../expression/tree.js";
import type { Curvature } from "../numeric/curvature.js";
import { toArray, type Vector } from "../numeric/vector.js";
import { DEFINITION, type Definition } from "../utilities/definition.js";
import {
  ADDITIVE,
  type BuiltIn,
  CURVATURE,
  expectLength,
  GOOD_NAMES,
  type Held,
  KEPT,
  leastPositive,
  REBASED,
  RESTRICTION,
  type Shape,
  SUBSISTENCE,
  type Utility,
} from "../utilities/utility.js";
import { type Additive, additive, asSum } from "./closed/additive.js";
import { SOLVER } from "./family.js";
import { piecesOf, utilityFor } from "./least-cost.js";
import { constantLevel, instantiate, type Level, substitute } from "./level.js";
import type { Analysis, Goods } from "./reading/analysis.js";
import { refuseBads } from "./reading/bads.js";
import { readValues } from "./reading/constants.js";
import { downToPeaks, slopesAfterDisposal } from "./reading/kept.js";
import { refute } from "./reading/refute.js";
import { Written } from "./reading/written.js";
import { Saturation } from "./saturation.js";

type Values = (number | string)[];

/** One consumer's formula, as it is written. */
abstract class Formula implements BuiltIn {
  readonly goods: number;
  protected readonly analysis: Analysis;
  protected readonly values: Values;
  private evaluator: Written | undefined;

  constructor(analysis: Analysis, values: Values) {
    this.goods = countOf(analysis.goods);
    this.analysis = analysis;
    this.values = values;
    this.evaluator = undefined;
  }

  get shapeProved(): boolean {
    return this.analysis.preferences !== undefined;
  }

  get shape(): Shape {
    return this.analysis.concave ? "concave" : "quasi-concave";
  }

  value(bundle: Vector): number {
    expectLength(bundle, this.goods);
    return this.written.value(this.bestPart(bundle) ?? bundle);
  }

  gradient(bundle: Vector): number[] {
    expectLength(bundle, this.goods);
    const kept = this.bestPart(bundle);
    if (!kept) return this.written.gradient(bundle);
    return slopesAfterDisposal(this.written, bundle, kept, (more) => this.value(more));
  }

  [DEFINITION](): Definition {
    const { source, goods, names } = this.analysis;
    const parameters = Object.fromEntries(names.map((name, i) => [name, this.values[i]]));
    return {
      family: "formula",
      formula: source.text,
      ...(typeof goods !== "number" && { goods }),
      ...(names.length > 0 && { parameters }),
    };
  }

  [GOOD_NAMES](): readonly string[] | undefined {
    const { goods } = this.analysis;
    return typeof goods === "number" ? undefined : goods;
  }

  [SUBSISTENCE](bundle: Vector): string | undefined {
    const { bases, source } = this.analysis;
    if (bases.length === 0 || this.isFinite(bundle)) return undefined;
    const { written } = this;
    const short = bases.find((base) => written.valueOf(base, bundle) < 0);
    if (short) {
      const value = Number(written.valueOf(short, bundle).toPrecision(10));
      return `In the formula, ${quote(source, short)} is ${value} there. Allocate enough to make it positive.`;
    }
    // At −∞ the empty bundle is as good as any, which misleads if doing better has a fixed cost.
    const nothing = new Array<number>(this.goods).fill(0);
    const need = bases.find((base) => written.valueOf(base, nothing) < 0);
    return (
      need &&
      `Utility is -Infinity there. Allocate some of each good that the formula cannot do without, and enough to make ${quote(source, need)} positive.`
    );
  }

  [KEPT](bundle: Vector): number[] | undefined {
    const { peaks, tree } = this.analysis;
    const kept = this.bestPart(bundle);
    if (peaks.length === 0) return kept;
    return downToPeaks(new Written(tree, this.constants()), peaks, kept ?? toArray(bundle));
  }

  /** Where a formula falls other than past a peak: the part of a bundle at which it is highest. */
  protected bestPart(_: Vector): number[] | undefined {
    return undefined;
  }

  protected isFinite(bundle: Vector): boolean {
    return this.value(bundle) > -Infinity;
  }

  /** Most consumers of a large economy are never asked for a value, so these are not kept for them. */
  protected constants(): number[] {
    const { tape, names } = this.analysis;
    return tape.replay(readValues(names, this.values)) as number[];
  }

  protected get written(): Written {
    this.evaluator ??= new Written(this.analysis.tree, this.constants());
    return this.evaluator;
  }
}

/** A formula whose shape the rules cannot tell. It is an oracle with exact derivatives. */
class AssumedFormula extends Formula {
  constructor(analysis: Analysis, values: Values) {
    super(analysis, values);
    refute(analysis, this.written, this.goods);
  }
}

/** A formula with convex, monotone preferences. Its least costs come from a utility with the same. */
class ProvedFormula extends Formula {
  private readonly solver: BuiltIn & Required<Pick<Utility, "cheapest">>;
  private saturation: Saturation | undefined;

  constructor(analysis: Analysis, values: Values, solver: BuiltIn) {
    super(analysis, values);
    this.solver = solver as ProvedFormula["solver"];
    this.saturation = undefined;
  }

  get cap(): number {
    return this.solver.cap ?? Infinity;
  }

  level(bundle: Vector): number {
    expectLength(bundle, this.goods);
    return levelOf(this.solver, bundle);
  }

  cheapest(prices: Vector, level: number, bundle: Float64Array): number {
    return this.solver.cheapest(prices, level, bundle);
  }

  get leastSlope(): number | undefined {
    const concave = this.analysis.isPiecewiseLinear ? this.concave() : undefined;
    const pieces = concave && piecesOf(concave, this.goods);
    return pieces && leastPositive(pieces.flatMap((piece) => piece.slopes));
  }

  get lipschitz(): number | undefined {
    return this.ownSum()?.lipschitz;
  }

  get strongConcavity(): Utility["strongConcavity"] {
    return this.ownSum()?.strongConcavity;
  }

  [SOLVER](): Utility {
    return this.solver;
  }

  [ADDITIVE](): Utility | undefined {
    const { level, needs } = this.preferences();
    return needs.length > 0 ? this.ownSum() : (this.ownSum() ?? additive(this.goods, asSum(level)));
  }

  [CURVATURE](prices: Vector, bundle: number[]): Curvature | undefined {
    const { solver } = this;
    if (!solver.flexibility) return solver[CURVATURE]?.(prices, bundle);
    const flexibility = new Float64Array(this.goods);
    solver.flexibility(bundle, flexibility);
    return { response: bundle.map((_, j) => flexibility[j] * prices[j]) };
  }

  [REBASED](bundle: Vector, level: number): Utility | undefined {
    let near: BuiltIn | undefined;
    if (this.analysis.maySaturate) {
      this.saturation ??= new Saturation(this.goods, this.preferences());
      near = this.saturation.near(bundle);
    }
    const rebased =
      (near ?? this.solver)[REBASED]?.(bundle, near ? levelOf(near, bundle) : level) ?? near;
    return rebased && new ProvedFormula(this.analysis, this.values, rebased);
  }

  [RESTRICTION](held: Held): Utility | undefined {
    // A held amount is only a limit on a good that may be thrown away.
    if (this.analysis.falling.some((j) => held[j])) return undefined;
    let goods = 0;
    const leaves = held.map(
      (amount): Level =>
        amount === undefined ? { kind: "good", index: goods++ } : constantLevel(amount),
    );
    return utilityFor(
      goods,
      substitute(this.preferences(), (good) => leaves[good]),
      this.analysis.falling.length > 0,
    );
  }

  protected override bestPart(bundle: Vector): number[] | undefined {
    return this.solver[KEPT]?.(bundle);
  }

  protected override isFinite(bundle: Vector): boolean {
    return this.level(bundle) > -Infinity;
  }

  private preferences(): Preferences<number> {
    return preferencesOf(this.analysis, this.constants());
  }

  /** The formula's own value, if it is concave on every bundle and never falls. */
  private concave(): Level | undefined {
    const { concave, preferences, falling } = this.analysis;
    return concave && preferences?.needs.length === 0 && falling.length === 0
      ? instantiate(concave, this.constants())
      : undefined;
  }

  private ownSum(): Additive | undefined {
    const concave = this.concave();
    return concave && additive(this.goods, concave);
  }
}

/** One consumer's utility, from an analysis and the constants that their values give. */
export function formulaFrom(analysis: Analysis, values: Values, constants: number[]) {
  if (!analysis.preferences) return new AssumedFormula(analysis, values);
  const goods = countOf(analysis.goods);
  const solver = utilityFor(goods, preferencesOf(analysis, constants), analysis.falling.length > 0);
  if (analysis.falling.length > 0)
    refuseBads(analysis, new Written(analysis.tree, constants), solver);
  return new ProvedFormula(analysis, values, solver);
}

function preferencesOf(analysis: Analysis, constants: number[]): Preferences<number> {
  const { level, needs } = analysis.preferences as Preferences<number>;
  return {
    level: instantiate(level, constants),
    needs: needs.map((need) => instantiate(need, constants)),
  };
}

function countOf(goods: Goods): number {
  return typeof goods === "number" ? goods : goods.length;
}

function levelOf(utility: Utility, bundle: Vector): number {
  return utility.level ? utility.level(bundle) : utility.value(bundle);
}

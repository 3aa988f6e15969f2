import { fallingGoods, type Preferences } from "../expression/tree.js";
import { plus } from "../numeric/vector.js";
import { Ces } from "../utilities/ces.js";
import { leontief } from "../utilities/leontief.js";
import { Linear } from "../utilities/linear.js";
import { plc } from "../utilities/plc.js";
import type { BuiltIn } from "../utilities/utility.js";
import { Nested, PartReader } from "./closed/nest.js";
import { portfolios } from "./closed/portfolios.js";
import { Separable } from "./closed/separable.js";
import { termsOf } from "./closed/term.js";
import { Falling } from "./general/falling.js";
import { General } from "./general/general.js";
import { bindingNeeds, constantOf, type Level, substitute } from "./level.js";

/** A sum of minima multiplies their pieces. Past this many, its branches are kept as constraints. */
const MOST_PIECES = 256;

interface Piece {
  slopes: number[];
  intercept: number;
}

/** The fastest utility that has the given preferences. Its levels are on a scale of its own. */
export function utilityFor(
  goods: number,
  preferences: Preferences<number>,
  mayFall: boolean,
): BuiltIn {
  const isPlain = !mayFall && bindingNeeds(preferences).length === 0;
  const closed = isPlain && closedForm(goods, preferences.level);
  if (closed) return closed;
  // A part that is constant, as min(x, 0) is, would leave a barrier no room.
  const folded = substitute(preferences, (index) => ({ kind: "good", index }));
  const { level } = folded;
  const needs = bindingNeeds(folded);
  if (fallingGoods({ level, needs }).length > 0) return new Falling(goods, { level, needs });
  return (needs.length === 0 && closedForm(goods, level)) || new General(goods, { level, needs });
}

function closedForm(goods: number, level: Level): BuiltIn | undefined {
  if (constantOf(level) !== undefined) return new Linear(new Array(goods).fill(0));
  if (
    (level.kind === "mean" || level.kind === "sum") &&
    level.terms.every(({ of }) => of.kind === "good")
  ) {
    const weights = new Array<number>(goods).fill(0);
    for (const { weight, of } of level.terms) if (of.kind === "good") weights[of.index] += weight;
    return level.kind === "mean" ? new Ces(weights, level.exponent) : new Linear(weights);
  }
  const pieces = piecesOf(level, goods);
  if (pieces) return familyOf(pieces, goods);
  const whole = new PartReader().read(level);
  if (whole && typeof whole.of !== "number") return new Nested(goods, whole.of);
  const terms = termsOf(level, new PartReader());
  return terms ? new Separable(goods, terms) : portfolios(goods, level);
}

/** The simplest family that is the least of some pieces. */
function familyOf(pieces: Piece[], goods: number): BuiltIn {
  if (pieces.length === 1) return new Linear(pieces[0].slopes);
  const requirements = new Array<number>(goods).fill(0);
  for (const { slopes, intercept } of pieces) {
    const j = slopes.findIndex((slope) => slope > 0);
    if (intercept !== 0 || j < 0 || slopes.some((slope, k) => k > j && slope > 0))
      return plc({ pieces });
    requirements[j] = Math.max(requirements[j], 1 / slopes[j]);
  }
  return leontief({ requirements });
}

/** A piecewise-linear function as the least of some affine ones, unless they are too many. */
export function piecesOf(node: Level, goods: number): Piece[] | undefined {
  if (node.kind === "min") {
    const branches = node.branches.map((branch) => piecesOf(branch, goods));
    return branches.every((pieces) => pieces !== undefined) ? branches.flat() : undefined;
  }
  if (node.kind !== "good" && node.kind !== "sum") return undefined;
  const slopes = new Array<number>(goods).fill(0);
  if (node.kind === "good")
    return [{ slopes: slopes.fill(1, node.index, node.index + 1), intercept: 0 }];
  let pieces = [{ slopes, intercept: node.constant }];
  for (const { weight, of } of node.terms) {
    const own = piecesOf(of, goods);
    if (!own || (pieces.length > 1 && own.length > 1 && own.length * pieces.length > MOST_PIECES))
      return undefined;
    pieces = pieces.flatMap((piece) =>
      own.map((other) => ({
        slopes: plus(piece.slopes, other.slopes, weight),
        intercept: piece.intercept + weight * other.intercept,
      })),
    );
  }
  return pieces;
}

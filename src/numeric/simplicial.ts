import { LuDecomposition, Matrix } from "ml-matrix";
import { scaled, sum, type Vector } from "./vector.js";

/** The zero is sought this share of a mesh off centre, in an irregular direction, to break ties. */
const OFF_CENTRE = 1e-4;
/** A ratio test ignores entries this small beside the largest. */
const PIVOT = 1e-13;

/** Nearby points, and weights that add up to 1, under which a map's values average to zero. */
type Blend = { point: number[]; weight: number }[];

interface Vertex {
  /** Whole numbers. The last is 0 on the artificial layer, and 1 on the map's own. */
  cell: number[];
  /** The vertex's value, scaled to a largest entry of 1, and then a 1. */
  column: number[];
  scale: number;
}

/**
 * Merrill's algorithm: an approximate zero of a map that points inwards far from the origin. The
 * map may jump, and needs no derivative. The space is triangulated twice over, with the map on one
 * layer and x ↦ start − x on the other. A path of simplices that hold a zero leads from `start` to
 * the map's layer, and can neither branch nor loop.
 *
 * It returns `undefined` if `stop` says so, or if rounding derails the path.
 */
export function simplicialZero(
  map: (point: number[]) => Vector,
  start: Vector,
  mesh: number,
  stop: () => boolean,
): Blend | undefined {
  const n = start.length;
  const centre = Array.from(start, (_, j) => (n - j) / (n + 1));
  const pointOf = (cell: number[]) => centre.map((c, j) => start[j] + mesh * (cell[j] - c));
  const vertexAt = (cell: number[]): Vertex => {
    const value = Array.from(
      cell[n] === 0 ? centre.map((c, j) => c - cell[j]) : map(pointOf(cell)),
    );
    const scale = Math.max(...value.map(Math.abs), Number.MIN_VALUE);
    return { cell, scale, column: [...value.map((entry) => entry / scale), 1] };
  };
  const target = [...centre.map((_, j) => OFF_CENTRE * mesh * Math.sin(1 + j * j)), 1];

  // Each vertex is the one before it plus a unit step, and together the steps cover every axis.
  const simplex = Array.from({ length: n + 2 }, (_, k) =>
    vertexAt(target.map((_, j) => Number(j < k))),
  );
  let entering = simplex[n + 1];
  while (!stop()) {
    const basis = simplex.filter((vertex) => vertex !== entering);
    const factors = new LuDecomposition(new Matrix(basis.map(({ column }) => column)).transpose());
    if (factors.isSingular()) return undefined;
    const solved = factors.solve(new Matrix([target, entering.column]).transpose());
    const weights = solved.getColumn(0).map((weight) => Math.max(weight, 0));
    const rates = solved.getColumn(1);
    const least = PIVOT * Math.max(...rates.map(Math.abs));
    const ratios = weights.map((weight, k) => (rates[k] > least ? weight / rates[k] : Infinity));
    const step = Math.min(...ratios);
    if (!(step < Infinity)) return undefined;
    const leaving = basis[ratios.indexOf(step)];

    const others = simplex.filter((vertex) => vertex !== leaving);
    if (others.every(({ cell }) => cell[n] === 0)) return undefined;
    if (others.every(({ cell }) => cell[n] === 1)) {
      const smallest = Math.min(...others.map(({ scale }) => scale));
      const shares = others.map((vertex) => {
        const k = basis.indexOf(vertex);
        return Math.max(0, k < 0 ? step : weights[k] - step * rates[k]) * (smallest / vertex.scale);
      });
      return scaled(shares, 1 / sum(shares)).map((weight, k) => ({
        point: pointOf(others[k].cell),
        weight,
      }));
    }

    // The next simplex has the leaving vertex reflected in its two neighbours, taken cyclically.
    const at = simplex.indexOf(leaving);
    const [before, after] = [simplex[(at + n + 1) % (n + 2)], simplex[(at + 1) % (n + 2)]];
    entering = vertexAt(leaving.cell.map((entry, j) => before.cell[j] + after.cell[j] - entry));
    simplex.splice(at, 1);
    simplex.splice(at === 0 ? n + 1 : at === n + 1 ? 0 : at, 0, entering);
  }
  return undefined;
}

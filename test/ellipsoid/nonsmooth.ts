import { axis, dot, plus, scaled, sum } from "../../src/numeric/vector.js";
import { times } from "../random.js";

/** The greatest of some smooth pieces, each given as [value, gradient]. */
const greatest = (piecesAt) => (x) => {
  const [value, gradient] = piecesAt(x).reduce((a, b) => (b[0] > a[0] ? b : a));
  return { value, gradient };
};

/** Σ aⱼxⱼ² + b·x + c. */
const quadratic = (x, a, b, c = 0) => [
  sum(x.map((t, j) => a[j] * t * t)) + dot(b, x) + c,
  x.map((t, j) => 2 * a[j] * t + b[j]),
];

/** A function, and that function plus ten times each constraint. */
const penalised = (base, ...constraints) => [
  base,
  ...constraints.map(([value, gradient]) => [base[0] + 10 * value, plus(base[1], gradient, 10)]),
];

const charalambousBandler = (first) =>
  greatest(([x, y]) => [
    first(x, y),
    quadratic([x, y], [1, 1], [-4, -4], 8),
    [2 * Math.exp(y - x), scaled([-1, 1], 2 * Math.exp(y - x))],
  ]);

function wolfe([x, y]) {
  if (x > Math.abs(y)) {
    const root = Math.hypot(3 * x, 4 * y);
    return { value: 5 * root, gradient: [(45 * x) / root, (80 * y) / root] };
  }
  const left = Math.min(x, 0);
  return {
    value: 9 * x + 16 * Math.abs(y) - left ** 9,
    gradient: [9 - 9 * left ** 8, 16 * Math.sign(y)],
  };
}

/** Each row has a weight, and then a centre. */
const SHOR = [
  [1, 0, 0, 0, 0, 0],
  [5, 2, 1, 1, 1, 3],
  [10, 1, 2, 1, 1, 2],
  [2, 1, 4, 1, 2, 2],
  [4, 3, 2, 1, 0, 1],
  [3, 0, 2, 1, 0, 1],
  [1.7, 1, 1, 1, 1, 1],
  [2.5, 1, 0, 1, 2, 1],
  [6, 0, 0, 2, 1, 0],
  [4.5, 1, 1, 2, 0, 0],
];

const from1 = (count, entry) => times(count, (index) => entry(index + 1));

const MAXQUAD = from1(5, (k) => {
  const off = (i, j) =>
    i === j ? 0 : Math.exp(Math.min(i, j) / Math.max(i, j)) * Math.cos(i * j) * Math.sin(k);
  const diagonal = (i) =>
    (i / 10) * Math.abs(Math.sin(k)) + sum(from1(10, (j) => Math.abs(off(i, j))));
  return {
    matrix: from1(10, (i) => from1(10, (j) => (i === j ? diagonal(i) : off(i, j)))),
    vector: from1(10, (i) => Math.exp(i / k) * Math.sin(i * k)),
  };
});

const HILBERT = from1(50, (i) => from1(50, (j) => 1 / (i + j - 1)));
const hilbertTimes = (x) => HILBERT.map((row) => dot(row, x));
const largestPlace = (values) => values.indexOf(Math.max(...values));

export function goffin(x) {
  const top = largestPlace(x);
  return {
    value: x.length * x[top] - sum(x),
    gradient: x.map((_, j) => (j === top ? x.length - 1 : -1)),
  };
}

const alternating = from1(20, (i) => (i <= 10 ? i : -i));
const ones = (n) => times(n, () => 1);

/**
 * The convex problems of Lukšan and Vlček, "Test Problems for Nonsmooth Unconstrained and Linearly
 * Constrained Optimization", with their starting points and published minima. `digits` is the
 * number of decimals of a minimum that is not exact. TR48, a table of 1,200 numbers, is left out.
 */
export const NONSMOOTH = [
  {
    name: "CB2",
    objective: charalambousBandler((x, y) => [x * x + y ** 4, [2 * x, 4 * y ** 3]]),
    start: [1, -0.1],
    minimum: 1.9522245,
    digits: 7,
  },
  {
    name: "CB3",
    objective: charalambousBandler((x, y) => [x ** 4 + y * y, [4 * x ** 3, 2 * y]]),
    start: [2, 2],
    minimum: 2,
  },
  {
    name: "DEM",
    objective: greatest((x) => [
      quadratic(x, [0, 0], [5, 1]),
      quadratic(x, [0, 0], [-5, 1]),
      quadratic(x, [1, 1], [0, 4]),
    ]),
    start: [1, 1],
    minimum: -3,
  },
  {
    name: "QL",
    objective: greatest((x) =>
      penalised(
        quadratic(x, [1, 1], [0, 0]),
        quadratic(x, [0, 0], [-4, -1], 4),
        quadratic(x, [0, 0], [-1, -2], 6),
      ),
    ),
    start: [-1, 5],
    minimum: 7.2,
  },
  {
    name: "LQ",
    objective: greatest((x) => [
      quadratic(x, [0, 0], [-1, -1]),
      quadratic(x, [1, 1], [-1, -1], -1),
    ]),
    start: [-0.5, -0.5],
    minimum: -Math.SQRT2,
  },
  {
    name: "Mifflin 1",
    objective: greatest((x) => [
      quadratic(x, [0, 0], [-1, 0]),
      quadratic(x, [20, 20], [-1, 0], -20),
    ]),
    start: [0.8, 0.6],
    minimum: -1,
  },
  { name: "Wolfe", objective: wolfe, start: [3, 2], minimum: -8 },
  {
    name: "Rosen-Suzuki",
    objective: greatest((x) =>
      penalised(
        quadratic(x, [1, 1, 2, 1], [-5, -5, -21, 7]),
        quadratic(x, [1, 1, 1, 1], [1, -1, 1, -1], -8),
        quadratic(x, [1, 2, 1, 2], [-1, 0, 0, -1], -10),
        quadratic(x, [1, 1, 1, 0], [2, -1, 0, -1], -5),
      ),
    ),
    start: [0, 0, 0, 0],
    minimum: -44,
  },
  {
    name: "Shor",
    objective: greatest((x) =>
      SHOR.map(([weight, ...center]) => {
        const away = plus(x, center, -1);
        return [weight * dot(away, away), scaled(away, 2 * weight)];
      }),
    ),
    start: [0, 0, 0, 0, 1],
    minimum: 22.600162,
    digits: 6,
  },
  {
    name: "Maxquad",
    objective: greatest((x) =>
      MAXQUAD.map(({ matrix, vector }) => {
        const image = matrix.map((row) => dot(row, x));
        return [dot(x, image) - dot(vector, x), plus(scaled(image, 2), vector, -1)];
      }),
    ),
    start: ones(10),
    minimum: -0.8414083,
    digits: 7,
  },
  {
    name: "Maxq",
    objective(x) {
      const j = largestPlace(x.map(Math.abs));
      return { value: x[j] ** 2, gradient: axis(20, j, 2 * x[j]) };
    },
    start: alternating,
    minimum: 0,
  },
  {
    name: "Maxl",
    objective(x) {
      const j = largestPlace(x.map(Math.abs));
      return { value: Math.abs(x[j]), gradient: axis(20, j, Math.sign(x[j])) };
    },
    start: alternating,
    minimum: 0,
  },
  { name: "Goffin", objective: goffin, start: from1(50, (i) => i - 25.5), minimum: 0 },
  {
    name: "MXHILB",
    objective(x) {
      const image = hilbertTimes(x);
      const i = largestPlace(image.map(Math.abs));
      return { value: Math.abs(image[i]), gradient: scaled(HILBERT[i], Math.sign(image[i])) };
    },
    start: ones(50),
    minimum: 0,
  },
  {
    name: "L1HILB",
    objective(x) {
      const image = hilbertTimes(x);
      return { value: sum(image.map(Math.abs)), gradient: hilbertTimes(image.map(Math.sign)) };
    },
    start: ones(50),
    minimum: 0,
  },
];

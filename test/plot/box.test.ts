import { describe, expect, test } from "vitest";
import { testEfficiency } from "../../src/equilibrium/index.js";
import { cobbDouglas, leontief, linear, smallestEpsilon, testCore } from "../../src/index.js";
import { drawBox, edgeworthBox, edgeworthBoxData } from "../../src/plot/index.js";
import {
  economyOf,
  onDiagonal,
  readCases,
  supplyOf,
  symmetricBox,
  valueByFormula,
} from "../economies.js";
import { expectNear, expectRefusal } from "../expect.js";
import { seeded, times } from "../random.js";

const ring = ({ left, right }) => [...left, ...right.toReversed()];

function isInside([x, y], rings) {
  const crosses = ([ax, ay], [bx, by]) =>
    ay > y !== by > y && x < ax + ((y - ay) / (by - ay)) * (bx - ax);
  return (
    rings.flatMap((points) => points.filter((a, k) => crosses(a, points.at(k - 1)))).length % 2 ===
    1
  );
}

function areaOf(points) {
  return (
    Math.abs(
      points.reduce((all, [x, y], k) => all + x * points.at(k - 1)[1] - y * points.at(k - 1)[0], 0),
    ) / 2
  );
}

const boxes = readCases("allocations").filter(
  ({ document: { allocation } }) => allocation.length === 2 && allocation[0].length === 2,
);

describe.each(boxes)("$name", ({ document }) => {
  const economy = economyOf(document);
  const size = supplyOf(economy);
  const epsilon = 0.1 * Math.min(...size);
  const data = edgeworthBoxData(economy, { allocation: document.allocation, epsilon, kappa: 5 });
  const allocationAt = (point) => [point, point.map((x, j) => Math.max(0, size[j] - x))];
  const valueAt = (i, point, nudge = 0) =>
    valueByFormula(
      document.consumers[i].utility,
      allocationAt(point)[i].map((x, j) => Math.max(0, x + nudge * size[j])),
    );
  const some = (points) => points.filter((_, k) => k % Math.ceil(points.length / 12) === 0);
  const random = seeded(1);
  const scattered = times(150, () => size.map((total) => total * random.next()));

  test("indifference curves keep their utility", () => {
    expect(data.indifferenceCurves).toHaveLength(4);
    for (const { consumer, through, points } of data.indifferenceCurves) {
      const level = valueAt(consumer, data[through]);
      const strays = (point) =>
        valueAt(consumer, point, 1e-7) < level || valueAt(consumer, point, -1e-7) > level;
      expect(points.filter(strays)).toEqual([]);
    }
  });

  test("the lens and the ε-region hold the right points", () => {
    for (const point of scattered) {
      const gains = (nudge) =>
        [0, 1].every((i) => valueAt(i, point, nudge) >= valueAt(i, data.endowment));
      if (gains(-2e-3) === gains(2e-3)) expect(isInside(point, [ring(data.lens)])).toBe(gains(0));
      const { upper } = smallestEpsilon(economy, allocationAt(point));
      if (Math.abs(upper / epsilon - 1) < 0.1) continue;
      expect(isInside(point, data.walrasianRegion.polygons.flat())).toBe(upper < epsilon);
    }
  });

  test("the contract curve is efficient, and the cores are unblocked", () => {
    for (const point of some(ring(data.contractCurve))) {
      expect(testEfficiency(economy, allocationAt(point), { tolerance: 1e-5 }).verdict).toBe(
        "efficient",
      );
    }
    const verdictsIn = (points, options) =>
      some(points).map(
        (point) => testCore(economy, allocationAt(point), { tolerance: 1e-5, ...options }).verdict,
      );
    expect(new Set(verdictsIn(ring(data.core)))).toEqual(new Set(["in-core"]));
    expect(
      new Set(verdictsIn(data.kappaCore.bands.flatMap(ring), { kappa: 5, replicas: 5 })),
    ).toEqual(new Set(["in-core"]));
  });

  test("the budget line is worth the endowment, and all is drawn in the frame", () => {
    const { prices, points } = data.budgetLine;
    const worth = ([x, y]) => prices[0] * x + prices[1] * y;
    expectNear(
      points.map(worth),
      points.map(() => worth(data.endowment)),
      1e-7,
    );
    const svg = drawBox(data);
    expect(svg).not.toMatch(/NaN|Infinity|undefined/);
    const [x, y, width, height] = /"ew-box" x="(.*?)" y="(.*?)" width="(.*?)" height="(.*?)"/
      .exec(svg)
      .slice(1)
      .map(Number);
    const paths = [...svg.matchAll(/<g class="ew-(?!axis|label)[^"]*"><path d="([^"]*)"/g)];
    expect(paths).toHaveLength(12 + data.equilibria.length);
    const pixels = paths.flatMap(([, d]) => [...d.matchAll(/[ML]([^ ]+) ([\d.-]+)/g)]);
    const isInFrame = ([, a, b]) => a >= x && a <= x + width && b >= y && b <= y + height;
    expect(pixels.filter((pixel) => !isInFrame(pixel))).toEqual([]);
  });
});

test.each([1, 3, 27, 251])("the symmetric box's %i-core is its closed form", (kappa) => {
  // m and m − 1 block once (m − 1)/m > (a/(1 − a))².
  const ratio = Math.sqrt((kappa - 1) / (kappa + 1));
  const least = ratio / (1 + ratio);
  const { kappaCore, contractCurve } = edgeworthBoxData(symmetricBox(), { kappa });
  const [{ left }] = kappaCore.bands;
  expect(kappaCore.bands).toHaveLength(1);
  expectNear([left[0], left.at(-1)], onDiagonal(least), 1e-4);
  expectNear(
    contractCurve.left.map(([x]) => x),
    contractCurve.left.map(([, y]) => y),
    1e-4,
  );
});

test.each([
  ["two Leontief consumers in a 4 × 2 box", leontief({ requirements: [1, 1] }), 4],
  ["two equal linear consumers", linear({ weights: [1, 1] }), 8],
])("the contract curve of %s is a band", (_, utility, area) => {
  const consumers = times(2, () => ({ utility, endowment: [2, 1] }));
  expectNear(areaOf(ring(edgeworthBoxData({ consumers }).contractCurve)), area, 1e-2);
});

test("each layer is optional", () => {
  const off = {
    endowment: false,
    indifferenceCurves: false,
    lens: false,
    contractCurve: false,
    core: false,
    equilibria: false,
  };
  expect(Object.keys(edgeworthBoxData(symmetricBox(), off))).toEqual([
    "goods",
    "consumers",
    "size",
  ]);
  expect(edgeworthBox(symmetricBox(), { ...off, lens: true })).toMatch(/ew-lens/);
  expect(edgeworthBox(symmetricBox(), off)).not.toMatch(/ew-lens|ew-core/);
});

test("names stay text", () => {
  const economy = { ...symmetricBox(), goods: ['"><script>&', "\u0000\ud800"] };
  economy.consumers[0].name = "</title><img>";
  const svg = edgeworthBox(economy, { title: "<b>" });
  expect(svg).toContain("&#34;&#62;&#60;script&#62;&#38;");
  expect(svg).not.toMatch(/<(script|img|b)\b/);
  expect(svg.isWellFormed() && !svg.includes("\0")).toBe(true);
});

test("other sizes and bad options are refused", () => {
  const scarf = economyOf(readCases("allocations")[0].document);
  expectRefusal(() => edgeworthBox(scarf), "unsupported", "consumers", "has 5 and 10");
  expectRefusal(
    () => edgeworthBox(symmetricBox(), { theme: "drak" }),
    "out-of-range",
    "options.theme",
    '"dark"?',
  );
  expectRefusal(
    () => edgeworthBox(symmetricBox(), { lense: true }),
    "unknown-key",
    "options.lense",
  );
  expectRefusal(() => edgeworthBox(symmetricBox(), { kappa: 0 }), "out-of-range", "options.kappa");
});

test("the contract curve takes in a whole edge on which one consumer's utility is zero", () => {
  const consumers = [
    { utility: cobbDouglas({ weights: [1, 2] }), endowment: [3, 1] },
    { utility: linear({ weights: [1, 0] }), endowment: [1, 2] },
  ];
  const { left, right } = edgeworthBoxData({ consumers }).contractCurve;
  expectNear(
    [left[0], right[0]],
    [
      [0, 3],
      [0, 0],
    ],
    1e-4,
  );
});

test.each([1e-3, 1e-5])(
  "a region thinner than the grid, at ε = %s, is one piece at the equilibrium",
  (epsilon) => {
    const { polygons } = edgeworthBoxData(symmetricBox(), { epsilon }).walrasianRegion;
    expect(polygons).toHaveLength(1);
    expect(isInside([0.5001, 0.5001], polygons[0])).toBe(true);
  },
);

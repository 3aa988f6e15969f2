import { describe, expect, test } from "vitest";
import { formulaUtility } from "../../src/formula/index.js";
import { cobbDouglas, leontief, linear, oracleUtility, smallestEpsilon } from "../../src/index.js";
import { edgeworthBox, edgeworthBoxData } from "../../src/plot/index.js";
import { economyOf, onDiagonal, readCases, symmetricBox } from "../economies.js";
import { expectNear, expectRefusal } from "../expect.js";

const pair = (
  first,
  second,
  endowments = [
    [3, 1],
    [1, 2],
  ],
) => ({
  consumers: [first, second].map((utility, i) => ({ utility, endowment: endowments[i] })),
});
const product = cobbDouglas({ weights: [1, 1] });
const oracle = (value, shape = "quasi-concave") => oracleUtility({ goods: 2, value, shape });

/** How far a point is from a line through some points. */
function distanceTo(line, [x, y]) {
  const distances = line.slice(1).map(([bx, by], k) => {
    const [ax, ay] = line[k];
    const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2);
    const share = Math.max(0, Math.min(1, along || 0));
    return Math.hypot(ax + share * (bx - ax) - x, ay + share * (by - ay) - y);
  });
  return Math.min(...distances);
}

describe("equilibria", () => {
  const boxes = readCases("equilibria").filter(
    ({ document: { consumers } }) => consumers.length === 2 && consumers[0].endowment.length === 2,
  );

  test.each(boxes)("$name: each is marked, where the offer curves meet", ({ document, prices }) => {
    const data = edgeworthBoxData(economyOf(document), { offerCurves: true });
    for (const known of prices) {
      const errors = data.equilibria.map((each) => Math.abs(each.prices[0] - known[0]));
      expect(Math.min(...errors)).toBeLessThan(1e-6);
    }
    for (const { point, prices } of data.equilibria.filter(
      (each) => Math.min(...each.prices) > 0,
    )) {
      const worth = ([x, y]) => prices[0] * x + prices[1] * y;
      expectNear(worth(point), worth(data.endowment), 1e-6);
      for (const consumer of [0, 1]) {
        const pieces = data.offerCurves.filter((each) => each.consumer === consumer);
        const distance = Math.min(...pieces.map(({ points }) => distanceTo(points, point)));
        expect(distance).toBeLessThan(1e-3 * Math.max(...data.size));
      }
    }
  });

  test("one has its budget line and tangent curves, unless an allocation has its own", () => {
    const [{ point, budgetLine, indifferenceCurves }] = edgeworthBoxData(symmetricBox()).equilibria;
    expectNear(
      [point, ...budgetLine],
      [
        [0.5, 0.5],
        [0, 1],
        [1, 0],
      ],
      1e-8,
    );
    expectNear(
      indifferenceCurves[0].map(([x, y]) => x * y),
      indifferenceCurves[0].map(() => 0.25),
      1e-8,
    );
    const [marked] = edgeworthBoxData(symmetricBox(), { allocation: onDiagonal(0.4) }).equilibria;
    expect(Object.keys(marked)).toEqual(["point", "prices"]);
  });

  test("Gale's economy has none, and the picture says so", () => {
    const gale = pair(linear({ weights: [1, 0] }), linear({ weights: [1, 1] }), [
      [1, 1],
      [0, 1],
    ]);
    expect(edgeworthBoxData(gale).equilibria).toEqual([]);
    expect(edgeworthBox(gale)).toContain("No equilibrium was found.");
  });
});

describe("offer curves", () => {
  const curvesOf = (economy) => edgeworthBoxData(economy, { offerCurves: true }).offerCurves;

  test("are off by default", () => {
    expect(edgeworthBoxData(symmetricBox())).not.toHaveProperty("offerCurves");
  });

  test("a Cobb-Douglas consumer's is a hyperbola from edge to edge", () => {
    // Spending half on each good, with (3, 1) owned, gives 3/x + 1/y = 2.
    const [{ points }] = curvesOf(pair(product, product));
    expectNear(
      points.map(([x, y]) => 3 / x + 1 / y),
      points.map(() => 2),
      1e-3,
    );
    expectNear(
      [points[0], points.at(-1)],
      [
        [4, 0.8],
        [1.8, 3],
      ],
      2e-3,
    );
  });

  test("a linear consumer's is her indifference curve, and then the axes", () => {
    const [{ points }] = curvesOf(
      pair(linear({ weights: [1, 1] }), product, [
        [1, 1],
        [3, 2],
      ]),
    );
    for (const point of [
      [4, 0],
      [2, 0],
      [1, 1],
      [0, 2],
      [0, 3],
    ])
      expect(distanceTo(points, point)).toBeLessThan(2e-3);
  });

  test("a Leontief consumer's is her ray of kinks, and one who owns nothing stays put", () => {
    const [ray, none] = curvesOf(
      pair(leontief({ requirements: [1, 1] }), product, [
        [3, 1],
        [0, 0],
      ]),
    );
    expectNear(
      ray.points.map(([x, y]) => x - y),
      ray.points.map(() => 0),
      1e-5,
    );
    expect(none.points).toEqual([[3, 1]]);
  });
});

describe("the ε-region", () => {
  test.each([1e-2, 3e-3, 1e-3, 1e-4])(
    "at ε = %s is one piece, whose edge has that ε",
    (epsilon) => {
      const { polygons } = edgeworthBoxData(symmetricBox(), { epsilon }).walrasianRegion;
      expect(polygons.map((rings) => rings.length)).toEqual([1]);
      for (const [x, y] of polygons[0][0].filter((_, k) => k % 5 === 0)) {
        const { upper } = smallestEpsilon(symmetricBox(), [
          [x, y],
          [1 - x, 1 - y],
        ]);
        expectNear(upper / epsilon, 1, 0.05);
      }
    },
  );

  test.each([1e-3, 1e-6])("at ε = %s follows a whole line of equilibria", (epsilon) => {
    const utility = linear({ weights: [1, 1.3] });
    const { polygons } = edgeworthBoxData(pair(utility, utility), { epsilon }).walrasianRegion;
    expect(polygons).toHaveLength(1);
    const [ring] = polygons[0];
    expectNear(
      ring.map(([x, y]) => x + 1.3 * y),
      ring.map(() => 4.3),
      0.02,
    );
    expectNear(
      [Math.min, Math.max].map((end) => end(...ring.map(([x]) => x))),
      [0.4, 4],
      0.02,
    );
  });

  test("takes a good's name as the numeraire", () => {
    const options = { epsilon: 0.02, numeraire: "wine" };
    const { walrasianRegion, equilibria } = edgeworthBoxData(symmetricBox(), options);
    expectNear(equilibria[0].prices, [1, 1], 1e-8);
    for (const [x, y] of walrasianRegion.polygons[0][0].filter((_, k) => k % 25 === 0)) {
      const allocation = [
        [x, y],
        [1 - x, 1 - y],
      ];
      expectNear(smallestEpsilon(symmetricBox(), allocation, options).upper, 0.02, 1e-3);
    }
  });
});

test("a Fisher market starts from the split by budgets, and has prices in money", () => {
  const consumers = [
    { utility: cobbDouglas({ weights: [1, 3] }), budget: 20 },
    { utility: product, budget: 60 },
  ];
  const market = { supply: [5, 9], consumers };
  const { endowment, budgets, equilibria } = edgeworthBoxData(market, { epsilon: 1, kappa: 3 });
  expect({ endowment, budgets }).toEqual({ endowment: [1.25, 2.25], budgets: [20, 60] });
  // 5 + 30 is spent on the first good, and 15 + 30 on the second.
  expectNear(
    [equilibria[0].prices, equilibria[0].point],
    [
      [7, 5],
      [5 / 7, 3],
    ],
    1e-7,
  );
  expect(edgeworthBox(market)).toContain("Split by budgets");
});

test("goods that are left over part the two consumers' points", () => {
  const allocation = [
    [0.3, 0.2],
    [0.5, 0.4],
  ];
  expectRefusal(() => edgeworthBox(symmetricBox(), { allocation }), "unbalanced", "allocation");
  const options = { allocation, freeDisposal: true };
  const { leftover, indifferenceCurves } = edgeworthBoxData(symmetricBox(), options);
  expectNear(leftover, [0.2, 0.4], 1e-12);
  const { points } = indifferenceCurves.find(
    (each) => each.through === "allocation" && each.consumer === 1,
  );
  expectNear(
    points.map(([x, y]) => (1 - x) * (1 - y)),
    points.map(() => 0.2),
    1e-8,
  );
  expect(edgeworthBox(symmetricBox(), options)).toContain("ew-leftover");
});

describe("utilities that other functions refuse", () => {
  const bump = ([x, y]) => Math.exp(-20 * ((x - 3.2) ** 2 + (y - 2.4) ** 2));
  test.each([
    ["max(x, y)", ([x, y]) => Math.max(x, y), "concave"],
    ["x² + y²", ([x, y]) => x * x + y * y, "concave"],
    ["a bad", ([x, y]) => Math.sqrt(x) - y / 4, "monotone"],
    ["a bliss point", ([x, y]) => -((x - 3.5) ** 2) - (y - 9) ** 2, "monotone"],
    ["a dent far from the endowment", (z) => z[0] + z[1] - 0.2 * bump(z), "concave"],
    ["steps", ([x, y]) => Math.floor(x) + Math.floor(y), ""],
    ["NaN in a corner", ([x, y]) => Math.sqrt(x - 0.5) + y, "NaN"],
  ])("%s is refused, whatever is drawn", (_, value, word) => {
    const few = { indifferenceCurves: false, contractCurve: false, core: false, equilibria: false };
    for (const shape of ["concave", "quasi-concave"]) {
      const utility = oracle(value, shape);
      const draw = (economy) => () => edgeworthBox(economy, few);
      expectRefusal(draw(pair(utility, product)), "bad-oracle", "consumers[0].utility", word);
      expectRefusal(draw(pair(product, utility)), "bad-oracle", "consumers[1].utility", word);
    }
  });

  test.each([
    ["xy", ([x, y]) => x * y],
    ["logarithms", ([x, y]) => Math.log(x) + Math.log(y)],
    ["a minimum", ([x, y]) => Math.min(x, 2 * y)],
    ["a cap", ([x, y]) => Math.min(x + y, 5)],
    ["one good alone", ([x]) => x],
  ])("%s is still drawn", (_, value) => {
    const { core } = edgeworthBoxData(pair(oracle(value), product), { equilibria: false });
    for (const point of core.left) expect(value(point)).toBeGreaterThan(value([3, 1]) - 1e-6);
  });
});

describe("limits", () => {
  const everything = {
    epsilon: 0.1,
    kappa: 5,
    offerCurves: true,
    allocation: [
      [2, 2],
      [2, 1],
    ],
  };

  test("no time at all leaves the frame and the markers, and says why", () => {
    const options = { ...everything, timeLimitMs: 0 };
    const { unfinished, ...data } = edgeworthBoxData(pair(product, product), options);
    expect(Object.keys(data)).toEqual(["goods", "consumers", "size", "endowment", "allocation"]);
    expect(unfinished.layers).toHaveLength(9);
    expect(unfinished.reason).toMatch(/time limit/);
    expect(edgeworthBox(pair(product, product), options)).toContain(
      "Not drawn: indifference curves,",
    );
  });

  test("a signal stops any layer within a few calls, and what was finished is right", () => {
    const run = (most) => {
      const signal = { aborted: false };
      let calls = 0;
      const value = ([x, y]) => {
        signal.aborted = ++calls >= most;
        return Math.sqrt(x) + Math.sqrt(y);
      };
      const data = edgeworthBoxData(pair(oracle(value, "concave"), product), {
        ...everything,
        signal,
      });
      return { data, calls };
    };
    const whole = run(Infinity);
    expect(whole.data).not.toHaveProperty("unfinished");
    for (let most = 1; most < whole.calls; most = Math.ceil(most * 2.5)) {
      const {
        data: { unfinished, ...finished },
        calls,
      } = run(most);
      expect(calls - most).toBeLessThan(200);
      expect(unfinished.reason).toMatch(/aborted/);
      expect(whole.data).toMatchObject(finished);
      expect([...Object.keys(finished), ...unfinished.layers].sort()).toEqual(
        Object.keys(whole.data).sort(),
      );
    }
  });
});

describe("formulas", () => {
  const formulas = (texts, endowments) =>
    pair(...texts.map((formula) => formulaUtility({ formula, goods: ["x", "y"] })), endowments);

  test("a quasilinear core is level, between the amounts that leave each as well off", () => {
    const economy = formulas(
      ["x + 3*log(y)", "x + 2*log(y)"],
      [
        [9, 1],
        [3, 7],
      ],
    );
    const { core, equilibria } = edgeworthBoxData(economy, { epsilon: 0.2, kappa: 5 });
    // 3/y = 2/(8 − y) at y = 4.8, where y costs 0.625 of x.
    const ends = [9 - 3 * Math.log(4.8), 9 - 2 * Math.log(7 / 3.2)];
    expectNear(
      [core.left[0], core.left.at(-1)],
      ends.map((x) => [x, 4.8]),
      1e-4,
    );
    expectNear(
      equilibria.map(({ point }) => point),
      [[9 - 3.8 * 0.625, 4.8]],
      1e-7,
    );
  });

  test.each([
    [
      "(x - 1)*(y - 2)",
      [
        [8, 3],
        [3, 9],
      ],
      2,
    ],
    [
      "log(x - 1) + log(y - 2)",
      [
        [8, 3],
        [3, 9],
      ],
      2,
    ],
    [
      "(x - 1)*(y - 2)",
      [
        [10, 1],
        [1, 11],
      ],
      0,
    ],
  ])("with %s and %j, nothing is drawn below subsistence", (formula, endowments, curves) => {
    const economy = formulas([formula, "(x - 2)*(y - 1)"], endowments);
    const data = edgeworthBoxData(economy, { epsilon: 0.2, kappa: 5, offerCurves: true });
    const { contractCurve, core, lens, kappaCore, offerCurves, indifferenceCurves } = data;
    expectNear(
      [contractCurve.left[0], contractCurve.right.at(-1)],
      [
        [1, 2],
        [9, 11],
      ],
      1e-3,
    );
    const points = [contractCurve, core, lens, ...kappaCore.bands].flatMap(({ left, right }) => [
      ...left,
      ...right,
    ]);
    expect(points.filter(([x, y]) => x < 0.999 || y < 1.999 || x > 9.001 || y > 11.001)).toEqual(
      [],
    );
    expect(offerCurves[0].points.filter(([x, y]) => x < 0.999 || y < 1.999)).toEqual([]);
    expect(indifferenceCurves).toHaveLength(curves);
  });

  test("an economy in which both cannot subsist is refused", () => {
    const economy = formulas(["(x - 3)*y", "(x - 2)*y"]);
    expectRefusal(() => edgeworthBox(economy), "out-of-range", "consumers", "cannot both subsist");
  });
});

test("where a whole segment is in equilibrium, its ends are given", () => {
  // The first good is free, and each may hold any of it that their share of the second can use.
  const utility = leontief({ requirements: [1, 1] });
  const economy = pair(utility, utility, [
    [3, 0.5],
    [1, 2.5],
  ]);
  expectNear(
    edgeworthBoxData(economy).equilibria[0].segment,
    [
      [0.5, 0.5],
      [1.5, 0.5],
    ],
    1e-6,
  );
  expect(edgeworthBox(economy)).toContain(">Equilibria<");
  const alike = linear({ weights: [1, 1.3] });
  expectNear(
    edgeworthBoxData(pair(alike, alike)).equilibria[0].segment,
    [
      [0.4, 3],
      [4, 3 / 13],
    ],
    1e-6,
  );
});

test("an oracle that is only quasi-concave is drawn, though it was left declared concave", () => {
  const undeclared = oracle(([x, y]) => x * y, "concave");
  expectNear(
    edgeworthBoxData(pair(undeclared, product)).equilibria[0].prices,
    [3 / 7, 4 / 7],
    1e-6,
  );
});

test("an oracle that is NaN at the origin has a κ-core that reaches for it", () => {
  const economy = pair(
    oracle(([x, y]) => (x * y) / (x + y)),
    product,
    [
      [3, 0],
      [1, 2],
    ],
  );
  expect(edgeworthBoxData(economy, { kappa: 1, equilibria: false }).kappaCore.bands).toHaveLength(
    1,
  );
});

// Whether labels collide is measured with real fonts, by npm run test:browser.
import { expect, test } from "vitest";
import { leontief } from "../../src/index.js";
import { drawBox, edgeworthBox, edgeworthBoxData, savingsChart } from "../../src/plot/index.js";
import { onDiagonal, symmetricBox } from "../economies.js";
import { groupOf, textsOf } from "./svg.js";

const textbook = symmetricBox();
textbook.consumers[0].endowment = [0.8, 0.2];
textbook.consumers[1].endowment = [0.2, 0.8];
const full = edgeworthBoxData(textbook, {
  allocation: onDiagonal(0.43),
  epsilon: 0.02,
  kappa: 3,
  offerCurves: true,
});
const NAMES = [
  "Ann’s indifference curve",
  "Bob’s indifference curve",
  "Contract curve",
  "Core",
  "Gains from trade",
  "Budget line",
  "Endowment",
  "Equilibrium",
];

test("a textbook box is labelled where things lie, and needs no legend", () => {
  const svg = edgeworthBox(textbook);
  const words = textsOf(groupOf(svg, "labels")).join(" ");
  for (const name of NAMES) expect(words).toContain(name);
  expect(groupOf(svg, "legend")).toBe("");
});

test.each([260, 340, 480, 640, 1200])(
  "at %i pixels all is named once, in legible text",
  (width) => {
    const svg = drawBox(full, { width });
    const words = textsOf(svg).join(" ");
    for (const name of [...NAMES, "Allocation", "κ = 3", "ε = 0.02", "Ann’s offer curve"])
      expect(words.split(name), name).toHaveLength(2);

    for (const picture of [svg, savingsChart(textbook, { width })]) {
      const scale = width / Number(/viewBox="0 0 (\S+)/.exec(picture)[1]);
      const sizes = [...picture.matchAll(/<text[^>]*font-size="(.*?)"/g)].map(
        ([, size]) => size * scale,
      );
      expect(sizes).toHaveLength(textsOf(picture).length);
      expect(Math.min(...sizes)).toBeGreaterThanOrEqual(11);
    }
  },
);

test("pictures have no ids, so none in a page can depend on another", () => {
  for (const svg of [drawBox(full), savingsChart(textbook)])
    expect(svg).not.toMatch(/\bid=|url\(|href/);
});

test("the ε-region lies over bands, and under curves and markers", () => {
  const utility = leontief({ requirements: [1, 1] });
  const consumers = [
    [3, 0.5],
    [1, 2.5],
  ].map((endowment) => ({ utility, endowment }));
  const svg = edgeworthBox({ consumers }, { epsilon: 0.2, kappa: 3 });
  const order = [
    "lens",
    "contract-curve",
    "kappa-core",
    "core",
    "walrasian-region",
    "indifference-curve",
    "endowment",
  ];
  const places = order.map((name) => svg.indexOf(`<g class="ew-${name}"`));
  expect(places).toEqual(places.toSorted((a, b) => a - b));
  expect(places).not.toContain(-1);
});

test("data that has been through JSON, or is in the shape of version 0.1.0, is drawn", () => {
  expect(drawBox(JSON.parse(JSON.stringify(full)))).toBe(drawBox(full));
  const { equilibria, offerCurves, ...older } = full;
  expect(drawBox(older)).not.toMatch(/ew-equilibrium|ew-offer-curve|No equilibrium/);
  const empty = {
    walrasianRegion: { epsilon: 1, polygons: [] },
    kappaCore: { kappa: 3, bands: [] },
  };
  expect(drawBox({ ...older, ...empty })).not.toMatch(/NaN|undefined|Infinity/);
});

test("unnamed consumers and goods have a textbook's letters, and a heading is drawn", () => {
  const consumers = textbook.consumers.map(({ utility, endowment }) => ({ utility, endowment }));
  const texts = textsOf(edgeworthBox({ consumers }, { heading: "Figure 1" }));
  expect(texts).toEqual(expect.arrayContaining(["Figure 1", "A’s x →", "B’s y →"]));
  expect(edgeworthBoxData({ consumers }).goods).toEqual(["good 0", "good 1"]);
});

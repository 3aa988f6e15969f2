import assert from "node:assert/strict";
import { parseEconomy } from "edgeworth/json";
import { drawBox, edgeworthBoxData, savingsChart } from "edgeworth/plot";
import { PRESETS } from "../../playground/economies.js";
import { allocationOf, documentOf } from "../../playground/state.js";

const NAMES = [
  {},
  {
    consumers: ["The Worshipful Company of Weavers", "MAXIMILIANA WOLFESCHLEGELSTEIN"],
    goods: ["consumption in the second period", "labour supplied at weekends"],
  },
  { consumers: ["山田太郎", "Щедрый Михаил"], goods: ["米", "ελιές"] },
];

function dataOf(state, options) {
  const { economy } = parseEconomy(JSON.stringify(documentOf(state)));
  return edgeworthBoxData(economy, options);
}

function everythingOf(state) {
  const { epsilon, kappa } = state;
  return dataOf(state, { allocation: allocationOf(state), epsilon, kappa, offerCurves: true });
}

/** Runs in the page: what is wrong with each picture's text, as the browser has laid it out. */
function faultsInPage() {
  const cornersOf = (text) => {
    const { x, y, width, height } = text.getBBox();
    // A text's box has room above and below its letters, which neighbouring lines may share.
    const [top, bottom] = [y + 0.15 * height, y + 0.85 * height];
    const corners = [
      [x, top],
      [x + width, top],
      [x + width, bottom],
      [x, bottom],
    ];
    return corners.map((corner) => new DOMPoint(...corner).matrixTransform(text.getCTM()));
  };
  const side = (a, b, point) => (b.x - a.x) * (point.y - a.y) - (b.y - a.y) * (point.x - a.x);
  const isOutside = (points, corners) =>
    corners.some((a, k) => points.every((point) => side(a, corners[(k + 1) % 4], point) <= 0));

  return [...document.querySelectorAll("svg")].flatMap((svg, picture) => {
    const { width, height } = svg.getBoundingClientRect();
    const texts = [...svg.querySelectorAll("text")].map((text) => ({
      text,
      corners: cornersOf(text),
    }));
    const paths = svg.querySelectorAll(":scope > g:not(.ew-labels, .ew-legend) > path:first-child");
    const ink = [...paths].flatMap((path) =>
      [...path.getAttribute("d").matchAll(/[ML]([\d.]+) ([\d.]+)/g)].map(([, x, y]) =>
        new DOMPoint(x, y).matrixTransform(path.getCTM()),
      ),
    );
    return texts.flatMap(({ text, corners }, k) => {
      const hit = texts
        .slice(0, k)
        .find((other) => !isOutside(other.corners, corners) && !isOutside(corners, other.corners));
      const faults = [
        hit && `runs into "${hit.text.textContent}"`,
        corners.some(({ x, y }) => x < 0 || y < 0 || x > width || y > height) && "is cut off",
        text.getBoundingClientRect().height < 11 &&
          !text.hasAttribute("transform") &&
          "is too small",
        text.closest(".ew-label") &&
          ink.some((point) => !isOutside([point], corners)) &&
          "is on a line",
      ];
      return faults
        .filter(Boolean)
        .map((fault) => `Picture ${picture}: "${text.textContent}" ${fault}.`);
    });
  });
}

/** No text touches other text, a line or the edge, whatever the names, the layers and the width. */
export async function checkLabels({ page, publish }) {
  const boxes = Object.values(PRESETS).flatMap((state) => [dataOf(state, {}), everythingOf(state)]);
  const consumers = Array.from({ length: 300 }, (_, k) => ({
    name: `${NAMES[k % 2 ? 1 : 2].consumers[(k >> 1) % 2]} ${k}`,
    utility: "x*y",
    endowment: [1 + (k % 17), 1 + (k % 29)],
  }));
  const economies = [3, 25, 300].map(
    (count) => parseEconomy({ consumers: consumers.slice(0, count) }).economy,
  );
  const pictures = [280, 340, 480, 640].flatMap((width) => [
    ...boxes.flatMap((data) => NAMES.map((names) => drawBox({ ...data, ...names }, { width }))),
    ...economies.map((economy) => savingsChart(economy, { width, epsilon: 20 })),
  ]);
  await page.goto(publish("labels", pictures.join("")).address);
  assert.deepEqual(await page.evaluate(`(${faultsInPage})()`.replaceAll("__name", "(f => f)")), []);
}

/** A picture looks the same after a hidden copy of itself, and after one in another theme. */
export async function checkPicturesInOnePage({ page, publish }) {
  const data = everythingOf(PRESETS["Cobb-Douglas"]);
  const svg = drawBox(data);
  const earlier = `<div hidden>${svg}${drawBox(data, { theme: "dark" })}</div>`;
  const shots = [];
  for (const [name, body] of Object.entries({ alone: svg, second: earlier + svg })) {
    await page.goto(publish(name, body).address);
    shots.push(await page.screenshot());
  }
  assert(shots[0].equals(shots[1]));
}

import { withoutTraces } from "../../tester/traces.js";
import { hatching, type Point } from "../drawing/geometry.js";
import type { Subject } from "../drawing/labels.js";
import { stroke } from "../drawing/pen.js";
import { listed, numeral } from "../drawing/text.js";
import { CONSUMER_COLOURS } from "./axes.js";
import { type Brush, ROUND, ringOf, type Shape, tint } from "./brush.js";
import type { BoxData } from "./types.js";

const HATCHING_GAP = 7;

/** One thing to draw. Dashes, widths and shapes tell layers apart without colour. */
export interface Layer extends Subject, Shape {
  /** Its class, after "ew-". */
  group: string;
  /** Its tooltip. */
  title: string;
}

/** What to draw, from the back to the front. `names` are the consumers' names, cut to fit labels. */
export function layersOf(data: BoxData, names: string[], brush: Brush): Layer[] {
  return [
    ...sets(data, brush),
    ...budgetLines(data, brush),
    ...indifferenceCurves(data, names, brush),
    ...offerCurves(data, names, brush),
    ...markers(data, brush),
    ...allocations(data, names, brush),
  ];
}

function* sets({ lens, contractCurve, core, kappaCore, walrasianRegion }: BoxData, brush: Brush) {
  if (lens) {
    const shape = brush.shape("area", [ringOf(lens)], "gains", tint("gains", 0.12));
    yield layer("lens", shape, ["Gains from trade", "Gains from|trade", "Gains|from|trade"]);
  }
  if (contractCurve) {
    const shape = brush.bands([contractCurve], "faint", { curve: 2, area: 1 });
    yield layer("contract-curve", shape, ["Contract curve", "Contract|curve"]);
  }
  if (kappaCore) {
    const shape = brush.bands(
      kappaCore.bands,
      "gains",
      { curve: 13, area: 8 },
      { "stroke-opacity": 0.55 },
    );
    const wordings = withDetail("κ-core", `κ = ${kappaCore.kappa}`);
    yield layer("kappa-core", shape, wordings, { liesOn: ["contract-curve", "core"] });
  }
  if (core) {
    const shape = brush.bands([core], "ink", { curve: 4.5, area: 2 });
    yield layer("core", shape, ["Core"], { liesOn: ["contract-curve"] });
  }
  if (walrasianRegion) {
    const { polygons, epsilon } = walrasianRegion;
    const shape = brush.shape(
      "area",
      polygons.flat(),
      "region",
      stroke("region", 1.4, tint("region", 0.1)),
    );
    const hatch = stroke("region", 0.7, { opacity: 0.6 });
    yield layer(
      "walrasian-region",
      shape,
      withDetail("ε-Walrasian", `ε = ${numeral(epsilon, 4)}`),
      {
        isTextured: true,
        paint: (rings) =>
          shape.paint(rings) + brush.pen.path(hatching(rings, HATCHING_GAP, 1), hatch),
      },
    );
  }
}

/** The picture's own budget line, or else those of the equilibria. */
function budgetLines({ budgetLine, equilibria = [], size }: BoxData, brush: Brush): Layer[] {
  const lines = budgetLine
    ? [budgetLine]
    : equilibria.flatMap(({ budgetLine: points, prices }) => (points ? [{ points, prices }] : []));
  return lines.map(({ points, prices }) => {
    const [first, second] = withoutTraces(prices, size);
    const slope = second > 0 ? `slope ${numeral(-first / second)}` : "vertical";
    const wordings = budgetLine?.isBest
      ? [`Budget line at the best prices,|${slope}`, "Budget line at|the best prices"]
      : [...withDetail("Budget line", slope), ...(lines.length > 1 ? [slope] : [])];
    const title = `Budget line ${atPrices([first, second])}`;
    return layer("budget-line", brush.curve([points], "ink", 1), wordings, { title });
  });
}

/** The curves through the point of most interest are bold, and the others are thin. */
function indifferenceCurves(data: BoxData, names: string[], brush: Brush): Layer[] {
  // Offer curves show the same tangency, and both at once are hard to read.
  const equilibria = data.allocation || data.offerCurves ? [] : (data.equilibria ?? []);
  const tangent = equilibria.flatMap(({ indifferenceCurves = [] }) =>
    indifferenceCurves.map((points, consumer) => ({ consumer, through: "equilibrium", points })),
  );
  const main = data.allocation ? "allocation" : tangent.length > 0 ? "equilibrium" : "endowment";
  return [...(data.indifferenceCurves ?? []), ...tangent].map(({ consumer, through, points }) => {
    const [width, dashes] = through === main ? [2, "9 3"] : [1, "6 2.5"];
    const style = consumer === 0 ? {} : { "stroke-dasharray": dashes };
    return layer(
      "indifference-curve",
      brush.curve([points], CONSUMER_COLOURS[consumer], width, style),
      [],
      {
        name: `indifference-curve ${consumer}`,
        title: `${data.consumers[consumer]}’s indifference curve through the ${through}`,
        wordings: possessive(names[consumer], "indifference", "curve"),
      },
    );
  });
}

function* offerCurves({ offerCurves = [], consumers }: BoxData, names: string[], brush: Brush) {
  for (const [consumer, colour] of CONSUMER_COLOURS.entries()) {
    const lines = offerCurves
      .filter((each) => each.consumer === consumer)
      .map(({ points }) => points);
    if (lines.length === 0) continue;
    const dots = { ...ROUND, "stroke-dasharray": consumer === 0 ? "0.1 5" : "0.1 5 6 5" };
    yield layer("offer-curve", brush.curve(lines, colour, 2.6, dots), [], {
      name: `offer-curve ${consumer}`,
      title: `${consumers[consumer]}’s offer curve`,
      wordings: possessive(names[consumer], "offer", "curve"),
    });
  }
}

function* markers(data: BoxData, brush: Brush) {
  const { endowment, budgets, equilibria = [] } = data;
  for (const { segment, prices } of equilibria) {
    if (!segment) continue;
    yield layer("equilibrium", brush.outline(segment, 9, "round"), ["Equilibria"], {
      name: "equilibria",
      title: `Equilibria ${atPrices(prices)}`,
      liesOn: ["budget-line", "contract-curve", "core", "kappa-core"],
    });
  }
  if (endowment) {
    const wordings = budgets ? ["Split by budgets", "Split by|budgets"] : ["Endowment"];
    const title = `${wordings[0]}: ${amountsAt(data, endowment)}`;
    yield layer("endowment", brush.outline([endowment], 12, "square"), wordings, { title });
  }
  for (const { point, prices } of equilibria.filter(({ segment }) => !segment)) {
    const title = `Equilibrium ${atPrices(prices)}: ${amountsAt(data, point)}`;
    yield layer("equilibrium", brush.outline([point], 13, "round"), ["Equilibrium"], { title });
  }
}

/** One dot, or where goods are left over, a dot for each consumer and the rectangle between them. */
function* allocations(data: BoxData, names: string[], brush: Brush) {
  const { allocation, leftover } = data;
  if (!allocation) return;
  if (!leftover) {
    const title = `Allocation: ${amountsAt(data, allocation)}`;
    yield layer("allocation", brush.dot(allocation, "ink"), ["Allocation"], { title });
    return;
  }
  const far: Point = [allocation[0] + leftover[0], allocation[1] + leftover[1]];
  const ring: Point[] = [
    allocation,
    [far[0], allocation[1]],
    far,
    [allocation[0], far[1]],
    allocation,
  ];
  const edge = stroke("faint", 1, { ...tint("faint", 0.15), "stroke-dasharray": "2 2" });
  yield layer("leftover", brush.shape("area", [ring], "faint", edge), ["Left over", "Left|over"]);
  for (const [consumer, point] of [allocation, far].entries()) {
    yield layer("allocation", brush.dot(point, CONSUMER_COLOURS[consumer]), [], {
      name: `bundle ${consumer}`,
      title: `${data.consumers[consumer]}’s bundle`,
      wordings: possessive(names[consumer], "bundle"),
    });
  }
}

/** In `texts`, a "|" breaks the line. Wordings that hold a user's names come in `more` instead. */
function layer(group: string, shape: Shape, texts: string[], more: Partial<Layer> = {}): Layer {
  const wordings = texts.map((text) => text.split("|"));
  return { name: group, group, title: texts[0], wordings, ...shape, ...more };
}

function withDetail(name: string, detail: string): string[] {
  return [`${name}, ${detail}`, `${name},|${detail}`];
}

/** "Ann’s offer curve" on one line, and then broken at each of its spaces. */
function possessive(name: string, ...words: string[]): string[][] {
  const all = [`${name}’s`, ...words];
  const broken = words.map((_, k) => [all.slice(0, k + 1).join(" "), all.slice(k + 1).join(" ")]);
  return [[all.join(" ")], ...broken.reverse()];
}

function atPrices(prices: number[]): string {
  return `at prices ${listed(prices.map((price) => numeral(price)))}`;
}

function amountsAt({ consumers, goods }: BoxData, point: Point): string {
  return `${consumers[0]} has ${listed(point.map((x, j) => `${numeral(x)} of ${goods[j]}`))}`;
}

import { ticks } from "d3-array";
import { InputError } from "../input/error.js";
import { readNumber, readObject, readText, readVector } from "../input/read.js";
import { show, suggest } from "../input/text.js";
import type { BoxData } from "./data.js";
import { FILLS, layersOf } from "./layers.js";
import { type Attributes, escaped, Pen, type Theme } from "./svg.js";
import type { Point } from "./trace.js";

export const DRAW_OPTIONS = ["width", "theme", "title"];
const THEMES: Theme[] = ["auto", "light", "dark"];
const WIDTH = 640;
const BOX = { x: 82, y: 62, width: 476, height: 400 };
const LEGEND = { x: 40, y: 534, column: 290, row: 21 };
const LONGEST_NAME = 20;

export interface DrawOptions {
  /** In pixels, 640 by default. The picture scales as a whole. */
  width?: number;
  /** `"auto"`, the default, follows the reader's colour scheme. */
  theme?: Theme;
  /** The picture's name for screen readers and tooltips. */
  title?: string;
}

/** Draws the data of `edgeworthBoxData`, which a program may have cached, combined or cut down. */
export function drawBox(data: BoxData, options: DrawOptions = {}): string {
  const { width = WIDTH, theme = "auto", title } = readObject(options, "options", DRAW_OPTIONS);
  readNumber(width, "options.width", "positive");
  if (!THEMES.includes(theme)) {
    throw new InputError(
      "out-of-range",
      "options.theme",
      `is ${show(theme)}. ${suggest(String(theme), THEMES)}`,
    );
  }
  const size = readVector(readObject(data, "data").size, "data.size", "positive", 2);
  const pen = new Pen(theme);
  const place = ([x, y]: Point) => [
    BOX.x + (x / size[0]) * BOX.width,
    BOX.y + (1 - y / size[1]) * BOX.height,
  ];
  const layers = layersOf(data, data.consumers.map(shortened), theme);
  const height = LEGEND.y + LEGEND.row * Math.ceil(layers.length / 2);

  const shapes = layers.map(({ name, lines, closed, styles }) => {
    const d = lines.map((line) => pathOf(line.map(place), closed)).join("");
    return pen.element(
      "g",
      { class: `ew-${name}` },
      styles.map((style) => pen.element("path", { d, ...style })).join(""),
    );
  });
  const legend = [...layers].reverse().map(({ label, swatch, styles }, k) => {
    const transform = `translate(${LEGEND.x + LEGEND.column * (k % 2)} ${LEGEND.y + LEGEND.row * (k >> 1)})`;
    const samples = styles.map((style) => pen.element("path", { d: swatch, ...style }));
    return pen.element(
      "g",
      { transform },
      samples.join("") + text(pen, label, { x: 40, y: 4, fill: "ink" }),
    );
  });
  const name =
    title === undefined
      ? `Edgeworth box of ${data.consumers.join(" and ")}`
      : readText(title, "options.title");
  const parts = [
    pen.element("title", {}, escaped(name)),
    pen.style(),
    pen.element("defs", {}, FILLS.map((fill) => patternOf(pen, fill)).join("")),
    pen.element("rect", { width: WIDTH, height, rx: 6, fill: "paper" }),
    pen.element("rect", {
      class: "ew-box",
      ...BOX,
      fill: "none",
      stroke: "faint",
      "stroke-width": 0.7,
    }),
    ...[0, 1].flatMap((consumer) => [0, 1].map((good) => axis(pen, data, consumer, good))),
    ...shapes,
    pen.element("g", { class: "ew-legend" }, legend.join("")),
  ];
  const root = {
    xmlns: "http://www.w3.org/2000/svg",
    viewBox: `0 0 ${WIDTH} ${height}`,
    width,
    height: Math.round((width * height) / WIDTH),
    role: "img",
    "font-family": "system-ui, sans-serif",
    "font-size": 13,
    "stroke-linejoin": "round",
    "fill-rule": "evenodd",
  };
  return `${pen.element("svg", root, `\n${parts.join("\n")}\n`)}\n`;
}

/** The first consumer's axes run from the bottom left, and the second's from the top right. */
function axis(pen: Pen, data: BoxData, consumer: number, good: number): string {
  const outwards = consumer === 0 ? 1 : -1;
  /** The point at a share of this axis, some distance outside the box. */
  const at = (share: number, distance: number) => {
    const along = consumer === 0 ? share : 1 - share;
    return good === 0
      ? {
          x: BOX.x + along * BOX.width,
          y: BOX.y + (1 - consumer) * BOX.height + outwards * distance,
        }
      : {
          x: BOX.x + consumer * BOX.width - outwards * distance,
          y: BOX.y + (1 - along) * BOX.height,
        };
  };
  const colour = consumer === 0 ? "first" : "second";
  const anchor = good === 0 ? "middle" : consumer === 0 ? "end" : "start";
  const marks = ticks(0, data.size[good], 5).map((amount) => {
    const [inner, outer, label] = [0, 5, good === 0 ? 15 : 8].map((d) =>
      at(amount / data.size[good], d),
    );
    const d = pathOf(
      [inner, outer].map(({ x, y }) => [x, y]),
      false,
    );
    const position = {
      x: round(label.x),
      y: round(label.y + 4),
      "text-anchor": anchor,
      "font-size": 11,
    };
    return (
      pen.element("path", { d, stroke: "faint" }) +
      text(pen, numberOf(amount), { ...position, fill: colour })
    );
  });

  const { x, y } = at(0.5, good === 0 ? 39 : 64);
  const transform = `translate(${x} ${y}) rotate(${good === 0 ? 0 : -90 * outwards})`;
  const names = `${shortened(data.consumers[consumer])}: ${shortened(data.goods[good])}`;
  const label = good === 0 && consumer === 1 ? `← ${names}` : `${names} →`;
  const title = text(pen, label, {
    transform,
    y: 5,
    "text-anchor": "middle",
    "font-weight": 600,
    fill: colour,
  });
  const whole = pen.element(
    "title",
    {},
    escaped(`${data.consumers[consumer]}: ${data.goods[good]}`),
  );
  return pen.element("g", { class: "ew-axis" }, whole + marks.join("") + title);
}

function patternOf(pen: Pen, { name, d, style }: (typeof FILLS)[number]): string {
  const tile = {
    id: `ew-${name}-${pen.theme}`,
    width: 7,
    height: 7,
    patternUnits: "userSpaceOnUse",
  };
  return pen.element("pattern", tile, pen.element("path", { d, ...style }));
}

function pathOf(points: number[][], closed: boolean): string {
  const steps = points.map(([x, y]) => `${round(x)} ${round(y)}`);
  const distinct = steps.filter((step, k) => step !== steps[k - 1]);
  // A lone point needs a stroke of no length, for its cap to show.
  return `M${distinct.join("L")}${distinct.length === 1 ? "h0.01" : closed ? "Z" : ""}`;
}

function text(pen: Pen, content: string, attributes: Attributes): string {
  return pen.element("text", attributes, escaped(content));
}

function shortened(name: string): string {
  const characters = [...name];
  return characters.length > LONGEST_NAME
    ? `${characters.slice(0, LONGEST_NAME - 1).join("")}…`
    : name;
}

function numberOf(amount: number): string {
  const tidy = Number(amount.toPrecision(6));
  return tidy !== 0 && (tidy < 1e-3 || tidy >= 1e5)
    ? tidy.toExponential().replace("+", "")
    : String(tidy);
}

function round(pixels: number): number {
  return Math.round(pixels * 10) / 10;
}

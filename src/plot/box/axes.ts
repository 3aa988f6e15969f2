import { ticks } from "d3-array";
import { type Figure, MARGIN, SMALL_TEXT } from "../drawing/figure.js";
import type { Frame, Point } from "../drawing/geometry.js";
import { type Colour, escaped, stroke, turned } from "../drawing/pen.js";
import { BOLD, numeral, shortened, widthOf } from "../drawing/text.js";
import type { BoxData } from "./types.js";

export const CONSUMER_COLOURS: Colour[] = ["first", "second"];

/** Distances from the edge of the box, in pixels. A marker on the edge stays clear of numbers. */
const TICK = 4;
const NUMBERS = 9;
const TITLES = 33;
/** The room that a line of title takes. */
const TITLE_ROOM = 22;
/** The least room beside the box, which the name of an origin needs. */
const ORIGIN_ROOM = 24;
/** The box's height over its width. A phone has more height to spare than width. */
const SHAPE = { wide: 0.8, narrow: 0.95 };

/**
 * Draws the box with its four axes, and returns its place. The first consumer's axes run from the
 * bottom left, and the second's from the top right.
 */
export function addAxes(figure: Figure, data: BoxData): Frame {
  const { pen, isNarrow } = figure;
  const amounts = data.size.map((total) => ticks(0, total, isNarrow ? 4 : 5).slice(1));
  const widest = amounts.map((all) => Math.max(...all.map((x) => widthOf(numeral(x), SMALL_TEXT))));
  const beside = Math.max(ORIGIN_ROOM, NUMBERS + widest[1]);
  // A phone has the titles of the upright axes above and below the box, which leaves it wider.
  const x = Math.ceil(beside + (isNarrow ? MARGIN / 2 : MARGIN + TITLE_ROOM));
  const width = figure.width - 2 * x;
  const above = TITLES + TITLE_ROOM / 2;
  const height = Math.round(width * (isNarrow ? SHAPE.narrow : SHAPE.wide));
  const frame = { x, y: figure.bottom + above - MARGIN / 2, width, height };
  figure.bottom = frame.y + height + above;
  figure.add(pen.element("rect", { class: "ew-box", ...frame, fill: "none" }));

  // Long numbers, such as 0.00025, have room at every other tick only.
  const isTight = widest[0] + NUMBERS > (width * amounts[0][0]) / data.size[0];
  if (isTight) amounts[0] = amounts[0].filter((_, k) => k % 2 === 1);

  for (const consumer of [0, 1]) {
    const axes = new Axes(figure, frame, data, consumer);
    const parts = [
      [...axes.scale(0, amounts[0]), axes.title(0, TITLES), axes.origin()],
      [...axes.scale(1, amounts[1]), axes.title(1, beside + TITLE_ROOM / 2 + 2)],
    ];
    const names = data.goods.map((good) => `${data.consumers[consumer]}: ${good}`);
    figure.add(...parts.map((each, good) => pen.group("axis", each, names[good])));
  }
  return frame;
}

/** One consumer's two axes. The second consumer's are the first's, turned about the centre. */
class Axes {
  private readonly figure: Figure;
  private readonly frame: Frame;
  private readonly data: BoxData;
  private readonly consumer: number;
  private readonly fill: Colour;

  constructor(figure: Figure, frame: Frame, data: BoxData, consumer: number) {
    this.figure = figure;
    this.frame = frame;
    this.data = data;
    this.consumer = consumer;
    this.fill = CONSUMER_COLOURS[consumer];
  }

  scale(good: number, amounts: number[]): string[] {
    const { pen } = this.figure;
    const { width, height } = this.frame;
    const length = good === 0 ? width : height;
    const at = (amount: number, outside: number) => {
      const along = (length * amount) / this.data.size[good];
      return good === 0 ? this.at(along, -outside) : this.at(-outside, along);
    };
    const lines = amounts.map((amount) => [at(amount, 0), at(amount, TICK)]);
    const style = { fill: this.fill, "text-anchor": good === 0 ? "middle" : this.anchor("end") };
    const outside = NUMBERS + (good === 0 ? SMALL_TEXT / 2 : 0);
    return [
      pen.path([[at(0, 0), at(this.data.size[good], 0)], ...lines], stroke(this.fill, 1)),
      ...amounts.map((amount) => pen.text(numeral(amount), at(amount, outside), SMALL_TEXT, style)),
    ];
  }

  title(good: number, outside: number): string {
    const { pen, isNarrow, fontSize } = this.figure;
    const { x, width, height } = this.frame;
    const style = { fill: this.fill, "font-weight": 600 };
    const arrow = isNarrow ? ["→↑", "←↓"][this.consumer][good] : "→←"[good ? 0 : this.consumer];
    const room = isNarrow ? this.figure.width / 2 - 2 * MARGIN : good === 0 ? width : height;
    const text = this.words(good, arrow, room / BOLD);
    if (isNarrow) {
      // Each title stands at the end to which its axis runs.
      const [across, up] = good === 0 ? [MARGIN - x, -TITLES] : [MARGIN - x, height + TITLES];
      const anchor = { "text-anchor": this.anchor("start") };
      return pen.text(text, this.at(across, up), fontSize, { ...style, ...anchor });
    }
    const center = good === 0 ? this.at(width / 2, -outside) : this.at(-outside, height / 2);
    const turn = turned(good * (this.consumer - 0.5) * Math.PI, center);
    return pen.text(text, center, fontSize, { ...style, ...turn, "text-anchor": "middle" });
  }

  /** An O with the consumer's initial, or with A or B where initials would not tell them apart. */
  origin(): string {
    const { pen } = this.figure;
    const initials = this.data.consumers.map((name) => /^\p{Lu}/u.exec(name)?.[0]);
    const areClear = initials.every(Boolean) && initials[0] !== initials[1];
    const initial = (areClear && initials[this.consumer]) || "AB"[this.consumer];
    const [x, y] = this.at(-14, -12);
    const subscript = { dy: 4, "font-size": SMALL_TEXT, "font-style": "normal" };
    const style = {
      "font-size": 14,
      "font-style": "italic",
      "text-anchor": "middle",
      fill: this.fill,
    };
    const content = `O${pen.element("tspan", subscript, escaped(initial))}`;
    return pen.element("text", { x, y: y + 3, ...style }, content);
  }

  /** "Ann’s bread →", with the names cut to fit. A short name leaves its room to the other. */
  private words(good: number, arrow: string, room: number): string {
    const { fontSize } = this.figure;
    const { consumers, goods } = this.data;
    const left = room - widthOf(`’s  ${arrow}`, fontSize);
    const forName = Math.max(left / 2, left - widthOf(goods[good], fontSize));
    const name = shortened(consumers[this.consumer], fontSize, forName);
    const words = `${name}’s ${shortened(goods[good], fontSize, left - widthOf(name, fontSize))}`;
    return "←↑".includes(arrow) ? `${arrow} ${words}` : `${words} ${arrow}`;
  }

  /** The pixel at some distance along each axis from this consumer's origin. */
  private at(across: number, up: number): Point {
    const { x, y, width, height } = this.frame;
    return this.consumer === 0 ? [x + across, y + height - up] : [x + width - across, y + up];
  }

  private anchor(forFirst: "start" | "end"): string {
    return (forFirst === "start") === (this.consumer === 0) ? "start" : "end";
  }
}

import { nice, ticks } from "d3-array";
import { type Figure, SMALL_TEXT } from "../drawing/figure.js";
import type { Frame, Point } from "../drawing/geometry.js";
import { type Attributes, type Pen, stroke } from "../drawing/pen.js";
import { numeral } from "../drawing/text.js";

/** A saving is at most all of an income. Overspending has no bound, so its side is cut off here. */
const LOWEST_SHARE = -1;
/** Shares below this are the rounding of a search, and an axis spans at least `LEAST_SPAN`. */
const NEGLIGIBLE = 1e-7;
const LEAST_SPAN = 1e-4;
/** The room that a number on the axis needs, in pixels. */
const TICK_ROOM = 70;

export const WITHIN: Attributes = { fill: "pale" };
export const OVER: Attributes = { fill: "second" };
export const THRESHOLD = stroke("ink", 2);

export function percent(share: number): string {
  return `${numeral(Math.abs(share) < NEGLIGIBLE ? 0 : 100 * share)}%`;
}

/** Shares for a column, all to the decimal place that gives the largest three digits. */
export function percents(shares: number[]): string[] {
  const largest = Math.min(1, Math.max(...shares.map(Math.abs)));
  if (largest < LEAST_SPAN) return shares.map(percent);
  const places = Math.max(1, -Math.floor(Math.log10(largest)));
  return shares.map((share) => {
    if (share < LOWEST_SHARE) return percent(share);
    return `${Number((100 * share).toFixed(places))
      .toFixed(places)
      .replace("-", "−")}%`;
  });
}

/** A filled rectangle between two opposite corners. */
export function block(pen: Pen, [x, y]: Point, [across, down]: Point, style: Attributes): string {
  const corners: Point[] = [
    [x, y],
    [across, y],
    [across, down],
    [x, down],
  ];
  return pen.path([corners], style, true);
}

/** Shares of income, from left to right across a frame. Zero is always in range. */
export class ShareScale {
  readonly least: number;
  readonly most: number;
  private readonly frame: Frame;
  private readonly tickCount: number;

  constructor(frame: Frame, least: number, most: number) {
    this.frame = frame;
    this.tickCount = Math.max(2, Math.floor(frame.width / TICK_ROOM));
    const from = least > -NEGLIGIBLE ? 0 : Math.max(least, LOWEST_SHARE);
    // Rounding out to half a tick leaves little of the axis empty.
    [this.least, this.most] = nice(from, Math.max(most, LEAST_SPAN), 2 * this.tickCount);
  }

  /** A share that is out of range stands at the nearer end. */
  x(share: number): number {
    const along = (share - this.least) / (this.most - this.least);
    return this.frame.x + this.frame.width * Math.max(0, Math.min(1, along));
  }

  /** Draws the grid over the frame and the numbers under it, and moves the figure's bottom down. */
  addAxis(figure: Figure): void {
    const { pen } = figure;
    const { y, height } = this.frame;
    const shares = ticks(this.least, this.most, this.tickCount);
    const upright = (share: number): Point[] => [
      [this.x(share), y],
      [this.x(share), y + height + 3],
    ];
    const centred: Attributes = { fill: "faint", "text-anchor": "middle" };
    const numbers = shares.map((share) =>
      pen.text(percent(share), [this.x(share), y + height + 12], SMALL_TEXT, centred),
    );
    const grid = pen.path(shares.map(upright), stroke("faint", 0.5, { opacity: 0.45 }));
    figure.add(pen.group("axis", [grid, pen.path([upright(0)], stroke("faint", 1)), ...numbers]));
    figure.bottom = y + height + 28;
  }
}

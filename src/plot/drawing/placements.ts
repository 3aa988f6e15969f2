import { between, evenlySpaced, moved, type Point } from "./geometry.js";
import type { Rectangle } from "./occupancy.js";

/** Curves are followed in steps of this many pixels, and text is tried at every third. */
export const STEP = 4;
/** Text runs along a stretch of curve only if that bends away from it by at most this. */
const MOST_BEND = 9;

type Size = Pick<Rectangle, "width" | "height">;

/** A part of a curve that is straight enough for text to run beside it. */
interface Stretch {
  points: Point[];
  /** How far it strays from a straight line, in pixels. */
  bend: number;
  /** The place for the text on each side. */
  sides: Rectangle[];
}

/** The stretches of a line along which text of some size can run, `gap` away and never upside down. */
export function stretchesOf(line: Point[], { width, height }: Size, gap: number): Stretch[] {
  const all = evenlySpaced(line, STEP);
  const span = Math.ceil(width / STEP);
  const stretches: Stretch[] = [];
  for (let k = 0; k + span < all.length; k += 3) {
    const points = all.slice(k, k + span + 1);
    const [start, end] = [points[0], points[span]];
    const angle = Math.atan((end[1] - start[1]) / (end[0] - start[0]));
    const middle = between(start, end, 0.5);
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const offsets = points.map(([x, y]) => (y - middle[1]) * cos - (x - middle[0]) * sin);
    const [least, most] = [Math.min(...offsets), Math.max(...offsets)];
    if (!(most - least <= MOST_BEND)) continue;
    const sides = [least - gap - height / 2, most + gap + height / 2].map((offset) => {
      return { center: moved(middle, angle + Math.PI / 2, offset), width, height, angle };
    });
    stretches.push({ points, bend: most - least, sides });
  }
  return stretches;
}

/** Level text at some distance from an anchor, with the side or corner that faces it nearest. */
export function beside(
  anchor: Point,
  direction: number,
  gap: number,
  { width, height }: Size,
): Rectangle {
  const [x, y] = moved(anchor, direction, gap);
  const half = (part: number) => Math.max(-0.5, Math.min(0.5, part));
  const center: Point = [
    x + half(Math.cos(direction)) * width,
    y + half(Math.sin(direction)) * height,
  ];
  return { center, width, height, angle: 0 };
}

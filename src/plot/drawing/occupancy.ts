import { evenlySpaced, type Frame, hatching, moved, type Point } from "./geometry.js";

/** The side of a cell, in pixels. */
const CELL = 2;
/** What a point outside the frame counts as covered by. */
export const OUTSIDE = 1 << 30;

/** A rectangle turned about its centre, by an angle in radians. */
export interface Rectangle {
  center: Point;
  width: number;
  height: number;
  angle: number;
}

/** A coarse raster of a frame, which holds for each place the set of things there, as bits. */
export class Occupancy {
  private readonly frame: Frame;
  private readonly columns: number;
  private readonly cells: Uint32Array;

  constructor(frame: Frame) {
    this.frame = frame;
    this.columns = Math.floor(frame.width / CELL) + 1;
    this.cells = new Uint32Array(this.columns * (Math.floor(frame.height / CELL) + 1));
  }

  at(x: number, y: number): number {
    const index = this.indexOf(x, y);
    return index < 0 ? OUTSIDE : this.cells[index];
  }

  /** Covers everything within `radius` of a line, and never less than a whole cell each way. */
  addLine(line: Point[], radius: number, bit: number): void {
    const reach = Math.max(radius, CELL / 2);
    const steps = Math.ceil(reach / CELL);
    for (const [x, y] of evenlySpaced(line, CELL)) {
      for (let i = -steps; i <= steps; i++) {
        for (let j = -steps; j <= steps; j++) {
          if (i * i + j * j > steps * steps + 1) continue;
          this.add(x + (i * reach) / steps, y + (j * reach) / steps, bit);
        }
      }
    }
  }

  addArea(rings: Point[][], bit: number): void {
    for (const [[from, y], [to]] of hatching(rings, CELL, 0)) {
      for (let x = from; x <= to; x += CELL) this.add(x, y, bit);
    }
  }

  addRectangle({ center, width, height, angle }: Rectangle, bit: number): void {
    for (let down = -height / 2; down <= height / 2; down += CELL / 2) {
      const middle = moved(center, angle + Math.PI / 2, down);
      const ends = [-width / 2, width / 2].map((along) => moved(middle, angle, along));
      for (const [x, y] of evenlySpaced(ends, CELL / 2)) this.add(x, y, bit);
    }
  }

  /** Whether a rectangle, grown by `padding` on every side, holds any of a set of things. */
  touches(rectangle: Rectangle, padding: number, things: number): boolean {
    // Whatever crosses no edge is inside altogether, and nothing is smaller than two cells.
    for (let inset = -padding; inset < rectangle.height / 2 + CELL; inset += 2 * CELL) {
      if (this.meetsEdge(rectangle, -inset, things)) return true;
    }
    return false;
  }

  /** The same for the rectangle's edge alone. */
  meetsEdge({ center, width, height, angle }: Rectangle, padding: number, things: number): boolean {
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    const right = width / 2 + padding;
    const low = height / 2 + padding;
    /** Looks at a point and at its mirror image in the centre. */
    const meets = (along: number, down: number) => {
      const dx = along * cos - down * sin;
      const dy = along * sin + down * cos;
      const here =
        this.at(center[0] + dx, center[1] + dy) | this.at(center[0] - dx, center[1] - dy);
      return (here & things) !== 0;
    };
    for (let down = -low; down < low; down += CELL) if (meets(right, down)) return true;
    for (let along = right; along > -right; along -= CELL) if (meets(along, low)) return true;
    return false;
  }

  private add(x: number, y: number, bit: number): void {
    const index = this.indexOf(x, y);
    if (index >= 0) this.cells[index] |= bit;
  }

  /** It is −1 for a point outside the frame. */
  private indexOf(x: number, y: number): number {
    const { frame } = this;
    const across = x - frame.x;
    const down = y - frame.y;
    if (!(across >= 0 && across <= frame.width && down >= 0 && down <= frame.height)) return -1;
    return Math.floor(down / CELL) * this.columns + Math.floor(across / CELL);
  }
}

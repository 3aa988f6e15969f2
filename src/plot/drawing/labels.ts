import {
  between,
  distance,
  evenlySpaced,
  type Frame,
  hatching,
  moved,
  type Point,
} from "./geometry.js";
import { Occupancy, OUTSIDE, type Rectangle } from "./occupancy.js";
import { LEADING, widthOf } from "./text.js";

/** What makes one place for a label worse than another. The units are pixels of leader line. */
const COST = {
  /** Each wording after the first. */
  wording: 9,
  /** Text that stands upright. It costs the square of the tilt and of the number of lines. */
  upright: 22,
  /** Level text beside a curve, which is less plainly its own than text along it. */
  beside: 24,
  leader: 20,
  /** Each other line that a leader crosses. */
  crossing: 11,
  /** Each of the `ELBOW_ROOM` distances within which there is something else. */
  crowded: 9,
  textured: 18,
  /** Pointing at a place that something else shares. */
  shared: 70,
  /** Lying at the edge of the frame, as against its middle, where the curves meet. */
  central: 10,
  /** Above this, the legend says it better. */
  legend: 135,
};
/** In pixels: the least space around text, and the spaces that it would like. */
const CLEARANCE = 1.5;
const ELBOW_ROOM = [5, 10];
const LEADERS = [0, 12, 24, 38, 54, 72];
const DIRECTIONS = { point: 32, curve: 8, area: 12 };
/** Curves are followed in steps of this many pixels, and text is tried at every third. */
const STEP = 4;
/** The most places on one thing that a leader is tried from. */
const ANCHORS = 24;
/** Text runs along a stretch of curve only if that bends away from it by at most this. */
const BEND = 9;
const TEXT = 1 << 29;
const ANYTHING = -1;

/** Something drawn, in pixels, which labels keep clear of and may name. */
export interface Subject {
  /** Subjects of one name are the same thing to a reader. There may be 29 names. */
  name: string;
  kind: "point" | "curve" | "area";
  /** An area's lines are closed rings. */
  lines: Point[][];
  /** Half the width of its stroke. */
  radius: number;
  /** Ways to say it, the best first. Each is a list of lines. */
  wordings: string[][];
  /** The names of things that it always lies on, so that sharing a place with them is no fault. */
  liesOn?: string[];
  /** Whether its inside is patterned, which makes text harder to read. */
  isTextured?: boolean;
}

export interface Label extends Rectangle {
  lines: string[];
  leader?: Point[];
}

type Wording = Pick<Label, "lines" | "width" | "height"> & { cost: number };

/** Finds each label in turn the best place that is clear of every line and of earlier labels. */
export class LabelPlacer {
  private readonly frame: Frame;
  private readonly fontSize: number;
  private readonly bits: Map<string, number>;
  private readonly strokes: Occupancy;
  private readonly fills: Occupancy;
  private readonly textures: number;
  private best: { cost: number; label?: Label } = { cost: COST.legend };

  /** `subjects` are in the order of drawing, from the back. */
  constructor(frame: Frame, subjects: Subject[], fontSize: number) {
    this.frame = frame;
    this.fontSize = fontSize;
    const names = new Set(subjects.map(({ name }) => name));
    this.bits = new Map([...names].map((name, k) => [name, 1 << k]));
    this.strokes = new Occupancy(frame);
    this.fills = new Occupancy(frame);
    this.textures = this.bitsOf(subjects.flatMap((each) => (each.isTextured ? [each.name] : [])));
    for (const { name, kind, lines, radius } of subjects) {
      const bit = this.bitsOf([name]);
      for (const line of lines) this.strokes.addLine(line, radius, bit);
      if (kind === "area") this.fills.addArea(lines, bit);
    }
  }

  /** A place for a subject's label, if there is a good one. It is then taken. */
  place(subject: Subject): Label | undefined {
    const { fontSize } = this;
    const wordings = subject.wordings.map((lines, k) => ({
      lines,
      width: Math.max(...lines.map((line) => widthOf(line, fontSize))),
      height: lines.length * LEADING * fontSize,
      cost: k * COST.wording,
    }));
    this.best = { cost: COST.legend };
    const anchors = this.anchorsOf(subject);
    for (const wording of wordings) {
      if (subject.kind === "curve") this.tryAlong(subject, wording);
      if (subject.kind === "area") this.tryInside(subject, wording, anchors);
    }
    const few = anchors.filter((_, k) => k % Math.ceil(anchors.length / ANCHORS) === 0);
    for (const length of LEADERS) {
      for (const wording of wordings) this.tryAround(subject, wording, few, length);
    }

    const { label } = this.best;
    if (label) this.strokes.addRectangle(label, TEXT);
    if (label?.leader) this.strokes.addLine(label.leader, 1, TEXT);
    return label;
  }

  /** Text that runs beside a stretch of the curve, on either side. */
  private tryAlong(subject: Subject, wording: Wording): void {
    const { lines, width, height } = wording;
    const span = Math.ceil(width / STEP);
    for (const points of subject.lines.map((line) => evenlySpaced(line, STEP))) {
      for (let k = 0; k + span < points.length; k += 3) {
        const stretch = points.slice(k, k + span + 1);
        const [start, end] = [stretch[0], stretch[span]];
        const angle = Math.atan((end[1] - start[1]) / (end[0] - start[0]));
        const middle = between(start, end, 0.5);
        const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
        const offsets = stretch.map(([x, y]) => (y - middle[1]) * cos - (x - middle[0]) * sin);
        const [least, most] = [Math.min(...offsets), Math.max(...offsets)];
        if (!(most - least <= BEND)) continue;
        const shared = stretch.filter((point) => this.isShared(subject, point)).length / span;
        const tilt = (angle / (Math.PI / 2)) ** 2;
        const cost =
          wording.cost +
          tilt * lines.length ** 2 * COST.upright +
          shared * COST.shared +
          most -
          least;
        const gap = this.gapFrom(subject) + height / 2;
        for (const offset of [least - gap, most + gap]) {
          const center = moved(middle, angle + Math.PI / 2, offset);
          this.consider(subject, { lines, width, height, center, angle }, cost);
        }
      }
    }
  }

  private tryInside(subject: Subject, wording: Wording, anchors: Point[]): void {
    const { lines, width, height } = wording;
    for (const center of anchors) {
      const cost = wording.cost + (this.isShared(subject, center) ? COST.shared : 0);
      this.consider(subject, { lines, width, height, center, angle: 0 }, cost);
    }
  }

  /** Level text in each direction from each anchor, at the end of a leader of the given length. */
  private tryAround(subject: Subject, wording: Wording, anchors: Point[], length: number): void {
    const { kind, radius } = subject;
    const { lines, width, height } = wording;
    if (kind === "area" && length === 0) return;
    const base =
      wording.cost + (kind === "point" ? 0 : COST.beside) + (length && COST.leader + length);
    for (const anchor of anchors) {
      const cost = base + (this.isShared(subject, anchor) ? COST.shared : 0);
      for (let k = 0; k < DIRECTIONS[kind] && cost < this.best.cost; k++) {
        const angle = (2 * Math.PI * k) / DIRECTIONS[kind];
        const end = moved(anchor, angle, length + this.gapFrom(subject));
        // The text touches that point with the side or corner that faces the anchor.
        const [dx, dy] = moved([0, 0], angle, 2).map((d) => Math.max(-1, Math.min(1, d)) / 2);
        const center: Point = [end[0] + dx * width, end[1] + dy * height];
        const label: Label = { lines, width, height, center, angle: 0 };
        const start = kind === "area" ? 0 : radius;
        if (length) label.leader = [start, radius + length + 3].map((d) => moved(anchor, angle, d));
        this.consider(subject, label, cost);
      }
    }
  }

  /** Keeps a label if it is clear and the best so far. The dearer checks come last. */
  private consider(subject: Subject, label: Label, baseCost: number): void {
    const { strokes, fills, frame } = this;
    const middle: Point = [frame.x + frame.width / 2, frame.y + frame.height / 2];
    const outwards = Math.min(1, distance(label.center, middle) / (frame.width / 2));
    let cost = baseCost + COST.central * (subject.kind === "curve" ? 1 - outwards : 0);
    if (cost >= this.best.cost || strokes.touches(label, CLEARANCE, ANYTHING)) return;
    const others = this.othersThan(subject);
    if (label.leader) cost += this.crossingCost(label.leader, others);
    for (const room of ELBOW_ROOM) {
      if (cost < this.best.cost && strokes.meetsEdge(label, room, others)) cost += COST.crowded;
    }
    if (cost < this.best.cost && fills.meetsEdge(label, 0, this.textures)) cost += COST.textured;
    if (cost < this.best.cost) this.best = { cost, label };
  }

  private crossingCost(leader: Point[], others: number): number {
    let cost = 0;
    for (const point of evenlySpaced(leader, 2)) {
      const here = this.strokes.at(...point) & others & ~OUTSIDE;
      if (here & TEXT) return Infinity;
      // Going straight across a line takes about two steps, and running along it takes more.
      if (here) cost += COST.crossing / 2;
    }
    return cost;
  }

  /** The places that a label may stand at or point to. An area too thin for any has its edge. */
  private anchorsOf({ kind, lines }: Subject): Point[] {
    const rows = kind === "area" ? hatching(lines, 2 * STEP, 0) : [];
    const inside = rows.flatMap((row) => evenlySpaced(row, 2 * STEP).slice(1));
    return inside.length > 0 ? inside : lines.flatMap((line) => evenlySpaced(line, STEP));
  }

  /** Whether a reader could take a point of this subject for something else. */
  private isShared(subject: Subject, [x, y]: Point): boolean {
    if (subject.kind === "point") return false;
    const inFront =
      subject.kind === "area" ? this.fills.at(x, y) & -this.bitsOf([subject.name]) : 0;
    return ((this.strokes.at(x, y) | inFront) & this.othersThan(subject) & ~OUTSIDE) !== 0;
  }

  /** From the middle of a subject's stroke to its text, with room for the raster's coarseness. */
  private gapFrom({ kind, radius }: Subject): number {
    return radius + CLEARANCE + (kind === "point" ? 5 : 3);
  }

  private othersThan({ name, liesOn = [] }: Subject): number {
    return ~this.bitsOf([name, ...liesOn]);
  }

  private bitsOf(names: string[]): number {
    return names.reduce((all, name) => all | (this.bits.get(name) ?? 0), 0);
  }
}

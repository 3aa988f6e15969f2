import { mean } from "d3-array";
import { distance, evenlySpaced, type Frame, hatching, moved, type Point } from "./geometry.js";
import { Occupancy, OUTSIDE, type Rectangle } from "./occupancy.js";
import { beside, STEP, stretchesOf } from "./placements.js";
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
  textured: 40,
  /** Pointing at a place that something else shares. */
  shared: 70,
  /** A curve's label in the middle of the frame, where curves meet, or an area's far from its own. */
  misplaced: 10,
  /** Above this, the legend says it better. */
  legend: 135,
};
/** In pixels: the least space around text, and the spaces that it would like. */
const CLEARANCE = 1.5;
const ELBOW_ROOM = [5, 10];
const LEADERS = [0, 12, 24, 38, 54, 72];
const DIRECTIONS = { point: 32, curve: 8, area: 12 };
/** The most places on one thing that a leader is tried from. */
const ANCHORS = 24;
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
  leader: Point[] | undefined;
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

  /** Text that runs along the curve. */
  private tryAlong(subject: Subject, wording: Wording): void {
    const stretches = subject.lines.flatMap((line) => stretchesOf(line, wording, gapFrom(subject)));
    for (const { points, bend, sides } of stretches) {
      const shared = points.filter((point) => this.isShared(subject, point)).length / points.length;
      const tilt = ((wording.lines.length * sides[0].angle) / (Math.PI / 2)) ** 2;
      const cost = bend + tilt * COST.upright + shared * COST.shared;
      for (const side of sides) this.consider(subject, wording, side, cost);
    }
  }

  private tryInside(subject: Subject, wording: Wording, anchors: Point[]): void {
    const { width, height } = wording;
    const middle = [0, 1].map((j) => mean(anchors, (point) => point[j])) as Point;
    for (const center of anchors) {
      const shared = this.isShared(subject, center) ? COST.shared : 0;
      const cost = shared + COST.misplaced * this.remoteness(center, middle);
      this.consider(subject, wording, { center, width, height, angle: 0 }, cost);
    }
  }

  /** Level text in each direction from each anchor, at the end of a leader of the given length. */
  private tryAround(subject: Subject, wording: Wording, anchors: Point[], length: number): void {
    const { kind, radius } = subject;
    if (kind === "area" && length === 0) return;
    const base = (kind === "point" ? 0 : COST.beside) + (length && COST.leader + length);
    const ends = [kind === "area" ? 0 : radius, radius + length + CLEARANCE];
    for (const anchor of anchors) {
      const cost = base + (this.isShared(subject, anchor) ? COST.shared : 0);
      for (let k = 0; k < DIRECTIONS[kind] && cost < this.best.cost; k++) {
        const direction = (2 * Math.PI * k) / DIRECTIONS[kind];
        const place = beside(anchor, direction, length + gapFrom(subject), wording);
        const leader = length > 0 ? ends.map((end) => moved(anchor, direction, end)) : undefined;
        this.consider(subject, wording, place, cost, leader);
      }
    }
  }

  /** Keeps a place if it is clear and the best so far. The dearer checks come last. */
  private consider(
    subject: Subject,
    wording: Wording,
    place: Rectangle,
    baseCost: number,
    leader?: Point[],
  ): void {
    const { strokes, fills, frame } = this;
    const middle: Point = [frame.x + frame.width / 2, frame.y + frame.height / 2];
    const inwards = subject.kind === "curve" ? 1 - this.remoteness(place.center, middle) : 0;
    let cost = baseCost + wording.cost + COST.misplaced * inwards;
    if (cost >= this.best.cost || strokes.touches(place, CLEARANCE, ANYTHING)) return;
    // Two labels that nearly touch would be read as one.
    if (strokes.meetsEdge(place, ELBOW_ROOM[0], TEXT)) return;
    const others = this.othersThan(subject);
    if (leader) cost += this.crossingCost(leader, others);
    for (const room of ELBOW_ROOM) {
      if (cost < this.best.cost && strokes.meetsEdge(place, room, others)) cost += COST.crowded;
    }
    if (cost < this.best.cost && fills.meetsEdge(place, 0, this.textures)) cost += COST.textured;
    if (cost < this.best.cost)
      this.best = { cost, label: { ...place, lines: wording.lines, leader } };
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

  /** From 0 at a middle point to 1 at half the frame's width from it. */
  private remoteness(point: Point, middle: Point): number {
    return Math.min(1, distance(point, middle) / (this.frame.width / 2));
  }

  /** The places that a label may stand at or point to. An area's are clear of lines, if any are. */
  private anchorsOf({ kind, lines }: Subject): Point[] {
    const rows = kind === "area" ? hatching(lines, 2 * STEP, 0) : [];
    const inside = rows.flatMap((row) => evenlySpaced(row, 2 * STEP).slice(1));
    const clear = inside.filter(
      (center) =>
        !this.strokes.meetsEdge({ center, width: 0, height: 0, angle: 0 }, STEP, ANYTHING),
    );
    return (
      [clear, inside].find((points) => points.length > 0) ??
      lines.flatMap((line) => evenlySpaced(line, STEP))
    );
  }

  /** Whether a reader could take a point of this subject for something else. */
  private isShared(subject: Subject, [x, y]: Point): boolean {
    if (subject.kind === "point") return false;
    const inFront =
      subject.kind === "area" ? this.fills.at(x, y) & -this.bitsOf([subject.name]) : 0;
    return ((this.strokes.at(x, y) | inFront) & this.othersThan(subject) & ~OUTSIDE) !== 0;
  }

  private othersThan({ name, liesOn = [] }: Subject): number {
    return ~this.bitsOf([name, ...liesOn]);
  }

  private bitsOf(names: string[]): number {
    return names.reduce((all, name) => all | (this.bits.get(name) ?? 0), 0);
  }
}

/** From the middle of a subject's stroke to its text, with room for the raster's coarseness. */
function gapFrom({ kind, radius }: Subject): number {
  return radius + CLEARANCE + (kind === "point" ? 5 : 3);
}

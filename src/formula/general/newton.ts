import type { Iterate } from "./iterate.js";
import { type SaddleSystem, systemFor } from "./saddle.js";

export const MOST_STEPS = 16;
/** A row with less slack than this share of its span is tight. */
const TIGHT = 1e-9;
/** In one step, no argument of a logarithm or power falls below this share of itself. */
export const LEAST_KEPT = 0.1;
const SHORTEST_STEP = 1e-3;
/** A stiffness, relative to a good's span, that pins the good wherever its force puts it. */
const PINNED = 1e40;

const onBranch = () => 0;

/**
 * Newton's method on the goods that are bought and the rows that are tight. It is fast from a start
 * near the answer, and says whether it got there. Without multipliers, it guesses them.
 */
export function settle(iterate: Iterate, hasMultipliers = false): boolean {
  const { program, point, multipliers } = iterate;
  if (!program.linearize(point, onBranch)) return false;
  for (let steps = 0; steps <= MOST_STEPS; steps++) {
    iterate.measure();
    if (!(iterate.spent > 0)) return false;
    if (steps === 0 && !hasMultipliers) guessMultipliers(iterate);
    iterate.certify();
    if (iterate.isSettled) return iterate.isOptimal;
    for (let k = 0; k < multipliers.length; k++) multipliers[k] = iterate.balanced[k];
    const system = activeSystem(iterate);
    if (!findStep(iterate, system) || !takeStep(iterate, system)) return false;
  }
  return false;
}

/** Tight branches share equally, and the level's multiplier makes the bundle worth its cost. */
function guessMultipliers(iterate: Iterate): void {
  const { program, multipliers, slopes, point } = iterate;
  for (let k = 0; k < multipliers.length; k++) {
    multipliers[k] = k === 0 || (program.rows[k].under >= 0 && isTight(iterate, k)) ? 1 : 0;
  }
  iterate.certify();
  let worth = 0;
  for (const j of program.used) worth += slopes[j] * point[j];
  if (worth > 0) multipliers[0] = iterate.spent / worth;
}

function isTight({ slacks, rowSpans }: Iterate, k: number): boolean {
  return slacks[k] <= TIGHT * rowSpans[k];
}

/** The system over the goods that are bought or worth buying, and the rows that bind. */
export function activeSystem(iterate: Iterate): SaddleSystem {
  const { program, point, prices, slopes, balanced } = iterate;
  const system = systemFor(iterate);
  for (const j of program.used) if (point[j] > 0 || slopes[j] > prices[j]) system.variables.push(j);
  for (let j = program.goods; j < program.size; j++) system.variables.push(j);
  for (let j = 0; j < program.size; j++) system.diagonal[j] = 0;
  for (let k = 0; k < balanced.length; k++) {
    system.softness[k] = 0;
    if (balanced[k] > 0 || program.rows[k].isEquation || isTight(iterate, k)) system.rows.push(k);
  }
  system.takeHessian();
  return system;
}

/** Solves again after each change: pinning a good at 0, adding a row, or letting one go. */
function findStep(iterate: Iterate, system: SaddleSystem): boolean {
  const { program, point, prices, multipliers, slacks, spans, spent } = iterate;
  const { rows, force, gap, move, diagonal, shift } = system;
  const pin = (j: number) => {
    diagonal[j] = (PINNED * spent) / spans[j] / spans[j];
  };
  for (let changes = program.size + 2 * slacks.length; changes >= 0; changes--) {
    for (let j = 0; j < program.size; j++)
      force[j] = j < program.goods ? -prices[j] - diagonal[j] * point[j] : 0;
    for (const k of rows) {
      iterate.addRow(k, multipliers[k], force);
      gap[k] = -slacks[k];
    }
    system.factor();
    system.solve();

    let [reach, good, row] = [1, -1, -1];
    for (const j of program.used) {
      if (diagonal[j] > 0 || !(point[j] + move[j] < 0) || program.essential[j]) continue;
      if (point[j] === 0) pin(j);
      if (point[j] < -move[j] * reach) [reach, good] = [point[j] / -move[j], j];
    }
    for (let k = 1; k < slacks.length; k++) {
      if (rows.includes(k)) continue;
      const fall = -iterate.change(k, move) - TIGHT * TIGHT * iterate.rowSpans[k];
      if (slacks[k] < fall * reach) [reach, row] = [slacks[k] / fall, k];
    }
    if (row >= 0) rows.push(row);
    else if (good >= 0) pin(good);
    else {
      const pull = (k: number) =>
        program.rows[k]?.isEquation ? 0 : (multipliers[k] + shift[k]) * iterate.rowSpans[k];
      const weakest = rows.reduce((a, b) => (pull(b) < pull(a) ? b : a), rows[0]);
      // The level's row is let go only for a need that binds in its place.
      if (!(pull(weakest) < -Number.EPSILON * spent) || rows.length === 1) return true;
      rows.splice(rows.indexOf(weakest), 1);
    }
  }
  return false;
}

/** Scratch space: the amounts and the guards' values before a step. */
const before: number[] = [];

/** Goes as far along the step as keeps the formula's derivatives in bounds. */
function takeStep(iterate: Iterate, { move, shift, rows, diagonal }: SaddleSystem): boolean {
  const { program, point, multipliers } = iterate;
  const { goods, guards } = program;
  for (let j = 0; j < goods; j++) before[j] = point[j];
  for (let g = 0; g < guards.length; g++) before[goods + g] = guards[g].value;

  for (let length = 1; length > SHORTEST_STEP; length /= 2) {
    for (const j of program.used) {
      const change = length * (diagonal[j] > 0 ? -before[j] : move[j]);
      // An essential good falls along a hyperbola, which is exact for a logarithm.
      const isBent = change < 0 && program.essential[j];
      point[j] = isBent ? before[j] / (1 - change / before[j]) : before[j] + change;
    }
    if (!program.linearize(point, onBranch)) continue;
    if (guards.some((guard, g) => guard.value < LEAST_KEPT * before[goods + g])) continue;
    for (let k = 0; k < multipliers.length; k++) {
      const next = multipliers[k] + length * (rows.includes(k) ? shift[k] : -multipliers[k]);
      multipliers[k] =
        next > 0 || program.rows[k].isEquation
          ? next
          : rows.length === 1
            ? LEAST_KEPT * multipliers[k]
            : 0;
    }
    return true;
  }
  return false;
}

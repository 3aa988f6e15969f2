import { familyBehind } from "../../formula/family.js";
import { type Definition, definitionOf } from "../../utilities/definition.js";
import type { Utility } from "../../utilities/utility.js";
import { AdditiveDemand } from "./additive.js";
import { CesDemand } from "./ces.js";
import type { DemandModel } from "./model.js";
import { type Affine, type Program, withWaste } from "./program.js";
import { ProgramDemand } from "./program-demand.js";

/**
 * Above this exponent, CES demand turns so sharply that a path is easier to follow with a barrier.
 */
const NEARLY_LINEAR = 0.8;

type Segments = Extract<Definition, { family: "separablePlc" }>["segments"];

/** All that the search knows of a built-in family. No other file goes by a family's name. */
export interface Family {
  /** The demand in closed form, unless it jumps. Goods are in units of `supply`. */
  closedForm?(supply: number[]): DemandModel;
  /** The demand with its jumps and corners smoothed by a barrier, if it has any. */
  withBarrier?(supply: number[], appetite: number[]): DemandModel;
  /** Positive for the goods of which more is always better. */
  weights?: readonly number[];
  /** Whether the utility is the weighted sum of the goods. */
  linear?: boolean;
  /** Whether demand is proportional to income. */
  homothetic?: boolean;
  /** Whether a rise in one price never lowers the demand for another good. */
  substitutes?: boolean;
}

/**
 * It is `undefined` for a user's own functions, and for a formula that is no family in disguise.
 */
export function familyOf(utility: Utility): Family | undefined {
  const definition = definitionOf(familyBehind(utility));
  if (!definition || definition.family === "formula") return undefined;
  if (utility.cap === 0) {
    // Someone who is content with nothing still has to spend, by appetite or else evenly.
    const weights = new Array<number>(utility.goods).fill(0);
    const withBarrier = (_: unknown, appetite: number[]) =>
      new CesDemand(appetite.some(Boolean) ? appetite.map(Math.log) : weights, 1);
    return { closedForm: () => new CesDemand(weights, 1), withBarrier, weights, linear: true };
  }
  switch (definition.family) {
    case "linear": {
      const { weights } = definition;
      const withBarrier = (supply: number[]) => new AdditiveDemand(inUnits(weights, supply));
      return { withBarrier, weights, linear: true, homothetic: true, substitutes: true };
    }
    case "cobbDouglas":
      return cesFamily(definition.weights, 0, 0);
    case "ces":
      return cesFamily(definition.weights, definition.rho, 0);
    case "additiveCes":
      return cesFamily(definition.weights, definition.rho, definition.shift);
    case "leontief": {
      const logNeed = (unit: number, j: number) =>
        Math.log(definition.requirements[j]) - Math.log(unit);
      return { closedForm: (supply) => new CesDemand(supply.map(logNeed), 0), homothetic: true };
    }
    case "plc":
      return programFamily(utility, (supply) => piecesProgram(definition.pieces, supply));
    case "separablePlc":
      return programFamily(utility, (supply) => segmentsProgram(definition.segments, supply));
  }
}

/** A unit of utility in which squares of slopes neither overflow nor underflow. It loses no digit. */
function unitOf(slopes: readonly number[]): number {
  const largest = slopes.reduce((most, slope) => Math.max(most, slope), 0);
  return largest > 0 ? 2 ** Math.floor(Math.log2(largest)) : 1;
}

function inUnits(slopes: readonly number[], supply: number[]): number[] {
  const size = unitOf(slopes);
  return supply.map((unit, j) => (slopes[j] / size) * unit);
}

function cesFamily(weights: readonly number[], rho: number, shift: number): Family {
  const elasticity = 1 / (1 - rho);
  const shiftsIn = (supply: number[]) => supply.map((unit) => shift / unit);
  const closedForm = (supply: number[]) =>
    new CesDemand(
      supply.map((unit, j) => elasticity * (Math.log(weights[j]) + rho * Math.log(unit))),
      elasticity,
      shift > 0 ? shiftsIn(supply) : undefined,
    );
  const withBarrier = (supply: number[]) =>
    new AdditiveDemand(
      inUnits(
        weights,
        supply.map((unit) => unit ** rho),
      ),
      rho,
      shiftsIn(supply),
    );
  const homothetic = shift === 0;
  const family = { closedForm, weights, homothetic, substitutes: homothetic && rho >= 0 };
  return homothetic && rho <= NEARLY_LINEAR ? family : { ...family, withBarrier };
}

function programFamily({ cap }: Utility, programIn: (supply: number[]) => Program): Family {
  return {
    withBarrier: (supply, appetite) =>
      new ProgramDemand(
        cap === Infinity ? programIn(supply) : withWaste(programIn(supply), appetite),
      ),
  };
}

function piecesProgram(pieces: Affine[], supply: number[]): Program {
  const goods = [...supply.keys()].filter((j) => pieces.some(({ slopes }) => slopes[j] > 0));
  const unit = unitOf(pieces.flatMap(({ slopes }) => slopes));
  return {
    goods,
    limits: [],
    pieces: pieces.map(({ slopes, intercept }) => ({
      slopes: goods.map((j) => (slopes[j] / unit) * supply[j]),
      intercept: intercept / unit,
    })),
    penalties: [],
  };
}

/** Each segment is a purchase of its own. */
function segmentsProgram(segments: Segments, supply: number[]): Program {
  const unit = unitOf(segments.flat().map(({ slope }) => slope));
  const useful = segments.flatMap((list, good) =>
    list
      .filter(({ slope, length }) => slope > 0 && length !== 0)
      .map(({ slope, length = Infinity }) => ({
        good,
        slope: (slope / unit) * supply[good],
        limit: length / supply[good],
      })),
  );
  const limited = useful.filter(({ limit }) => limit < Infinity);
  const purchases = [...limited, ...useful.filter(({ limit }) => limit === Infinity)];
  return {
    goods: purchases.map(({ good }) => good),
    limits: limited.map(({ limit }) => limit),
    pieces: [{ slopes: purchases.map(({ slope }) => slope), intercept: 0 }],
    penalties: [],
  };
}

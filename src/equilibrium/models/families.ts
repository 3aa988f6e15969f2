import { type Definition, definitionOf } from "../../utilities/definition.js";
import type { Utility } from "../../utilities/utility.js";
import { AdditiveDemand } from "./additive.js";
import { CesDemand } from "./ces.js";
import type { DemandModel } from "./model.js";
import { type Affine, ProgramDemand } from "./program.js";

/** Above this exponent, CES demand turns so sharply that a path is easier to follow with a barrier. */
const NEARLY_LINEAR = 0.8;

type Segments = Extract<Definition, { family: "separablePlc" }>["segments"];

/** All that the search knows of a built-in family. No other file goes by a family's name. */
export interface Family {
  /** The demand in closed form, unless it jumps. Goods are in units of `supply`. */
  closedForm?(supply: number[]): DemandModel;
  /** The demand with its jumps and corners smoothed by a barrier, if it has any. */
  withBarrier?(supply: number[]): DemandModel;
  /** Positive for the goods of which more is always better. */
  weights?: readonly number[];
  /** Whether the utility is the weighted sum of the goods. */
  linear?: boolean;
  /** Whether demand is proportional to income. */
  homothetic?: boolean;
  /** Whether a rise in one price never lowers the demand for another good. */
  substitutes?: boolean;
}

/** It is `undefined` for a formula, and for a user's own functions. */
export function familyOf(utility: Utility): Family | undefined {
  const definition = definitionOf(utility);
  if (!definition || definition.family === "formula") return undefined;
  if (utility.cap === 0) {
    // Someone who is content with nothing still has to spend, and may as well spend evenly.
    const weights = new Array<number>(utility.goods).fill(0);
    return { closedForm: () => new CesDemand(weights, 1), weights, linear: true };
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
      return { withBarrier: (supply) => piecesModel(definition.pieces, supply) };
    case "separablePlc":
      return { withBarrier: (supply) => segmentsModel(definition.segments, supply) };
  }
}

function inUnits(slopes: readonly number[], supply: number[]): number[] {
  return supply.map((unit, j) => slopes[j] * unit);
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
      supply.map((unit, j) => weights[j] * unit ** rho),
      rho,
      shiftsIn(supply),
    );
  const homothetic = shift === 0;
  const family = { closedForm, weights, homothetic, substitutes: homothetic && rho >= 0 };
  return homothetic && rho <= NEARLY_LINEAR ? family : { ...family, withBarrier };
}

function piecesModel(pieces: Affine[], supply: number[]): DemandModel {
  const satiable = pieces.some(({ slopes }) => slopes.every((slope) => slope === 0));
  const goods = [...supply.keys()].filter(
    (j) => satiable || pieces.some(({ slopes }) => slopes[j] > 0),
  );
  return new ProgramDemand({
    goods,
    limits: [],
    pieces: pieces.map(({ slopes, intercept }) => ({
      slopes: goods.map((j) => slopes[j] * supply[j]),
      intercept,
    })),
    penalties: [],
  });
}

function segmentsModel(segments: Segments, supply: number[]): DemandModel {
  const useful = segments.flatMap((list, good) =>
    list
      .filter(({ slope, length }) => slope > 0 && length !== 0)
      .map(({ slope, length = Infinity }) => ({
        good,
        slope: slope * supply[good],
        limit: length / supply[good],
      })),
  );
  const limited = useful.filter(({ limit }) => limit < Infinity);
  const endless = useful.filter(({ limit }) => limit === Infinity);
  // Whoever can be satiated may have to spend what is left on goods that are of no use.
  const rest = endless.length > 0 ? endless : supply.map((_, good) => ({ good, slope: 0 }));
  const purchases = [...limited, ...rest];
  return new ProgramDemand({
    goods: purchases.map(({ good }) => good),
    limits: limited.map(({ limit }) => limit),
    pieces: [{ slopes: purchases.map(({ slope }) => slope), intercept: 0 }],
    penalties: [],
  });
}

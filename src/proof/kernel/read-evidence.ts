import { InputError } from "../../input/error.js";
import { readCount, readIndex, readList } from "../../input/read.js";
import { show } from "../../input/text.js";
import type { Economy } from "./economy.js";
import {
  CERTIFICATE_VERSION,
  type Claim,
  type Evidence,
  type KeptEvidence,
  type Lid,
  type MemberEvidence,
  type Plane,
  type WitnessEvidence,
} from "./format.js";
import { readFields, unwrapped } from "./read-claim.js";
import type { Written } from "./real.js";
import { compare, readAmounts, readSomeAmounts, readWritten } from "./written.js";

/** The evidence that a claim needs, with every index, length and sign in order. */
export function readEvidence(
  value: unknown,
  claim: Claim,
  economy: Economy,
  version = CERTIFICATE_VERSION,
): Evidence {
  const needs = {
    walrasian: "lower" in claim ? ["prices", "planes", "witness"] : ["prices", "planes"],
    "not-walrasian": ["witness"],
    undecided: [] as string[],
    blocked: ["members"],
  }[claim.verdict];
  const given = readFields(value, "evidence", version > 1 ? [...needs, "kept"] : needs);
  const evidence: Evidence = {};
  if (needs.includes("prices")) {
    evidence.prices = readSomeAmounts(given.prices, "evidence.prices", economy.goods);
    const lists = readList(given.planes as unknown[], "evidence.planes", economy.count);
    evidence.planes = Array.from(lists, (planes, i) => readPlanes(planes, i, economy));
  }
  if (needs.includes("witness")) evidence.witness = readWitness(given.witness, claim, economy);
  if (needs.includes("members")) evidence.members = readMembers(given.members, economy);
  if (given.kept !== undefined) evidence.kept = readKept(given.kept, economy);
  return evidence;
}

function readKept(value: unknown, { count, goods, allocation }: Economy): KeptEvidence[] {
  const readKeeper = consumerReader(count);
  return readEach(value, "evidence.kept", count, (entry, path) => {
    const given = readFields(entry, path, ["consumer", "bundle", "planes", "faces"]);
    const consumer = readKeeper(given.consumer, `${path}.consumer`);
    const bundle = readAmounts(given.bundle, `${path}.bundle`, goods);
    const over = bundle.findIndex((amount, j) => compare(amount, allocation[consumer][j]) > 0);
    if (over >= 0) {
      const problem = "is more than the consumer is allocated. Give a part of their bundle.";
      throw new InputError("out-of-range", `${path}.bundle[${over}]`, problem);
    }
    const kept: KeptEvidence = { consumer, bundle };
    if (given.planes !== undefined) kept.planes = readLid(given.planes, `${path}.planes`, goods);
    if (given.faces === undefined) return kept;
    const faces = readList(given.faces as unknown[], `${path}.faces`, goods);
    kept.faces = Array.from(faces, (face, j) => readLid(face, `${path}.faces[${j}]`, goods));
    return kept;
  });
}

function readLid(value: unknown, path: string, goods: number): Lid {
  return readEach(value, path, goods + 1, (plane, place) => {
    const { weight, point } = readFields(plane, place, ["weight", "point"]);
    return {
      weight: readShare(weight, `${place}.weight`),
      point: readAmounts(point, `${place}.point`, goods),
    };
  });
}

function readPlanes(value: unknown, consumer: number, economy: Economy): Plane[] {
  const { goods } = economy;
  // By Carathéodory's theorem, no mixture needs more planes than this.
  return readEach(value, `evidence.planes[${consumer}]`, goods + 1, (entry, path) => {
    const { weight, point, branches } = readFields(entry, path, ["weight", "point", "branches"]);
    const plane: Plane = {};
    if (weight !== undefined) plane.weight = readShare(weight, `${path}.weight`);
    if (point !== undefined || (value as unknown[]).length > 1) {
      plane.point = readAmounts(point, `${path}.point`, goods);
    }
    if (branches === undefined) return plane;
    const { minima } = economy.utilities[consumer];
    if (minima.length === 0) {
      const problem = "are only for leontief, plc and separablePlc utilities. Leave them out.";
      throw new InputError("unknown-key", `${path}.branches`, problem);
    }
    const lists = readList(branches as unknown[], `${path}.branches`, minima.length);
    plane.branches = minima.map((count, m) => {
      const place = `${path}.branches[${m}]`;
      const shares = readSomeAmounts(lists[m], place, count);
      return shares.map((share, k) => readShare(share, `${place}[${k}]`));
    });
    return plane;
  });
}

function readWitness(value: unknown, claim: Claim, { count, goods }: Economy): WitnessEvidence {
  const root = "evidence.witness";
  const given = readFields(value, root, ["trades", "budgets", "leftover"]);
  const readTrader = consumerReader(count);
  const trades = readEach(given.trades, `${root}.trades`, count, (entry, path) => {
    const trade = readFields(entry, path, ["consumer", "weight", "bundle", "better"]);
    return {
      consumer: readTrader(trade.consumer, `${path}.consumer`),
      weight: readShare(trade.weight, `${path}.weight`),
      bundle: readAmounts(trade.bundle, `${path}.bundle`, goods),
      ...(trade.better !== undefined && {
        better: readAmounts(trade.better, `${path}.better`, goods),
      }),
    };
  });
  const budgets = readEach(given.budgets, `${root}.budgets`, 2 * count, (entry, path) => {
    const { consumer, weight } = readFields(entry, path, ["consumer", "weight"]);
    return {
      consumer: readIndex(unwrapped(consumer, `${path}.consumer`), `${path}.consumer`, count),
      weight: readShare(weight, `${path}.weight`, -1),
    };
  });
  if (given.leftover === undefined) return { trades, budgets };
  if (!claim.freeDisposal) {
    const problem = "counts only in a claim with freeDisposal. Leave it out.";
    throw new InputError("unknown-key", `${root}.leftover`, problem);
  }
  return { trades, budgets, leftover: readShare(given.leftover, `${root}.leftover`) };
}

function readMembers(value: unknown, { count, goods }: Economy): MemberEvidence[] {
  const readMember = consumerReader(count);
  readList(value as unknown[], "evidence.members");
  return readEach(value, "evidence.members", count, (entry, path) => {
    const { consumer, copies, bundle } = readFields(entry, path, ["consumer", "copies", "bundle"]);
    return {
      consumer: readMember(consumer, `${path}.consumer`),
      copies: readCount(unwrapped(copies, `${path}.copies`), `${path}.copies`),
      bundle: readAmounts(bundle, `${path}.bundle`, goods),
    };
  });
}

/** Each consumer may be named once, which keeps the work in proportion to the file. */
function consumerReader(count: number) {
  const seen = new Set<number>();
  return (value: unknown, path: string): number => {
    const consumer = readIndex(unwrapped(value, path), path, count);
    if (seen.has(consumer)) {
      const problem = `is ${consumer} for the second time. Give each consumer one entry.`;
      throw new InputError("out-of-range", path, problem);
    }
    seen.add(consumer);
    return consumer;
  };
}

function readShare(value: unknown, path: string, least = 0): Written {
  const share = readWritten(value, path);
  if (compare(share, least) >= 0 && compare(share, 1) <= 0) return share;
  const problem = `is ${show(share)}. Give a weight from ${least} to 1.`;
  throw new InputError("out-of-range", path, problem);
}

/** A list of at most `most` entries, which may be empty. */
function readEach<T>(
  value: unknown,
  path: string,
  most: number,
  read: (entry: unknown, path: string) => T,
): T[] {
  const list = Array.isArray(value) ? value : readList(value as unknown[], path);
  if (list.length <= most) return Array.from(list, (entry, k) => read(entry, `${path}[${k}]`));
  throw new InputError("wrong-length", path, `has ${list.length} entries. Give at most ${most}.`);
}

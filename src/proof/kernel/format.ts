import type { DocumentData } from "../../json/schema.js";
import type { Written } from "./real.js";

/** The newest version of the format. It adds `kept` to version 1, which is written without that. */
export const CERTIFICATE_VERSION = 2;

/** An economy, an allocation, a claim about them and its evidence. It is plain JSON. */
export interface Certificate {
  $schema?: string | undefined;
  version: 1 | 2;
  /** The economy and the allocation that the claim is about, with their numbers as written. */
  document: CertifiedDocument;
  /** Says that a rounded allocation was scaled to give the one here. It is not checked. */
  rebalanced?: boolean | undefined;
  /** Says by what share, at most, that changed an amount. It is not checked either. */
  rebalancedBy?: Written | undefined;
  claim: Claim;
  evidence: Evidence;
}

export type CertifiedDocument = DocumentData<Written> & { allocation: Written[][] };

export type Claim = EpsilonClaim | BlockedClaim;

export interface EpsilonClaim {
  /** Whether the allocation is ε-Walrasian. `"undecided"` claims nothing. */
  verdict: "walrasian" | "not-walrasian" | "undecided";
  epsilon: Written;
  /** With `"walrasian"`: the allocation is not ε-Walrasian for any ε below this. */
  lower?: Written | undefined;
  /** The bundle worth 1: `"total"`, a good's name or a list, with the same default as a search. */
  numeraire?: string | Written[] | undefined;
  /** The allocation may leave goods over, whose value is held to ε. */
  freeDisposal?: boolean | undefined;
}

export interface BlockedClaim {
  verdict: "blocked";
  /** The number of the coalition's members, counting copies. */
  size: number;
  /** It takes no more than this many copies of any one consumer. */
  replicas: number;
  /** The allocation may leave goods over. */
  freeDisposal?: boolean | undefined;
}

/** It has the parts that its claim needs, and no others. */
export interface Evidence {
  /** For a yes: prices, at any scale. */
  prices?: Written[] | undefined;
  /** For a yes: each consumer's planes, which bound the cost of doing better from below. */
  planes?: Plane[][] | undefined;
  /** For a no, or a `lower` bound. */
  witness?: WitnessEvidence | undefined;
  /** For a block. */
  members?: MemberEvidence[] | undefined;
  /** From version 2, for any claim: the consumers who throw a part of their bundle away. */
  kept?: KeptEvidence[] | undefined;
}

/** What an allocated bundle is worth to a consumer whose formula may fall. */
export interface KeptEvidence {
  consumer: number;
  /** A part of the allocated bundle. The whole is worth at least as much. */
  bundle: Written[];
  /** Planes that bound the worth of every part from above. By default, the tangent at `bundle`. */
  planes?: Lid | undefined;
  /** For a satiated consumer: for each good, planes which show that all of it is too much. */
  faces?: Lid[] | undefined;
}

/** A mixture of planes, which lies above a consumer's utility. */
export type Lid = { weight: Written; point: Written[] }[];

/** A plane that lies above a consumer's utility. */
export interface Plane {
  /** Its share among the consumer's planes. It is 1 unless given. */
  weight?: Written | undefined;
  /** Where it touches. A consumer's only plane may leave it out, to mean the allocated bundle. */
  point?: Written[] | undefined;
  /** For each minimum of a piecewise-linear family, the shares of its branches. */
  branches?: Written[][] | undefined;
}

export interface WitnessEvidence {
  trades: TradeEvidence[];
  budgets: { consumer: number; weight: Written }[];
  /** With free disposal: the weight of the goods left over. */
  leftover?: Written | undefined;
}

export interface TradeEvidence {
  consumer: number;
  weight: Written;
  /** It must be better than the allocated bundle, or, beside a `better` one, at least as good. */
  bundle: Written[];
  better?: Written[] | undefined;
}

export interface MemberEvidence {
  consumer: number;
  copies: number;
  bundle: Written[];
}

export type Verification =
  | {
      status: "proved";
      claim: Claim;
      /** The claim in words. */
      statement: string;
      /**
       * No good's allocation misses its supply by more than this share of it, which is at most
       * 1e-9. With free disposal, only an excess counts.
       */
      imbalance: number;
    }
  /** The evidence is malformed, or fails. */
  | { status: "invalid"; reason: string }
  /** The claim may hold, but the arithmetic or the shape rules cannot show it. */
  | { status: "unproved"; reason: string };

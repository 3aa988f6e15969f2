// Ways in which a program written against 0.1.0 may lean on its types. It is compiled, not run.
import {
  type Consumer,
  type ces,
  type Economy,
  replicate,
  type Stats,
  type TestOptions,
  testAllocation,
  type Witness,
} from "edgeworth";
import { type ParsedEconomy, parseEconomy } from "edgeworth/json";

interface Household extends Consumer {
  budget: string;
}
declare const households: Household[];
declare const text: string;

export const parsed: ParsedEconomy = parseEconomy(text);
export const endowments = parsed.economy.consumers.map(({ endowment }) => endowment.length);
export const inferred = (given: ReturnType<typeof parseEconomy>): Economy => given.economy;
export const replica: Economy = replicate({ consumers: households }, 2);
export const rho = (parameters: Parameters<typeof ces>[0]): number => parameters.rho;
export const witness: Witness = { trades: [], budgets: [] };
export const stats: Stats = {
  iterations: 0,
  passes: 0,
  valueCalls: 0,
  gradientCalls: 0,
  finiteDifferences: false,
};
const options: TestOptions = {
  epsilon: 1,
  numeraire: "total",
  onProgress({ lower }) {
    lower.toFixed();
  },
};
export const verdict: "walrasian" | "not-walrasian" | "undecided" = testAllocation(
  parsed.economy,
  [],
  options,
).verdict;

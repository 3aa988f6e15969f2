// npm run bench -- core
import assert from "node:assert";
import { checkCoalition, testCore } from "../dist/index.js";
import { seeded } from "../test/random.js";
import { economyOf, generate, MIXED } from "./economies.js";
import { figure, hardware, table } from "./measure.js";

/**
 * An efficient allocation that is no equilibrium: the equilibrium of one economy, in another whose
 * endowments differ by transfers of up to `transfer` of the smaller one. These are the hard cases,
 * since all the nearly proportional coalitions nearly tie.
 */
function efficient(families, consumers, goods, transfer) {
  const document = generate({ families, consumers, goods, near: true, noise: 0 });
  const random = seeded(2);
  for (const [i, { endowment }] of document.consumers.entries()) {
    const other = document.consumers[(i + 1) % consumers].endowment;
    const share = random.between(-transfer, transfer);
    for (let j = 0; j < goods; j++) {
      const amount = share * Math.min(endowment[j], other[j]);
      endowment[j] -= amount;
      other[j] += amount;
    }
  }
  return document;
}

const choose = (n, k) => (k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k);

console.log(hardware);
const row = table(
  "Coalitions solved, against the number that exist",
  ...["Economy", "Transfers", "Answer", "Exist", "Solved", "Times fewer", "Nodes", "ms"],
);
const questions = [
  ["20 consumers", 20, {}, 2 ** 20 - 1, [1e-2, 1e-3, 1e-4, 1e-5]],
  ["5 types, κ = 100", 5, { kappa: 100, replicas: 100 }, choose(105, 5) - 1, [1e-2, 1e-4, 1e-6]],
];
for (const [name, consumers, options, exist, transfers] of questions) {
  for (const [kind, families] of Object.entries({ CES: ["ces"], mixed: MIXED })) {
    for (const transfer of transfers) {
      const document = efficient(families, consumers, 4, transfer);
      const economy = economyOf(document);
      const start = performance.now();
      const { verdict, coalition, smallest, stats } = testCore(
        economy,
        document.allocation,
        options,
      );
      const time = performance.now() - start;
      assert(verdict === "in-core" || smallest);
      assert(!coalition || checkCoalition(economy, document.allocation, coalition).valid);
      const solved = consumers + stats.coalitionsSolved;
      const figures = [exist, solved, exist / solved, stats.iterations, time].map(figure);
      const answer = coalition ? `blocked by ${coalition.size}` : "in the core";
      row(`${name}, ${kind}`, transfer.toExponential(), answer, ...figures);
    }
  }
}

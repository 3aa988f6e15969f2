// npm run build && npx tsx benchmarks/proof.ts [speed | survey]
import assert from "node:assert";
import { checkPrices, smallestEpsilon } from "../dist/index.js";
import { parseEconomy } from "../dist/json/index.js";
import { certify, verify } from "../dist/proof/index.js";
import { survey } from "../test/proof/survey.js";
import { seeded, times } from "../test/random.js";
import { figure, hardware, table, timeOf } from "./measure.js";

const GOODS = 10;
const part = process.argv[2];

/** CES consumers, who swap a tenth of their endowments with a neighbour. */
function cesDocument(count) {
  const random = seeded(count);
  const amounts = () => times(GOODS, () => random.between(0.5, 2));
  const consumers = times(count, () => ({
    utility: { family: "ces", weights: amounts(), rho: random.between(-3, 0.7) },
    endowment: amounts(),
  }));
  const allocation = consumers.map(({ endowment }, i) =>
    endowment.map((own, j) => 0.9 * own + 0.1 * consumers[(i + 1) % count].endowment[j]),
  );
  return { consumers, allocation };
}

function once(call) {
  const start = performance.now();
  call();
  return performance.now() - start;
}

console.log(hardware);
if (part !== "survey") {
  const row = table(
    `A yes at 1% above the threshold, for CES consumers of ${GOODS} goods`,
    "Consumers",
    "checkPrices (ms)",
    "verify (ms)",
    "Ratio",
    "verify, per consumer (µs)",
    "verify, from text (ms)",
    "certify (ms)",
  );
  for (const count of [1000, 10_000, 100_000]) {
    const document = cesDocument(count);
    const { economy, allocation } = parseEconomy(document);
    const { upper, prices } = smallestEpsilon(economy, allocation);
    let certificate = {};
    const making = once(() => {
      certificate = certify(document, { epsilon: 1.01 * upper });
    });
    const text = JSON.stringify(certificate);
    const proves = (input) => () => assert.equal(verify(input).status, "proved");
    // Each is timed alone, so that checkPrices has the caches to itself.
    const floats = timeOf(() => checkPrices(economy, allocation, prices));
    const [data, read] = [certificate, text].map(proves).map(count > 10_000 ? once : timeOf);
    const cells = [count, floats, data, data / floats, (1000 * data) / count, read, making];
    row(...cells.map(figure));
  }
}
if (part !== "speed") {
  const { verdicts, faults } = survey({ parseEconomy, smallestEpsilon, certify, verify }, 0, 2000);
  console.log(`\nOf ${verdicts} verdicts on 2,000 economies, ${faults.length} are not proved.`);
  for (const fault of faults) console.log(fault);
}

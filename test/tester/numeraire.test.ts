import { expect, test } from "vitest";
import { checkPrices, checkWitness, linear, smallestEpsilon } from "../../src/index.js";
import { economyOf, onDiagonal, randomDocument, SMOOTH, symmetricBox } from "../economies.js";
import { expectCertified, expectNear, expectRefusal } from "../expect.js";

test("with one good worth 1, ε is the closed form's", () => {
  // With wine at q², Ann saves 1 − 0.8q and Bob q² − 1.2q. The least maximum is where they meet.
  const q = 0.2 + Math.sqrt(1.04);
  for (const numeraire of ["bread", [1, 0]]) {
    const { upper, prices } = smallestEpsilon(symmetricBox(), onDiagonal(0.4), { numeraire });
    expectNear([upper, ...prices], [2 * (1 - 0.8 * q), 1, q * q], 1e-8);
  }
});

test("any good of a generated economy serves, and gives the limit of positive numeraires", () => {
  for (let seed = 0; seed < 200; seed++) {
    const document = randomDocument(seed, { families: SMOOTH });
    const [economy, { allocation }] = [economyOf(document), document];
    if (smallestEpsilon(economy, allocation).upper < 1e-6) continue;
    const good = seed % allocation[0].length;
    const options = { numeraire: `x${good + 1}` };
    const result = smallestEpsilon(economy, allocation, options);
    const worth = expectCertified(economy, allocation, result, 1e-9, options);
    const numeraire = allocation[0].map((_, j) => (j === good ? 1 : 1e-13));
    expectNear(
      smallestEpsilon(economy, allocation, { numeraire }).upper,
      result.upper,
      1e-8 * worth,
    );
  }
});

test("a witness that is short of another good proves nothing", () => {
  const witness = { trades: [{ consumer: 0, weight: 1, bundle: [0.4, 0.4] }] };
  const check = checkWitness(symmetricBox(), onDiagonal(0.4), witness, { numeraire: "bread" });
  expect(check).toEqual({ valid: true, epsilon: 0 });
});

test("a numeraire that nobody wants is named as the reason for wide bounds", () => {
  const economy = { consumers: [{ utility: linear({ weights: [0, 1] }), endowment: [1, 1] }] };
  const { converged, reason, lower, upper } = smallestEpsilon(economy, [[1, 1]], {
    numeraire: "x",
  });
  expect([converged, lower <= 1 && upper >= 1]).toEqual([false, true]);
  expect(reason).toContain("numeraire is almost free");
});

test("a numeraire that cannot serve is refused", () => {
  const check =
    (numeraire, prices = [1, 1], economy = symmetricBox()) =>
    () =>
      checkPrices(economy, onDiagonal(0.5), prices, { numeraire });
  expectRefusal(check("braed"), "wrong-type", "options.numeraire", 'Did you mean "bread"');
  expectRefusal(check("bread", [0, 1]), "out-of-range", "prices", "numeraire free");
  const twins = { ...symmetricBox(), goods: ["tea", "tea"] };
  expectRefusal(check("tea", [1, 1], twins), "out-of-range", "options.numeraire", "two goods");
});

import { expect, test } from "vitest";
import { linear, rebalance, smallestEpsilon } from "../../src/index.js";
import { onDiagonal, symmetricBox } from "../economies.js";
import { expectNear, expectRefusal, refusal } from "../expect.js";
import { times } from "../random.js";

function withSecond(change) {
  const economy = symmetricBox();
  Object.assign(economy.consumers[1], change);
  return economy;
}

test.each([
  [withSecond({ endowment: [0, Number.NaN] }), "out-of-range", "consumers[1].endowment[1]", "NaN"],
  [withSecond({ endowment: [-1, 1] }), "out-of-range", "consumers[1].endowment[0]", "-1"],
  [withSecond({ endowment: [0, "1"] }), "wrong-type", "consumers[1].endowment[1]", '"1"'],
  [withSecond({ endowment: [0, 1, 1] }), "wrong-length", "consumers[1].endowment", "3 entries"],
  [withSecond({ endowment: [0, 0] }), "unowned-good", "consumers", '"wine"'],
  [withSecond({ endowment: [0, 1e200] }), "out-of-range", "consumers", "units"],
  [
    withSecond({ endowment: undefined, endowmnet: [0, 1] }),
    "unknown-key",
    "consumers[1].endowmnet",
    '"endowment"?',
  ],
  [
    withSecond({ utility: { family: "ces" } }),
    "wrong-type",
    "consumers[1].utility",
    "parseEconomy",
  ],
  [
    withSecond({ utility: linear({ weights: [1] }) }),
    "wrong-length",
    "consumers[1].utility",
    "1 goods",
  ],
  [withSecond({ name: 7 }), "wrong-type", "consumers[1].name", "string"],
  [{ ...symmetricBox(), goods: ["one"] }, "wrong-length", "goods", "2"],
  [
    {
      goods: ["a", "b"],
      consumers: symmetricBox().consumers.with(0, {
        ...symmetricBox().consumers[0],
        endowment: [1],
      }),
    },
    "wrong-length",
    "consumers[0].utility",
    "the endowment has 1",
  ],
  [{ consumers: [] }, "wrong-length", "consumers", "at least one"],
  [{ consumers: [null] }, "wrong-type", "consumers[0]", "null"],
  [{ consumer: [] }, "unknown-key", "consumer", '"consumers"?'],
  [undefined, "missing", "economy", "object"],
])("a bad economy is refused (%#)", (economy, code, path, word) => {
  expectRefusal(() => smallestEpsilon(economy, onDiagonal(0.5)), code, path, word);
});

test.each([
  [[[1, 1]], "wrong-length", "allocation"],
  [[[1, 1], [0]], "wrong-length", "allocation[1]"],
  [
    [
      [2, 1],
      [-1, 0],
    ],
    "out-of-range",
    "allocation[1][0]",
  ],
  [undefined, "missing", "allocation"],
])("a bad allocation is refused (%#)", (allocation, code, path) => {
  expectRefusal(() => smallestEpsilon(symmetricBox(), allocation), code, path);
});

test("a rounded table is refused with its good and gap, and rebalance mends it", () => {
  const rounded = [
    [0.33, 0],
    [0.66, 1],
  ];
  const words = ['"bread"', "0.01 too little", "rebalance"];
  expectRefusal(
    () => smallestEpsilon(symmetricBox(), rounded),
    "unbalanced",
    "allocation",
    ...words,
  );
  expectNear(
    rebalance(symmetricBox(), rounded),
    [
      [1 / 3, 0],
      [2 / 3, 1],
    ],
    1e-15,
  );
  expect(rounded[0][0]).toBe(0.33);
  expectRefusal(
    () =>
      rebalance(symmetricBox(), [
        [1, 0],
        [0, 0],
      ]),
    "unbalanced",
    "allocation",
    '"wine"',
  );
});

test("an allocation may be off by a relative 1e-9 and no more", () => {
  const off = (gap) => [
    [0.5 + gap, 0.5],
    [0.5, 0.5],
  ];
  expect(smallestEpsilon(symmetricBox(), off(9e-10)).upper).toBeLessThan(2e-9);
  expect(refusal(() => smallestEpsilon(symmetricBox(), off(2e-9))).code).toBe("unbalanced");
});

test("sizes past the limits are refused before anything is read", () => {
  const consumerOf = (goods) => ({
    utility: linear({ weights: times(goods, () => 1) }),
    endowment: times(goods, () => 1),
  });
  expectRefusal(
    () => smallestEpsilon({ consumers: [consumerOf(1001)] }, []),
    "too-large",
    "consumers[0].endowment",
    "1000",
  );
  const consumers = Object.assign([consumerOf(500)], { length: 100_001 });
  expectRefusal(() => smallestEpsilon({ consumers }, []), "too-large", "consumers", "50000000");
});

test("a name cannot put an escape into a message", () => {
  const economy = { ...withSecond({ endowment: [0, 0] }), goods: ["a", "\u001b[2J\u009b\n"] };
  expect(refusal(() => smallestEpsilon(economy, [])).message).toContain("\\u001b[2J\\u009b\\u000a");
});

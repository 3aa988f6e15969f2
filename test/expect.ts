import { expect } from "vitest";
import { checkPrices, checkWitness, InputError } from "../src/index.js";
import { worthOf } from "./economies.js";

/** The error that a call throws, which must be an `InputError`. */
export function refusal(call) {
  try {
    call();
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return error;
  }
  throw new Error("The input was accepted.");
}

export function expectRefusal(call, code, path, ...words) {
  const error = refusal(call);
  expect({ code: error.code, path: error.path }).toEqual({ code, path });
  for (const word of words) expect(error.message).toContain(word);
}

export function expectNear(actual, expected, distance) {
  const [got, wanted] = [[actual].flat(3), [expected].flat(3)];
  expect(got).toHaveLength(wanted.length);
  const errors = got.map((value, k) => (value === wanted[k] ? 0 : Math.abs(value - wanted[k])));
  expect(Math.max(...errors), `${got} against ${wanted}`).toBeLessThanOrEqual(distance);
}

/** The invariant of `smallestEpsilon`: both certificates check, and meet. Returns all goods' value. */
export function expectCertified(economy, allocation, result, tolerance, options = {}) {
  const worth = worthOf(economy, result.prices);
  expect(checkPrices(economy, allocation, result.prices, options).epsilon).toBe(result.upper);
  const check = checkWitness(economy, allocation, result.witness, options);
  expect(check.valid).toBe(true);
  expect(check.epsilon).toBeGreaterThanOrEqual(result.lower || -1e-14 * worth);
  expect(result.lower).toBeLessThanOrEqual(result.upper);
  expect(result.upper - result.lower).toBeLessThanOrEqual(tolerance * worth);
  return worth;
}

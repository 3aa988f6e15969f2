const cobbDouglas = (...weights: number[]) => ({ family: "cobbDouglas", weights });
const linear = (...weights: number[]) => ({ family: "linear", weights });
const leontief = (...requirements: number[]) => ({ family: "leontief", requirements });
const ces = (rho: number, ...weights: number[]) => ({ family: "ces", weights, rho });

function documentOf(ann: object, annOwns: number[], bob: object, bobOwns: number[]): string {
  const consumer = (name: string, utility: object, endowment: number[]) =>
    `    { "name": "${name}", "endowment": ${JSON.stringify(endowment)},\n      "utility": ${JSON.stringify(utility)} }`;
  const consumers = [consumer("Ann", ann, annOwns), consumer("Bob", bob, bobOwns)].join(",\n");
  return `{\n  "goods": ["bread", "wine"],\n  "consumers": [\n${consumers}\n  ]\n}`;
}

export const ECONOMIES: Record<string, string> = {
  "Cobb-Douglas": documentOf(cobbDouglas(1, 1), [8, 2], cobbDouglas(1, 1), [2, 8]),
  // Mas-Colell, Whinston and Green (1995), exercise 15.B.6.
  "Three equilibria": documentOf(ces(-2, 50653, 1728), [1, 0], ces(-2, 1728, 50653), [0, 1]),
  "Leontief against linear": documentOf(leontief(1, 1), [1, 2], linear(1, 1), [2, 1]),
  "Two Leontief consumers: a band": documentOf(leontief(1, 1), [3, 0.5], leontief(1, 1), [1, 2.5]),
  "Linear: corners": documentOf(linear(1, 2), [3, 1], linear(2, 1), [1, 2]),
  // After Gale (1976).
  "No equilibrium": documentOf(linear(1, 0), [1, 1], linear(1, 1), [0, 1]),
};

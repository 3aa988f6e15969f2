import type { Point } from "edgeworth/plot";
import { parametersOf } from "./formulas.js";
import { LAYERS, type Layer, type State, sizeOf } from "./state.js";

/** The whole state, as the part of an address after "#". A browser never sends that to a server. */
export function toAddress({ goods, consumers, allocation, epsilon, kappa, layers }: State): string {
  const entries = [
    ...goods.map((good, j) => [`good${j + 1}`, good]),
    ...consumers.flatMap(({ name, formula, parameters, endowment }, i) => [
      [`name${i + 1}`, name],
      [`u${i + 1}`, formula],
      ...Object.entries(parameters).map(([key, value]) => [`u${i + 1}.${key}`, value]),
      [`owns${i + 1}`, endowment],
    ]),
    ...Object.entries({ allocation, epsilon, kappa, show: layers }),
  ];
  const query = new URLSearchParams(entries.map((entry) => entry.map(String)));
  // Mail programs leave a final "*" or "." out of a link, and the layers never end in one.
  return `#${query.toString().replaceAll("%2C", ",")}`;
}

/** The state in an address. `defaults` stand in for what is missing, and for the `unreadable` keys. */
export function fromAddress(hash: string, defaults: State): { state: State; unreadable: string[] } {
  const query = new URLSearchParams(hash.slice(1));
  const unreadable: string[] = [];
  const read = <T>(key: string, fallback: T, parse: (text: string) => T | undefined): T => {
    const text = query.get(key);
    const value = text === null ? fallback : parse(text);
    if (value === undefined) unreadable.push(key);
    return value ?? fallback;
  };
  const number = (key: string, fallback: number, isValid: (value: number) => boolean) =>
    read(key, fallback, (text) => [toNumber(text)].find(isValid));
  const bundle = (key: string, fallback: Point, most = [Number.MAX_VALUE, Number.MAX_VALUE]) =>
    read(key, fallback, (text) => {
      const amounts = text.split(",").map(toNumber);
      const fits = amounts.length === 2 && amounts.every((x, j) => x >= 0 && x <= most[j]);
      return fits ? (amounts as Point) : undefined;
    });

  const goods = defaults.goods.map((good, j) => query.get(`good${j + 1}`) ?? good);
  const consumers = defaults.consumers.map((consumer, i) => {
    const formula = query.get(`u${i + 1}`) ?? consumer.formula;
    const parameters = Object.entries(parametersOf(formula, goods, consumer.parameters)).map(
      ([key, value]) => [key, number(`u${i + 1}.${key}`, value, Number.isFinite)],
    );
    return {
      name: query.get(`name${i + 1}`) ?? consumer.name,
      formula,
      parameters: Object.fromEntries(parameters),
      endowment: bundle(`owns${i + 1}`, consumer.endowment),
    };
  });
  const [before, size] = [defaults, { ...defaults, consumers }].map(sizeOf);
  const inProportion = defaults.allocation.map((x, j) => (x * size[j]) / before[j]) as Point;
  const state = {
    goods,
    consumers,
    allocation: bundle("allocation", inProportion, size),
    epsilon: number("epsilon", defaults.epsilon, (value) => value > 0 && value < Infinity),
    kappa: number("kappa", defaults.kappa, (value) => Number.isSafeInteger(value) && value > 0),
    layers: read("show", [...defaults.layers], (text) => {
      const layers = text.split(",").filter(Boolean);
      return layers.every((layer) => Object.hasOwn(LAYERS, layer))
        ? (layers as Layer[])
        : undefined;
    }),
  };
  return { state, unreadable };
}

function toNumber(text: string): number {
  return text.trim() === "" ? Number.NaN : Number(text);
}

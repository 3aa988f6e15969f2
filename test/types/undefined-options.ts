// Every option takes `undefined`, under exactOptionalPropertyTypes. It is compiled, not run.
import * as main from "edgeworth";
import * as ellipsoid from "edgeworth/ellipsoid";
import * as equilibrium from "edgeworth/equilibrium";
import * as exact from "edgeworth/exact";
import * as formula from "edgeworth/formula";
import * as hull from "edgeworth/hull";
import * as plot from "edgeworth/plot";
import * as proof from "edgeworth/proof";
import * as table from "edgeworth/table";

/** The optional keys of a type that refuse `undefined`. */
type Refusing<T> = {
  [Key in keyof T]-?: object extends Pick<T, Key>
    ? Record<Key, undefined> extends Pick<T, Key>
      ? never
      : Key
    : never;
}[keyof T];
type LastArgument<F> = F extends (...given: infer All) => unknown
  ? Required<All> extends [...unknown[], infer Last]
    ? NonNullable<Last>
    : never
  : never;
type Faults<Module> = {
  [Name in keyof Module]: LastArgument<Module[Name]> extends
    | number
    | ArrayLike<unknown>
    | main.Witness
    ? never
    : `${Name & string}: ${Refusing<LastArgument<Module[Name]>> & string}`;
}[keyof Module];

declare function faultsOf<Module>(module: Module): Faults<Module>;
export const none: never[] = [
  faultsOf(main),
  faultsOf(ellipsoid),
  faultsOf(equilibrium),
  faultsOf(exact),
  faultsOf(formula),
  faultsOf(hull),
  faultsOf(plot),
  faultsOf(proof),
  faultsOf(table),
];

// @ts-expect-error: the check can fail.
export const caught: never = faultsOf({ call: (_: { option?: number }) => 0 });

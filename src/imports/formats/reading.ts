import type { DateOrder } from "../dates.ts";
import type { Person } from "../person.ts";
import type { Fields } from "../record.ts";

/** From Firebase's console, as it shows them. */
export interface FirebaseParameters {
  signerKey: string;
  saltSeparator: string;
  rounds: number;
  memCost: number;
}

export interface Reading {
  now: number;
  dateOrder: DateOrder | undefined;
  firebase: FirebaseParameters | undefined;
}

/** Undefined for an entry that is no person. Throws a BadRow. */
export type ReadPerson = (fields: Fields, reading: Reading) => Person | undefined;

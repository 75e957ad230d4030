import type { Row } from "../columns.ts";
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

/**
 * What is particular to one system. Its records are read as a spreadsheet's rows are, by the names of
 * their columns, so that every rule of those holds for every system. All of these may throw a BadRow.
 */
export interface Source {
  /** Brings a record's fields to the top, under names that are known. Undefined if it is no person. */
  flatten?(fields: Fields): Fields | undefined;
  /** Adds what the columns do not say. */
  complete?(person: Person, row: Row, reading: Reading): void;
  /** The plain names of the fields that `complete` deals with, and that would else get a note. */
  reads?: string[];
  /** What such a file does not hold at all, for the operator. `has` takes a plain name. */
  remark?(has: (name: string) => boolean): string | undefined;
  /** Whether it never gives out hashes, so that one remark serves for all rows. */
  keepsHashes?: boolean;
  /** Whether it is of no known system after all, so that its operator should hear what is not read. */
  isUnknown?(has: (name: string) => boolean): boolean;
  relation?: Relation;
}

/** Where a person's identities and devices are records of their own. */
export interface Relation {
  /** Where they stand among the people's records: a file without this has none, and is spared the pass. */
  mark?: RegExp;
  /** Under which to keep a record. Undefined for a person, and for what is of no use. */
  keyOf(fields: Fields): string | undefined;
  /** Puts the kept records into a person's. */
  attach(fields: Fields, kept: (key: string) => Fields[]): Fields;
}

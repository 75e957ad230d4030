import type { Knex } from "knex";

/** The connection pool. */
export type Database = Knex;

/** Store functions take either, so that an operation decides what happens together. */
export type Queries = Knex | Knex.Transaction;

/** For store functions that are only right inside a transaction. */
export type Transaction = Knex.Transaction;

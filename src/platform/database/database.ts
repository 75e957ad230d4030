import type { Knex } from "knex";

/** The connection pool. */
export type Database = Knex;

/**
 * For reads that can grow with a table. A store function that takes one cannot be given the pool,
 * where on SQLite it would hold up every other request. It sees only what has been committed.
 */
export type Reader = Knex & { readonly isReader: true };

/** Store functions take either, so that an operation decides what happens together. */
export type Queries = Knex | Knex.Transaction;

/** For store functions that are only right inside a transaction. */
export type Transaction = Knex.Transaction;

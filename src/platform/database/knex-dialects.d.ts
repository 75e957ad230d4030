// knex ships no types for its dialect classes. This is the part that Foyer overrides.
declare module "knex/lib/dialects/*" {
  import type { Knex } from "knex";

  export default class Dialect {
    /** Set on the copy of the client that a transaction uses. */
    transacting?: boolean;
    acquireRawConnection(): Promise<unknown>;
    acquireConnection(): Promise<unknown>;
    releaseConnection(connection: unknown): Promise<void>;
    query(connection: unknown, statement: unknown): Promise<unknown>;
    runner(builder: unknown): { run(): Promise<unknown> };
    transaction(work: (trx: Knex.Transaction) => unknown, ...options: unknown[]): Promise<unknown>;
  }
}

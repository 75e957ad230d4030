// knex ships no types for its dialect classes. This is the part that dialects.ts overrides.
declare module "knex/lib/dialects/*" {
  export default class Dialect {
    acquireConnection(): Promise<unknown>;
    query(connection: unknown, statement: unknown): Promise<unknown>;
  }
}

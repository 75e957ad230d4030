import type { Knex } from "knex";
import * as accounts from "./001-accounts.ts";
import * as mailAndSocial from "./002-mail-and-social.ts";

export interface Migration {
  /** Stored in the database, so it never changes. */
  name: string;
  up(knex: Knex): Promise<void>;
}

/** In order. Append only: a released migration is never edited. */
export const migrations: Migration[] = [
  { name: "001-accounts", up: accounts.up },
  { name: "002-mail-and-social", up: mailAndSocial.up },
];

import { AsyncLocalStorage } from "node:async_hooks";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import Sqlite from "better-sqlite3";
import pg from "pg";
import { vi } from "vitest";

const REQUEST_START = "http.server.request.start";

/** The SQL that a Foyer in this process sends for the requests of `work`, BEGIN and COMMIT too. */
export async function statementsOf(foyer, work) {
  const statements = [];
  await watchStatements(foyer, (sql) => statements.push(sql), work);
  return statements;
}

/**
 * Listens at the drivers, so no way of building a statement is missed, and leaves out the chores.
 * `note` gets the SQL, its values and the driver's own object.
 */
export async function watchStatements(foyer, note, work) {
  const inRequest = new AsyncLocalStorage();
  const enter = ({ socket }) => inRequest.enterWith(socket.localPort === foyer.port);
  const listenTo = (prototype, method, sqlOf) => {
    const real = prototype[method];
    return vi.spyOn(prototype, method).mockImplementation(function (...given) {
      const sql = sqlOf(this, given[0]);
      // A new connection first sets itself up.
      if (inRequest.getStore() && !/^set |from pg_settings/.test(sql)) {
        note(sql, given, this);
      }
      return real.apply(this, given);
    });
  };
  const memory = new Sqlite(":memory:");
  const statement = Object.getPrototypeOf(memory.prepare("select 1"));
  memory.close();

  const spies = [
    listenTo(pg.Client.prototype, "query", (_, query) => query.text ?? query),
    ...["all", "get", "run"].map((method) => listenTo(statement, method, ({ source }) => source)),
  ];
  subscribe(REQUEST_START, enter);
  try {
    await work();
  } finally {
    unsubscribe(REQUEST_START, enter);
    inRequest.disable();
    for (const spy of spies) {
      spy.mockRestore();
    }
  }
}

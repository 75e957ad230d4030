import { Worker } from "node:worker_threads";
import { inTurns } from "../in-turns.ts";
import { causeOf, codeOf } from "../operator-error.ts";
import { builtFile } from "../package-files.ts";
import type { Answer, Question, Start } from "./reader-worker.ts";

/** As much of a better-sqlite3 connection as knex and `prepare` use to read. Both await the rows. */
export interface ThreadConnection {
  prepare(sql: string): { reader: true; all(values: unknown[]): Promise<unknown[]> };
  close(): Promise<void>;
  /** Why the pool must not hand it out again. */
  __knex__disposed?: unknown;
}

/** It takes one statement at a time, which the pool sees to. */
export function startReaderThread(start: Start): ThreadConnection {
  const worker = new Worker(builtFile("reader-worker.js"), {
    workerData: start,
    // The process's own `--import`, such as a tracer, would load once more.
    execArgv: [],
  });
  const send = (question: Question): void => worker.postMessage(question);
  let deliver: ((answer: Answer) => void) | undefined;

  function fail(error: unknown): void {
    connection.__knex__disposed ??= error;
    deliver?.({ fault: { message: causeOf(error), code: codeOf(error) } });
  }

  worker.on("message", (answer: Answer) => deliver?.(answer));
  worker.on("error", fail);
  const ended = new Promise((resolve) => worker.once("exit", resolve)).then(() =>
    fail(new Error("The thread that reads has ended")),
  );

  async function read(sql: string, values: unknown[]): Promise<unknown[]> {
    if (connection.__knex__disposed) {
      throw connection.__knex__disposed;
    }
    const answer = await new Promise<Answer>((resolve) => {
      deliver = resolve;
      send({ sql, values });
    });
    deliver = undefined;
    if ("fault" in answer) {
      throw Object.assign(new Error(), answer.fault);
    }
    const rows: unknown[] = [];
    for await (const part of inTurns(answer.parts)) {
      rows.push(...JSON.parse(Buffer.from(part.buffer).toString()));
    }
    return rows;
  }

  const connection: ThreadConnection = {
    prepare: (sql) => ({ reader: true, all: (values) => read(sql, values) }),
    // Never `terminate`: it cannot stop a statement, and the driver may then abort the process.
    close(): Promise<void> {
      send("close");
      return ended;
    },
  };
  return connection;
}

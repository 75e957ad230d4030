// Runs on the reader's thread. The build keeps it a file of its own.

import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import Sqlite from "better-sqlite3";
import { slicesOf } from "../in-turns.ts";
import { causeOf, codeOf } from "../operator-error.ts";

export interface Start {
  filename: string;
  /** For a lock, in milliseconds. */
  timeout: number;
}

export type Question = { sql: string; values: unknown[] } | "close";

/** Each part is some rows as JSON in UTF-8. The main thread gets them uncopied, and parses them in turns. */
export type Answer =
  { parts: Uint8Array<ArrayBuffer>[] } | { fault: { message: string; code: string | undefined } };

const ROWS_IN_A_PART = 200;

const port = parentPort as MessagePort;
const { filename, timeout }: Start = workerData;
const encoder = new TextEncoder();
let connection: Sqlite.Database | undefined;

port.on("message", (question: Question) => {
  if (question === "close") {
    connection?.close();
    port.close();
  } else {
    const given = answer(question.sql, question.values);
    port.postMessage(given, "parts" in given ? given.parts.map(({ buffer }) => buffer) : []);
  }
});

/** Reads every row before it answers, so that no snapshot stays open between two statements. */
function answer(sql: string, values: unknown[]): Answer {
  try {
    connection ??= new Sqlite(filename, { readonly: true, timeout });
    const rows = connection.prepare(sql).all(values);
    // Foyer stores only text and whole numbers, so nothing is lost.
    return {
      parts: Array.from(slicesOf(rows, ROWS_IN_A_PART), (part) =>
        encoder.encode(JSON.stringify(part)),
      ),
    };
  } catch (error) {
    // SQLite's errors do not survive being cloned.
    return { fault: { message: causeOf(error), code: codeOf(error) } };
  }
}

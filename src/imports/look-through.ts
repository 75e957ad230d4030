import { BadRow, type Fields, type Records } from "./record.ts";

// Passes over a file before its import, which report nothing of single rows.

const SAMPLES = 50;

/** A fault further on is left for the import to meet, after the rows before it. */
export async function sample(records: Records): Promise<Fields[]> {
  const samples: Fields[] = [];
  try {
    for await (const record of records.read()) {
      if (samples.push("fields" in record ? record.fields : {}) === SAMPLES) {
        break;
      }
    }
  } catch (error) {
    if (samples.length === 0) {
      throw error;
    }
  }
  return samples;
}

/** Without the bad ones, which the import itself reports. */
export async function* flatRecords(
  records: Records,
  flatten: (fields: Fields) => Fields | undefined,
): AsyncGenerator<Fields> {
  for await (const record of records.read()) {
    try {
      const flat = "fields" in record && flatten(record.fields);
      yield* flat ? [flat] : [];
    } catch (error) {
      if (!(error instanceof BadRow)) {
        throw error;
      }
    }
  }
}

import type { Attribute, GivenValues } from "../core/model/attribute.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { attributesIn } from "./attribute-columns.ts";
import { apostrophesIn, withoutMarks } from "./cells.ts";
import { checkSources } from "./check-map.ts";
import { applyMap, type ColumnMap } from "./column-map.ts";
import { plainName, toRow } from "./columns.ts";
import { AmbiguousDate, type DateOrder } from "./dates.ts";
import { openRecords } from "./files/open-records.ts";
import { mentions, openTextSource } from "./files/text-source.ts";
import type { Format } from "./format-names.ts";
import { readColumns } from "./formats/read-columns.ts";
import { recognise } from "./formats/recognise.ts";
import type { Reading, Source } from "./formats/source.ts";
import { SOURCES } from "./formats/sources.ts";
import { hasIdentifier } from "./identifiers.ts";
import { notesOnUnread } from "./left-behind.ts";
import { flatRecords, sample } from "./look-through.ts";
import { seemsHashed } from "./passwords.ts";
import type { Person } from "./person.ts";
import type { Fields, Records } from "./record.ts";
import { remarksOnColumns } from "./remarks.ts";
import { holdsClearPasswords, inferDateOrder } from "./whole-column.ts";

/** A file whose format is known. */
export interface PeopleFile {
  format: Format;
  records: Records;
  /** What the operator should know of how it is read. */
  remarks: string[];
  progress(): number;
  /** Whether some of its records belong to others. That may take a pass over its text. */
  hasRelated(): Promise<boolean>;
  /** A record under the names that Foyer knows. Undefined if it is no person. Throws a BadRow. */
  flatten(fields: Fields): Fields | undefined;
  /** From a flat record, for any format but Foyer's own. Throws a BadRow. */
  readPerson(flat: Fields): Promise<Person | undefined>;
  /** Likewise. */
  readAttributes(flat: Fields): Promise<GivenValues | undefined>;
}

export interface Opening {
  format?: Format | undefined;
  encoding?: string | undefined;
  map?: ColumnMap;
}

export async function openPeopleFile(
  path: string,
  { format: named, encoding, map = [] }: Opening,
  reading: Reading,
  attributes: readonly Attribute[] = [],
): Promise<PeopleFile> {
  const text = await openTextSource(path, encoding);
  const records = await openRecords(text, map, named);
  const samples = await sample(records);
  if (samples.length === 0) {
    throw new OperatorError(
      `${path} holds no accounts: no rows, no list, and no "users" in an object`,
    );
  }
  const apostrophes = apostrophesIn(samples.map((fields) => applyMap(map, fields)));
  const unmarked = (fields: Fields): Fields =>
    records.isCsv || apostrophes !== "none" ? withoutMarks(fields, apostrophes) : fields;
  const format = named ?? records.format ?? recognise(samples.map(unmarked).map(toRow));
  const source = SOURCES[format];
  const unmapped = (fields: Fields): Fields | undefined =>
    source.flatten ? source.flatten(unmarked(fields)) : unmarked(fields);
  function flatten(fields: Fields): Fields | undefined {
    const flat = unmapped(fields);
    return flat && applyMap(map, flat);
  }
  await checkSources(path, format, map, flatRecords(records, unmapped));

  const first = records.headers
    ? [Object.fromEntries(records.headers.map((one) => [one, ""]))]
    : samples;
  const headers = first.flatMap((fields) => Object.keys(applyMap(map, fields)));
  const names = new Set(headers.map(plainName));
  const has = (name: string): boolean => names.has(name);
  const remarks = [
    text.assumedEncoding &&
      "It is not UTF-8, and is read as Windows-1252; --encoding names another.",
    source.remark?.(has),
    ...(source.isUnknown?.(has) ? remarksOnColumns(headers, attributes) : []),
  ];
  const mark = source.relation?.mark;
  return {
    format,
    records,
    remarks: remarks.filter((remark) => remark !== undefined),
    progress: text.progress,
    hasRelated: async () =>
      records.readRelated !== undefined || (mark !== undefined && mentions(text, mark)),
    flatten,
    ...createReaders(source, () => flatRecords(records, flatten), reading, attributes),
  };
}

/** The whole file is looked through only if a date or a password can be read in two ways. */
function createReaders(
  source: Source,
  readAll: () => AsyncIterable<Fields>,
  reading: Reading,
  attributes: readonly Attribute[],
): Pick<PeopleFile, "readPerson" | "readAttributes"> {
  let inferred: Promise<DateOrder | undefined> | undefined;
  let isClear: Promise<boolean> | undefined;

  async function inDateOrder<Read>(reader: (order: DateOrder | undefined) => Read): Promise<Read> {
    try {
      return reader(reading.dateOrder);
    } catch (error) {
      if (!(error instanceof AmbiguousDate)) {
        throw error;
      }
      inferred ??= inferDateOrder(readAll(), attributes);
      return reader(await inferred);
    }
  }

  return {
    async readPerson(flat: Fields): Promise<Person | undefined> {
      const row = toRow(flat);
      const person = await inDateOrder((dateOrder) => readColumns(row, { ...reading, dateOrder }));
      if (!person) {
        return undefined;
      }
      source.complete?.(person, row, reading);
      const { password } = person;
      if (
        password?.form === "either" &&
        !seemsHashed(password.text.trim()) &&
        hasIdentifier(person)
      ) {
        isClear ??= holdsClearPasswords(readAll());
        password.form = (await isClear) ? "clear" : "either";
      }
      person.notes.push(...notesOnUnread(flat, person, source.reads));
      return person;
    },
    readAttributes: (flat) => inDateOrder((order) => attributesIn(attributes, flat, order)),
  };
}

import type { Attribute, GivenValues } from "../core/model/attribute.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { attributeFor, attributesIn } from "./attribute-columns.ts";
import { columnFor, toRow } from "./columns.ts";
import { AmbiguousDate, type DateOrder, orderShownBy } from "./dates.ts";
import type { Format } from "./formats/names.ts";
import { READERS } from "./formats/readers.ts";
import type { Reading } from "./formats/reading.ts";
import { recognise } from "./formats/recognise.ts";
import { openRecords } from "./open-records.ts";
import type { Person } from "./person.ts";
import type { Fields, Records } from "./record.ts";
import { openTextSource } from "./text-source.ts";

const SAMPLES = 50;

/** A file whose format is known. */
export interface PeopleFile {
  format: Format;
  records: Records;
  /** What the operator should know of how it is read. */
  remarks: string[];
  progress(): number;
  /** For any format but Foyer's own. Throws a BadRow. */
  readPerson(fields: Fields): Promise<Person | undefined>;
  /** Likewise. */
  readAttributes(fields: Fields): Promise<GivenValues | undefined>;
}

export async function openPeopleFile(
  path: string,
  given: { format?: Format | undefined; encoding?: string | undefined },
  reading: Reading,
  attributes: readonly Attribute[] = [],
): Promise<PeopleFile> {
  const source = await openTextSource(path, given.encoding);
  const records = await openRecords(source);
  const samples = await sample(records);
  if (samples.length === 0) {
    throw new OperatorError(
      `${path} holds no accounts: no rows, no list, and no "users" in an object`,
    );
  }
  const format = given.format ?? recognise(samples);
  const read = format === "foyer" ? () => undefined : READERS[format];
  let inferred: Promise<DateOrder | undefined> | undefined;

  /** The whole file is looked through only if a date can be read in two ways. */
  async function inDateOrder<Read>(reader: (order: DateOrder | undefined) => Read): Promise<Read> {
    try {
      return reader(reading.dateOrder);
    } catch (error) {
      if (!(error instanceof AmbiguousDate)) {
        throw error;
      }
      inferred ??= inferDateOrder(records, attributes);
      return reader(await inferred);
    }
  }

  return {
    format,
    records,
    remarks: [
      ...(source.assumedEncoding
        ? ["It is not UTF-8, and is read as Windows-1252; --encoding names another."]
        : []),
      ...(format === "csv"
        ? remarksOn(records.headers ?? samples.flatMap(Object.keys), attributes)
        : []),
    ],
    progress: source.progress,

    readPerson: (fields) => inDateOrder((dateOrder) => read(fields, { ...reading, dateOrder })),
    readAttributes: (fields) => inDateOrder((order) => attributesIn(attributes, fields, order)),
  };
}

/** A fault further on is left for the import to meet, after the rows before it. */
async function sample(records: Records): Promise<Fields[]> {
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

function remarksOn(headers: string[], attributes: readonly Attribute[]): string[] {
  const distinct = [...new Set(headers)].filter(Boolean);
  const meaningOf = (header: string): unknown =>
    columnFor(header) ?? attributeFor(attributes, header);
  const unknown = distinct.filter((header) => !meaningOf(header));
  const rivals = distinct.filter((header) =>
    distinct.some(
      (other) => other !== header && meaningOf(other) && meaningOf(other) === meaningOf(header),
    ),
  );
  return [
    ...(unknown.length > 0 ? [`These columns are not read: ${unknown.join(", ")}`] : []),
    ...(rivals.length > 0
      ? [`These columns say the same, and one is read: ${rivals.join(", ")}`]
      : []),
  ];
}

/** From the dates that can be read only one way, if they all agree. */
async function inferDateOrder(
  records: Records,
  attributes: readonly Attribute[],
): Promise<DateOrder | undefined> {
  const dated = attributes.filter(({ type }) => type === "date");
  const shown = new Set<DateOrder | undefined>();
  for await (const record of records.read()) {
    const fields = "fields" in record ? record.fields : {};
    shown.add(orderShownBy(toRow(fields).get("created")));
    for (const [header, cell] of dated.length > 0 ? Object.entries(fields) : []) {
      shown.add(
        dated.some((one) => one === attributeFor(attributes, header))
          ? orderShownBy(cell)
          : undefined,
      );
    }
  }
  shown.delete(undefined);
  return shown.size === 1 ? [...shown][0] : undefined;
}

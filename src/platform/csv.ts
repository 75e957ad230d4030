/**
 * A spreadsheet that splits at semicolons or tabs, as many are set to, would find a new cell inside
 * one. It may also skip the spaces before a formula.
 */
const HIDDEN_FORMULA = /(^\s+|[;\t\r\n][\s"]*)(?=[=+@-])/g;

/** Writes lines of CSV in which a spreadsheet takes no cell for a formula. */
export interface CsvWriter {
  header(names: string[]): string;
  row(cells: (string | null)[]): string;
}

export async function openCsv(): Promise<CsvWriter> {
  const { stringify } = await import("csv-stringify/sync");
  return {
    // The BOM tells Excel that it is UTF-8.
    header: (names) => stringify([names], { bom: true }),
    row: (cells) =>
      stringify([cells.map((cell) => cell?.replace(HIDDEN_FORMULA, "$1'"))], {
        escape_formulas: true,
        quoted_match: /[;\t]/,
      }),
  };
}

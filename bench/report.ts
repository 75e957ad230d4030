export interface Target {
  name: string;
  ratio: number;
  atLeast?: number;
  atMost?: number;
}

function format(value: string | number | undefined): string {
  if (typeof value !== "number") {
    return value ?? "";
  }
  return value.toLocaleString("en", { maximumFractionDigits: value < 10 ? 2 : 0 });
}

/** As Markdown, ready for the docs. */
export function printTable(header: string[], rows: (string | number | undefined)[][]): void {
  const line = (cells: (string | number | undefined)[]): string =>
    `| ${cells.map(format).join(" | ")} |`;
  console.log(["", line(header), `|${"---|".repeat(header.length)}`, ...rows.map(line)].join("\n"));
}

export function printTargets(targets: Target[]): void {
  const rows = targets.map(({ name, ratio, atLeast = 0, atMost = Number.POSITIVE_INFINITY }) => [
    name,
    ratio,
    atLeast > 0 ? `at least ${atLeast}` : `at most ${atMost}`,
    ratio >= atLeast && ratio <= atMost ? "met" : "**missed**",
  ]);
  if (rows.length > 0) {
    printTable(["Ratio", "Measured", "Target", ""], rows);
  }
}

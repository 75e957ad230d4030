const WIDTH = 30;
const REDRAW_AFTER = 100;
const CLEAR_LINE = "\r\x1b[K";

export interface ProgressBar {
  /** `share` is from 0 to 1. */
  show(share: number, rows: number): void;
  clear(): void;
}

/** Draws nothing unless `output` is a terminal. */
export function progressBar(output: Pick<NodeJS.WriteStream, "isTTY" | "write">): ProgressBar {
  let drawnAt = Number.NEGATIVE_INFINITY;
  function draw(text: string): void {
    if (output.isTTY) {
      output.write(CLEAR_LINE + text);
    }
  }

  return {
    show: (share, rows) => {
      if (performance.now() - drawnAt > REDRAW_AFTER) {
        drawnAt = performance.now();
        const bar = "█".repeat(Math.round(share * WIDTH)).padEnd(WIDTH, "░");
        draw(`${bar} ${Math.floor(share * 100)}%, row ${rows.toLocaleString("en")}`);
      }
    },
    clear: () => draw(""),
  };
}

const WIDTH = 30;
const REDRAW_AFTER = 100;

export interface ProgressBar {
  /** `share` is from 0 to 1. */
  show(share: number, rows: number): void;
  clear(): void;
}

/** On standard error, and only if that is a terminal. */
export function progressBar(): ProgressBar {
  const { stderr } = process;
  let drawnAt = Number.NEGATIVE_INFINITY;
  const draw = (text: string): void => void (stderr.isTTY && stderr.write(`\r\x1b[K${text}`));

  return {
    show: (share, rows) => {
      if (performance.now() - drawnAt > REDRAW_AFTER) {
        drawnAt = performance.now();
        const bar = "█".repeat(Math.round(share * WIDTH)).padEnd(WIDTH, "░");
        draw(`${bar} ${Math.floor(share * 100)}%, ${rows.toLocaleString("en")} rows`);
      }
    },
    clear: () => draw(""),
  };
}

type Rgb = number[];

export const DEFAULT_ACCENT = "#0f766e";

/** WCAG's 4.5, and some room for the tinted backgrounds that the accent stands on. */
const MIN_CONTRAST = 5.2;

// The lightest dark surface and the darkest light one, as in variables.css.
const SCHEMES = {
  light: { surface: "#f6f5f1", toward: 0 },
  dark: { surface: "#1a201e", toward: 255 },
};

/** The colour itself where text in it is legible, else the nearest shade that is. */
export function legibleAccent(accent: string, scheme: keyof typeof SCHEMES): string {
  const { surface, toward } = SCHEMES[scheme];
  let shade = toRgb(accent);
  while (contrast(shade, toRgb(surface)) < MIN_CONTRAST) {
    shade = shade.map((channel) => channel + (toward - channel) * 0.02);
  }
  const digits = shade.map((channel) => Math.round(channel).toString(16).padStart(2, "0"));
  return `#${digits.join("")}`;
}

export function accentStyles(accent: string): string {
  return [
    `:root { --accent: ${legibleAccent(accent, "light")}; }`,
    "@media (prefers-color-scheme: dark) {",
    `  :root { --accent: ${legibleAccent(accent, "dark")}; }`,
    "}",
    "",
  ].join("\n");
}

function toRgb(colour: string): Rgb {
  return [...Buffer.from(colour.slice(1), "hex")];
}

/** WCAG 2.2, "contrast ratio". */
function contrast(one: Rgb, other: Rgb): number {
  const levels = [luminance(one) + 0.05, luminance(other) + 0.05];
  return Math.max(...levels) / Math.min(...levels);
}

function luminance(colour: Rgb): number {
  const [red = 0, green = 0, blue = 0] = colour
    .map((channel) => channel / 255)
    .map((share) => (share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

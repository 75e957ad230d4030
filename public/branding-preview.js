// Shows what is typed into the branding form before it is saved.

const preview = /** @type {HTMLElement} */ (document.querySelector(".brand-preview"));
const image = /** @type {HTMLImageElement} */ (preview.querySelector("img"));
const canvas = /** @type {HTMLCanvasElement} */ (preview.querySelector("canvas"));
const savedLogo = image.src;
/** @type {HTMLLinkElement[]} */
const accentStyles = [];

/** @param {string} [name] */
function field(name = "") {
  return /** @type {HTMLInputElement | undefined} */ (document.getElementsByName(name)[0]);
}

function showTexts() {
  for (const part of preview.querySelectorAll("[data-shows]")) {
    const shown = field(part.getAttribute("data-shows") ?? "");
    part.textContent = shown?.value.trim() || (shown?.placeholder ?? "");
  }
  for (const part of preview.querySelectorAll("[data-needs]")) {
    part.toggleAttribute("hidden", !field(part.getAttribute("data-needs") ?? "")?.value.trim());
  }
}

/** The server works out the legible shades. Former ones stay until the next have come. */
function showAccent() {
  const accent = field("FOYER_ACCENT")?.value.trim() ?? "";
  const link = document.createElement("link");
  link.rel = "stylesheet";
  link.href = `${preview.dataset.accentStyles}?${new URLSearchParams({ accent })}`;
  link.addEventListener("load", () => {
    for (const former of accentStyles.splice(0, accentStyles.indexOf(link))) {
      former.remove();
    }
  });
  accentStyles.push(link);
  document.head.append(link);
}

/** On a canvas, as the page's policy loads no image from a file. */
async function showLogo() {
  const file = field("logo")?.files?.[0];
  const reading = file && createImageBitmap(file, { resizeHeight: 96, resizeQuality: "high" });
  const bitmap = await reading?.catch(() => undefined);
  if (bitmap) {
    Object.assign(canvas, { width: bitmap.width, height: bitmap.height });
    canvas.getContext("2d")?.drawImage(bitmap, 0, 0);
  }
  canvas.hidden = !bitmap;
  image.hidden = Boolean(bitmap);
  image.src = (field("removesLogo")?.checked && preview.dataset.icon) || savedLogo;
}

let pause = 0;
document.addEventListener("input", ({ target }) => {
  const { name, type } = /** @type {HTMLInputElement} */ (target);
  showTexts();
  if (name === "FOYER_ACCENT" || type === "color") {
    window.clearTimeout(pause);
    pause = window.setTimeout(showAccent, 80);
  } else if (name === "logo" || name === "removesLogo") {
    showLogo();
  }
});

// After a refusal or Back, the form holds what is not saved.
addEventListener("pageshow", () => {
  showTexts();
  showLogo();
  if (field("FOYER_ACCENT")?.value) {
    showAccent();
  }
});

// The server knows no time zone, and writes times in UTC.

const language = document.documentElement.lang;
// The browser may know the region, as with en-GB for a page in English.
const primary = (/** @type {string} */ tag) => tag.split("-")[0];
const isRegional = (/** @type {string} */ tag) => tag === language || primary(tag) === language;
const locale = navigator.languages.find(isRegional) ?? language;
const format = new Intl.DateTimeFormat(locale, { dateStyle: "medium", timeStyle: "short" });

for (const time of document.querySelectorAll("time")) {
  time.title = time.textContent ?? "";
  time.textContent = format.format(new Date(time.dateTime));
}

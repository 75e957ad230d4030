// Conveniences only: every page is complete without this script.

/** @param {HTMLButtonElement} button */
function enableReveal(button) {
  const input = document.getElementById(button.getAttribute("aria-controls") ?? "");
  const [showLabel, hideLabel] = button.querySelectorAll("span");
  if (!(input instanceof HTMLInputElement) || !showLabel || !hideLabel) {
    return;
  }

  /** @param {boolean} isShown */
  const reveal = (isShown) => {
    input.type = isShown ? "text" : "password";
    showLabel.hidden = isShown;
    hideLabel.hidden = !isShown;
  };
  button.hidden = false;
  button.addEventListener("click", () => reveal(input.type === "password"));
  // Password managers save only from a password field, and browsers remember text fields.
  input.form?.addEventListener("submit", () => reveal(false));
}

/**
 * Saves the server the second half of a double click.
 * @param {HTMLFormElement} form
 */
function ignoreDoubleSubmit(form) {
  let submittedAt = Number.NEGATIVE_INFINITY;
  form.addEventListener("submit", (event) => {
    if (event.timeStamp - submittedAt < 2000) {
      event.preventDefault();
    } else {
      submittedAt = event.timeStamp;
    }
  });
}

/** @param {HTMLButtonElement} button */
function enableCopy(button) {
  const source = button.closest("[data-copy]")?.querySelector("[data-copied]");
  const label = button.querySelector("span");
  if (!source || !label) {
    return;
  }

  const usual = label.textContent;
  label.setAttribute("aria-live", "polite");
  button.closest("[hidden]")?.removeAttribute("hidden");
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(source.textContent ?? "");
    } catch {
      // Without TLS there is no clipboard, and a browser may refuse it. The keyboard still copies.
      getSelection()?.selectAllChildren(source);
      return;
    }
    label.textContent = button.dataset.copies ?? usual;
    button.classList.add("copied");
    setTimeout(() => {
      label.textContent = usual;
      button.classList.remove("copied");
    }, 2000);
  });
}

/**
 * Keeps a colour picker and the text field beside it in step.
 * @param {HTMLInputElement} picker
 */
function enablePicker(picker) {
  const input = document.getElementById(picker.dataset.picks ?? "");
  if (!(input instanceof HTMLInputElement)) {
    return;
  }

  const follow = () => {
    const colour = input.value.trim() || input.placeholder;
    picker.value = /^#[\da-f]{6}$/i.test(colour) ? colour : picker.value;
  };
  follow();
  picker.closest("[hidden]")?.removeAttribute("hidden");
  input.addEventListener("input", follow);
  picker.addEventListener("input", () => {
    input.value = picker.value;
    input.dispatchEvent(new Event("input", { bubbles: true }));
  });
}

/**
 * Gives a date the browser's own field, in the visitor's format. That field sends an impossible date
 * as none, so only a script may turn it on.
 * @param {HTMLInputElement} input
 */
function enableDate(input) {
  const typed = input.value;
  input.type = "date";
  if (input.value !== typed) {
    // A wrong one has come back, and stays as it was typed.
    Object.assign(input, { type: "text", value: typed });
    return;
  }
  input.form?.addEventListener("submit", (event) => {
    if (input.validity.badInput) {
      event.preventDefault();
      event.stopImmediatePropagation();
      input.reportValidity();
    }
  });
}

for (const button of document.querySelectorAll("button")) {
  if (button.matches(".reveal")) {
    enableReveal(button);
  } else if (button.matches("[data-copies]")) {
    enableCopy(button);
  }
}
for (const input of document.querySelectorAll("input")) {
  if (input.matches("[data-picks]")) {
    enablePicker(input);
  } else if (input.matches("[data-date]")) {
    enableDate(input);
  }
}
for (const form of document.forms) {
  ignoreDoubleSubmit(form);
}

// For a page that only passes the visitor on.
for (const button of document.querySelectorAll("button")) {
  if (button.matches("[data-press]")) {
    button.click();
  }
}

// An address that is typed and not yet sent goes along to the next form. No server sees a fragment.
const address = document.querySelector("input[name=email]:not([readonly])");
if (address instanceof HTMLInputElement) {
  const carried = new URLSearchParams(location.hash.slice(1)).get("email");
  if (
    carried &&
    /\/auth\/(?:login|signup|passkey-signup|code|password-reset)$/.test(location.pathname)
  ) {
    address.value = carried;
    history.replaceState(null, "", location.pathname + location.search);
  }
  for (const link of document.querySelectorAll("a")) {
    if (link.matches("[data-carries-address]")) {
      link.addEventListener("click", () => {
        link.hash = address.value.includes("@")
          ? `${new URLSearchParams({ email: address.value })}`
          : "";
      });
    }
  }
}

"use strict";

function speak(language) {
  document.documentElement.lang = language;
  for (const button of document.querySelectorAll("nav button")) {
    button.setAttribute("aria-pressed", button.value === language);
  }
}

// A campaign's case stays unparsed text until it is wanted.
function build(details) {
  const held = details?.querySelector(":scope > noscript");
  if (held) held.outerHTML = held.textContent;
}

function reveal(hash) {
  const id = hash.slice(1);
  build(document.getElementById(id.split("-")[0]));
  const target = document.getElementById(id);
  for (let node = target; node; node = node.parentElement) {
    if (node.tagName === "DETAILS") node.open = true;
  }
  return target;
}

function follow() {
  const target = reveal(location.hash);
  document.querySelector(".found")?.classList.remove("found");
  target?.classList.add("found");
  target?.scrollIntoView();
}

addEventListener("click", (event) => {
  const button = event.target.closest("nav button");
  const link = event.target.closest("a");
  if (button) speak(button.value);
  if (link) reveal(link.hash);
});
addEventListener("toggle", (event) => build(event.target), true);
addEventListener("hashchange", follow);

let openedForPrint = [];
addEventListener("beforeprint", () => {
  document.querySelectorAll("details.case").forEach(build);
  openedForPrint = [...document.querySelectorAll("details.printed:not([open])")];
  for (const details of openedForPrint) details.open = true;
});
addEventListener("afterprint", () => {
  for (const details of openedForPrint) details.open = false;
});

const wanted = new URLSearchParams(location.search).get("lang") ?? navigator.language;
speak(wanted.startsWith("ja") ? "ja" : "en");
if (location.hash) follow();

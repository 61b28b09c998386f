"use strict";

// A link to a station opens the fold that hides it.
function reveal(id) {
  const target = document.getElementById(id);
  if (!target) return;
  const fold = target.closest("details");
  if (fold) fold.open = true;
  target.scrollIntoView();
}
addEventListener("hashchange", () => reveal(location.hash.slice(1)));

// Folded results are printed too, and folded again afterwards.
addEventListener("beforeprint", () => {
  const folds = document.querySelectorAll("details.printed:not([open])");
  for (const fold of folds) fold.open = true;
  addEventListener("afterprint", () => folds.forEach((fold) => (fold.open = false)), { once: true });
});

// A legend's boxes turn the lines of its section on and off.
for (const legend of document.querySelectorAll(".legend")) {
  const style = document.head.appendChild(document.createElement("style"));
  legend.onchange = () => {
    style.textContent = [...legend.querySelectorAll("input:not(:checked)")]
      .map(({ value }) => `#${legend.parentNode.id} .figures path:is([stroke="${value}"], [fill="${value}"]) { display: none; }`)
      .join("");
  };
}

// A click on a plot sets it and its neighbour across the page.
addEventListener("click", ({ target }) => target.closest?.(".figures")?.classList.toggle("large"));

// Showing one part of the report at a time. The tabs are links, so without a script every part is on one long page.

function showPart() {
  const target = byId(location.hash.slice(1));
  const shown = target?.closest("main > section") ?? byId("leads");
  for (const part of document.querySelectorAll("main > section")) part.hidden = part !== shown;
  for (const tab of document.querySelectorAll("nav a")) tab.ariaCurrent = tab.hash === `#${shown.id}` ? "page" : null;
  if (target === shown) scrollTo(0, 0);
  else target?.scrollIntoView();
}

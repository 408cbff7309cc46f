// The index: its search.

document.getElementById("find").addEventListener("input", ({ target }) => {
  const words = target.value.toLowerCase().split(/\s+/);
  for (const entry of document.querySelectorAll("article, .event")) {
    entry.hidden = !words.every((word) => entry.textContent.toLowerCase().includes(word));
  }
});

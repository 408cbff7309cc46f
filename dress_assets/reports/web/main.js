// Setting the page going.

addEventListener("hashchange", showPart);
byId("leads").addEventListener("toggle", furnishOpenCards, true);
byId("leads").addEventListener("input", ({ target }) => target.id === "find" && findLeads());

byId("search").addEventListener("input", () => turnTo(0));
byId("view").addEventListener("change", chooseView);
byId("previous").addEventListener("click", () => turnTo(state.page - 1));
byId("next").addEventListener("click", () => turnTo(state.page + 1));
byId("download")?.addEventListener("click", downloadLabels);

addEventListener("beforeprint", () => {
  for (const group of document.querySelectorAll("#explained .box, #changes")) group.open = true;
  drawRows(0, PRINTED_ROWS);
});
addEventListener("afterprint", () => drawRows());
addEventListener("beforeunload", (event) => marksAreSaved || event.preventDefault());

showPart();
drawHead();
drawRows();
queueMicrotask(furnishOpenCards); // after review.js, which follows this file, has added its part

// The table of signals: its columns, and which rows it shows in what order.

const PAGE_ROWS = 25;
const PRINTED_ROWS = Math.min(Math.max(about.signals, 100), 1000);
const OTHER_METHODS = Object.entries(about.methods).filter(([method]) => method !== about.method);

const VIEWS = {
  signals: isSignal,
  new: (row) => isSignal(row) && !row.label,
  known: (row) => row.label === "side_effect",
  removed: (row) => !known(row.rank),
  all: () => true,
  ...Object.fromEntries(OTHER_METHODS.map(([method]) => [`rank_${method}`, (row) => isSignal({ rank: row[`rank_${method}`] })])),
};

const numeric = (key, title, format, direction) => ({
  key,
  title,
  direction,
  kind: "number",
  value: (row) => row[key],
  show: (row) => faintIfHidden(format(row[key])),
});
const ranks = (key, title) => numeric(key, title, asRank, 1);
const amounts = (key, title, format) => numeric(key, title, format, -1);

/** Columns under their group's title. One with a `value` can be sorted, at first in its `direction`. */
const GROUPS = [
  ["", [
    ranks("rank", "Rank"),
    ranks("rank_new", "Rank\nnew"),
    { title: "Code", kind: "code", direction: 1, value: (row) => row.code, show: (row) => row.code },
    { title: "Description", kind: "wide", direction: 1, value: (row) => row.description.toLowerCase(), show: opener },
    { title: "Status", direction: 1, value: statusOf, show: statusBadge },
  ]],
  ["New users", [amounts("after", "After", asCount), amounts("before", "Before", asCount)]],
  ["First-ever records", [
    amounts("observed", "Observed", asCount),
    amounts("expected", "Expected", asDecimal),
    { ...amounts("ratio", "Ratio\n(90% interval)", asDecimal), show: ratioWithInterval },
    numeric("fdr", "FDR", asShare, 1),
  ]],
  ["Rank by other methods", OTHER_METHODS.map(([method, name]) => ranks(`rank_${method}`, name))],
  ...(isExport ? [] : [["", [{ title: "Mark as", kind: "marking", show: markPicker }]]]),
];
const COLUMNS = GROUPS.flatMap(([, columns], group) =>
  columns.map((column, place) => ({ ...column, kind: `${column.kind ?? ""}${group && !place ? " first" : ""}` })),
);

const state = { sortedBy: COLUMNS[0], direction: 1, page: 0, opened: new Set() };

function opener(row) {
  const button = { class: "plain", type: "button", "aria-expanded": state.opened.has(row) };
  const fate = known(row.rank) ? movedDown(row) && "moved down" : `removed: ${row.removed_because}`;
  return html("button", button, html("span", {}, row.description, fate && html("span", { class: "faint" }, ` (${fate})`)));
}

function ratioWithInterval({ ratio, ratio_low: low, ratio_high: high }) {
  if (!known(ratio)) return faintIfHidden(asDecimal(ratio));
  return [asDecimal(ratio), html("span", { class: "faint" }, ` (${asDecimal(low)}–${asDecimal(high)})`)];
}

/** A search looks through every candidate, whichever view is chosen. */
function chosenRows() {
  const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = (row) => words.every((word) => `${row.code} ${row.description}`.toLowerCase().includes(word));
  byId("view").disabled = words.length > 0;
  return rows.filter(words.length ? matches : VIEWS[byId("view").value]).sort(inOrder);
}

/** Missing values come last in both directions. */
function inOrder(first, second) {
  const [a, b] = [first, second].map(state.sortedBy.value);
  if (!known(a, b)) return known(b) - known(a);
  return state.direction * ((a > b) - (a < b));
}

function drawHead() {
  const groups = GROUPS.map(([title, columns]) =>
    html("th", { colspan: columns.length, class: title ? "first" : columns[0].kind }, title),
  );
  const titles = COLUMNS.map((column) => {
    const button = column.value && html("button", { class: "plain", type: "button", click: () => sortBy(column) }, column.title);
    const head = { class: column.kind.replace("code", ""), scope: "col", "data-title": column.title };
    return html("th", head, button || column.title);
  });
  byId("table").tHead.append(html("tr", { class: "groups" }, groups), html("tr", {}, titles));
}

function drawRows(start = state.page * PAGE_ROWS, most = PAGE_ROWS) {
  const chosen = chosenRows();
  const shown = chosen.slice(start, start + most);
  byId("table").tBodies[0].replaceChildren(...shown.flatMap(linesOf));
  byId("position").textContent = shown.length
    ? `Rows ${asCount(start + 1)} to ${asCount(start + shown.length)} of ${asCount(chosen.length)}`
    : "No code matches.";
  byId("previous").disabled = start === 0;
  byId("next").disabled = start + most >= chosen.length;
  COLUMNS.forEach((column, place) => {
    const order = state.direction > 0 ? "ascending" : "descending";
    byId("table").tHead.rows[1].cells[place].ariaSort = column === state.sortedBy ? order : null;
  });
}

function linesOf(row) {
  const isOpen = state.opened.has(row);
  const cells = COLUMNS.map((column) => html("td", { class: column.kind }, column.show(row)));
  const click = (event) => event.target.closest(".marking") || toggle(row, event);
  const line = html("tr", { id: `row-${row.index}`, class: isOpen ? "row open" : "row", click }, cells);
  if (!isOpen) return [line];
  return [line, html("tr", { class: "detail" }, html("td", { colspan: COLUMNS.length }, evidence(row, goTo)))];
}

function turnTo(page) {
  state.page = page;
  drawRows();
}

/** A method's own top is shown in that method's order. */
function chooseView() {
  state.sortedBy = COLUMNS.find(({ key }) => key === byId("view").value) ?? COLUMNS[0];
  state.direction = 1;
  turnTo(0);
}

function sortBy(column) {
  state.direction = column === state.sortedBy ? -state.direction : column.direction;
  state.sortedBy = column;
  turnTo(0);
}

function toggle(row, click) {
  if (!state.opened.delete(row)) state.opened.add(row);
  drawRows();
  const byKeyboard = click.detail === 0;
  if (byKeyboard) focusOn(row);
}

function goTo(row) {
  if (!chosenRows().includes(row)) {
    byId("search").value = "";
    byId("view").value = "all";
  }
  state.opened.add(row);
  turnTo(Math.floor(chosenRows().indexOf(row) / PAGE_ROWS));
  byId(`row-${row.index}`).scrollIntoView();
  focusOn(row);
}

const focusOn = (row) => byId(`row-${row.index}`).querySelector("button").focus({ preventScroll: true });

// Making elements, and numbers for people to read. Text only ever enters the page as a text node.

const byId = (id) => document.getElementById(id);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== undefined) element.setAttribute(name, value);
  }
  element.append(...children.flat(Infinity).filter(Boolean));
  return element;
}

const html = (tag, attributes, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const orMissing = (format) => (value) => (known(value) ? format(value) : isExport ? about.marker : "–");
const fixed = (value, places) =>
  value.toLocaleString("en-GB", { minimumFractionDigits: places, maximumFractionDigits: places }).replace("-", "−");

const asCount = orMissing((value) => fixed(value, 0));
const asDecimal = orMissing((value) => fixed(value, Math.abs(value) >= 100 ? 0 : Math.abs(value) >= 1 ? 1 : 2));
const asScore = orMissing((value) =>
  value.toLocaleString("en-GB", { maximumSignificantDigits: 3 }).replace("-", "−"),
);
const asShare = orMissing((value) => (value < 0.001 ? "<0.1%" : `${fixed(100 * value, value < 0.1 ? 1 : 0)}%`));
const asRank = (rank) => (known(rank) ? fixed(rank, 0) : "–");
const asWords = (name) => name.replace("_", " ");
const counted = (count, noun) => `${asCount(count)} ${noun}${count === 1 ? "" : "s"}`;

const faintIfHidden = (text) => (text === about.marker ? html("span", { class: "faint" }, text) : text);
const numberCell = (text) => html("td", { class: "number" }, faintIfHidden(text));

const statusOf = (row) => (row.label === "side_effect" ? "known" : row.label || "new");
const statusBadge = (row) => html("span", { class: `status ${statusOf(row)}` }, statusOf(row));

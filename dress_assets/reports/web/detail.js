// The evidence for one code, shown under its row.

const MOST_SIBLINGS = 8;

const MEANINGS = {
  ab_ratio_30: "After over before",
  ab_ratio_365: "The same, over a year",
  dop: "On the day, over the year before",
  expect: "Share who also had it before",
  ab_ratio_lev3: "After over before, with siblings",
  ab_ratio_lev2: "The same, for the wider branch",
  ic_delta: "Log₂ of observed over expected",
  zeta_1: "More raised before (1 is yes)",
  zeta_2: "More raised on the day (1 is yes)",
};

/** `goTo` shows another code's evidence. */
function evidence(row, goTo) {
  const opening = [html("p", { class: "why" }, whyItRanks(row)), html("p", { class: "aside" }, labelRemark(row))];
  if (!known(row.detail)) {
    const remark = "Every method ranks it low, so its charts are left out. Its figures are in signals.csv and attributes.csv.";
    return [opening, html("p", { class: "aside" }, remark), siblings(row, goTo)];
  }
  const series = seriesOf(row);
  return [
    opening,
    html(
      "div",
      { class: "panels" },
      figure("chronograph", "Chronograph", chronograph(series), [
        "Episodes with the code. Expected: if it were as common as around the prescriptions of any drug.",
        isExport && ` Observed counts are rounded to the nearest ${about.minCell}.`,
      ]),
      figure("onset", "Days to onset", onsetChart(series), [
        "New users, by their first day with the code.",
        isExport && " Days are pooled: a bar’s height is its count per day.",
      ]),
      html("div", {}, scores(row), otherFigures(row)),
      html("div", {}, attributes(row)),
      html("div", {}, siblings(row, goTo)),
    ),
  ];
}

const figure = (kind, title, chart, caption) =>
  html("figure", { class: kind }, html("h3", {}, title), chart, html("figcaption", {}, caption));

const titledTable = (title, lines) => [
  html("h3", {}, title),
  html("table", {}, lines.map((cells) => html("tr", {}, cells))),
];
const nameCell = (...text) => html("td", { class: "wide" }, text);

/** Whatever else the methods declare. */
const otherFigures = (row) =>
  titledTable(
    "Other figures",
    Object.keys(details.columns)
      .filter((name) => !name.startsWith("score_") && !about.attributes.includes(name))
      .map((name) => [
        nameCell(about.meanings[name].replaceAll("`", "")),
        numberCell(typeof row[name] === "string" ? row[name] : asScore(row[name])),
      ]),
  );

const scores = (row) =>
  titledTable(
    "Scores",
    Object.entries(about.methods).map(([method, name]) => [
      nameCell(name, !known(row[`rank_${method}`]) && html("span", { class: "faint" }, " removed it")),
      numberCell(asScore(row[`score_${method}`])),
    ]),
  );

const attributes = (row) =>
  titledTable(
    "Attributes",
    about.attributes.map((name) => [
      nameCell(MEANINGS[name] ?? about.meanings[name]),
      html("td", { class: "code faint" }, name),
      numberCell(asScore(row[name])),
    ]),
  );

function siblings(row, goTo) {
  const all = siblingsOf(row);
  if (!all.length) return [html("h3", {}, "Sibling codes"), html("p", { class: "aside" }, "None is a candidate.")];
  const heads = ["After", "Before", "Rank"].map((name) => html("th", { class: "number" }, name));
  const lines = all.slice(0, MOST_SIBLINGS).map((other) => [
    html("td", { class: "code" }, other.code),
    nameCell(html("button", { class: "plain link", type: "button", click: () => goTo(other) }, other.description)),
    [asCount(other.after), asCount(other.before), asRank(other.rank)].map(numberCell),
  ]);
  const more = all.length - lines.length;
  return [
    titledTable("Sibling codes", [[html("th", { colspan: 2 }), heads], ...lines]),
    more > 0 && html("p", { class: "aside" }, `And ${asCount(more)} more, which rank lower.`),
  ];
}

// The tab of leads: each lead's picture, which is drawn when its card opens, and the search.

const LEGEND_LINE = 15;
const LONGEST_LEGEND = 38;

/** The drug's rate in each period as bars, and its comparators' as lines. */
function timeToOnset(card) {
  const all = JSON.parse(card.dataset.onset || "[]").map(([kind, name, periods]) => ({
    kind,
    name,
    periods: periods.map(([first, last, cases, rate, expected]) => ({ first, last, cases, rate, expected })),
  }));
  const drug = all.find(({ kind }) => kind === "drug");
  if (!drug?.periods.some(({ rate }) => known(rate))) return null;
  const others = all.filter((series) => series !== drug);
  const legendOf = ({ kind, name, periods }) => {
    const hidden = periods.filter(({ rate }) => !known(rate)).length;
    const mark = hidden === periods.length ? ` ${about.marker}` : hidden ? " [part hidden]" : "";
    return (kind === "class" ? "The rest of its class" : name) + mark;
  };
  const [from, to] = card.dataset.window.split("-").map(Number);
  const daysOf = ({ first, last }) => (last < 0 ? "before" : `${first}–${last}`);
  const slotOf = (period) => drug.periods.findIndex(({ first }) => first === period.first);
  const hint = (name, period) => `${name}, ${daysOf(period)}: ${counted(period.cases, "case")}, a rate of ${asDecimal(period.rate)}`;

  const { x, y, top, tick, bar, draw } = axes({
    width: 520,
    height: 200 + LEGEND_LINE * Math.ceil(others.length / 2),
    top: 28 + LEGEND_LINE * Math.ceil(others.length / 2),
    slots: drug.periods.length,
    highest: Math.max(...all.flatMap(({ periods }) => periods.map(({ rate }) => rate)), ...drug.periods.map((p) => p.expected)),
    title: `Time to onset: ${drug.periods.map((period) => hint(drug.name, period)).join("; ")}`,
    xTitle: "Days from the first prescription. Rates are cases in 10,000 episodes in 30 days.",
  });
  const line = ({ periods }) =>
    periods.map((period, at) => (known(period.rate) ? `${known(periods[at - 1]?.rate ?? null) ? "L" : "M"}${x(slotOf(period) + 0.5)} ${y(period.rate)}` : ""));
  const steps = drug.periods.map(({ expected }, slot) => (known(expected) ? `M${x(slot)} ${y(expected)}H${x(slot + 1)}` : ""));
  const dayZero = x(drug.periods.findIndex(({ first }) => first > 0));

  return draw(
    drug.periods.map((period, slot) => [
      known(period.rate)
        ? bar(slot, slot + 1, period.rate, period.first >= from && period.last <= to ? "bar risk" : "bar", hint(drug.name, period))
        : svg("text", { x: x(slot + 0.5), y: y(0) - 8, "text-anchor": "middle" }, "hidden"),
      tick(slot + 0.5, daysOf(period)),
    ]),
    svg("path", { class: "start", d: `M${dayZero} ${y(0) + 18}V${top}` }),
    svg("path", { class: "without", d: steps.join("") }),
    others.map((series) =>
      svg("g", { class: `series ${series.kind}` },
        svg("path", { d: line(series).join("") }),
        series.periods.map((period) => known(period.rate) && point(series.kind, x(slotOf(period) + 0.5), y(period.rate), hint(series.name, period))),
      ),
    ),
    legend([
      [drug.name, svg("rect", { class: "bar risk", x: 2, y: -9, width: 10, height: 10 })],
      ["Expected without it", svg("path", { class: "without", d: "M-2-4h18" })],
      ...others.map((series) => [legendOf(series), svg("g", { class: `series ${series.kind}` }, svg("path", { d: "M-2-4h18" }), point(series.kind, 7, -4, series.name))]),
    ]),
  );
}

/** Each kind of comparator has a shape as well as a colour, for print and for colour-blind readers. */
function point(kind, x, y, hint) {
  const shapes = { class: "M-3-3h6v6h-6z", treated: "M0-4l4 7h-8z", untreated: "M0 4l4-7h-8z" };
  return svg("path", { class: "point", d: shapes[kind] ?? "M0-4l4 4-4 4-4-4z", transform: `translate(${x} ${y})` }, svg("title", {}, hint));
}

/** In the middle, since two comparators' names differ at their ends. */
const shortened = (name) => (name.length > LONGEST_LEGEND ? `${name.slice(0, 18)}…${name.slice(-18)}` : name);

const legend = (entries) =>
  entries.map(([name, symbol], place) =>
    svg("g", { transform: `translate(${14 + 254 * (place % 2)} ${16 + LEGEND_LINE * Math.floor(place / 2)})` },
      symbol,
      svg("text", { x: 21 }, shortened(name), svg("title", {}, name)),
    ),
  );

/** What is done to a card when it first opens. The review page adds its buttons to this. */
const furnishings = [(card) => filled(card.querySelector(".evidence"), {}, [timeToOnset(card)])];
const furnished = new WeakSet();

function furnishOpenCards() {
  for (const card of document.querySelectorAll(".lead[open]")) {
    if (!furnished.has(card)) furnishings.forEach((furnish) => furnish(card));
    furnished.add(card);
  }
}

function findLeads() {
  const words = byId("find").value.toLowerCase().split(/\s+/).filter(Boolean);
  const textOf = (card) => Array.from(card.querySelectorAll(".what, .facts"), (part) => part.textContent).join(" ").toLowerCase();
  for (const card of document.querySelectorAll(".lead")) card.hidden = !words.every((word) => textOf(card).includes(word));
  for (const group of document.querySelectorAll(".group, .group .box")) {
    group.hidden = !group.querySelector(".lead:not([hidden])");
    if (group.matches(".box")) group.open = words.length > 0;
  }
  byId("none-found").hidden = !words.length || document.querySelector(".lead:not([hidden])") !== null;
}

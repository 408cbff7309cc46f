// The frame of every chart; and one code's charts: the chronograph, and the days to onset.

const CHART = { left: 46, right: 12, bottom: 38 };

/** An empty chart with its grid, and the scales from a slot and a count to pixels. */
function axes({ width, height = 190, top = 28, slots, highest, title, xTitle }) {
  const magnitude = 10 ** Math.floor(Math.log10(Math.max(highest / 4, 1)));
  const step = magnitude * [1, 2, 5, 10].find((factor) => 4 * factor * magnitude >= highest);
  const lines = Math.max(Math.ceil(highest / step), 1);
  const floor = height - CHART.bottom;
  const x = (slot) => CHART.left + (slot / slots) * (width - CHART.left - CHART.right);
  const y = (count) => floor - (count / (lines * step)) * (floor - top);

  const chart = svg(
    "svg",
    { class: "chart", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": title },
    Array.from({ length: lines + 1 }, (_, line) => [
      svg("line", { class: "grid", x1: x(0), x2: x(slots), y1: y(line * step), y2: y(line * step) }),
      svg("text", { x: x(0) - 6, y: y(line * step) + 4, "text-anchor": "end" }, asCount(line * step)),
    ]),
    svg("text", { x: x(slots / 2), y: height - 7, "text-anchor": "middle" }, xTitle),
  );
  return {
    x,
    y,
    top,
    tick: (slot, text) => svg("text", { class: "tick", x: x(slot), y: floor + 15, "text-anchor": "middle" }, text),
    bar(from, to, count, kind, hint) {
      const gap = Math.min(3, (x(to) - x(from)) / 8);
      const box = { x: x(from) + gap, width: x(to) - x(from) - 2 * gap, y: y(count), height: floor - y(count) };
      return svg("rect", { class: kind, ...box }, svg("title", {}, hint));
    },
    draw: (...parts) => filled(chart, {}, parts),
  };
}

function chronograph({ observed, expected }) {
  if (!observed.some((count) => known(count))) return withheld();
  const { x, y, tick, bar, draw } = axes({
    width: 810,
    slots: about.months.length,
    highest: Math.max(...observed, ...expected),
    title: "Observed and expected episodes with the code, by month",
    xTitle: "Months from the prescription (0 is the day itself)",
  });
  const inRiskWindow = (month) => month > 0 && 30 * (month - 1) < about.days;
  const kindOf = (month) => (month === 0 ? "bar day-zero" : inRiskWindow(month) ? "bar risk" : "bar");
  // The day itself is no month, so the line breaks there.
  const onLine = (slot) => about.months[slot] && known(expected[slot]);
  const line = expected.map((count, slot) =>
    onLine(slot) ? `${onLine(slot - 1) ? "L" : "M"}${x(slot + 0.5)} ${y(count)}` : "",
  );

  return draw(
    about.months.map((month, slot) => {
      const hint = `Observed ${asCount(observed[slot])}, expected ${asDecimal(expected[slot])}`;
      return [
        known(observed[slot])
          ? bar(slot, slot + 1, observed[slot], kindOf(month), hint)
          : bar(slot, slot + 1, about.minCell, "unknown", hint),
        tick(slot + 0.5, asCount(month)),
      ];
    }),
    svg("path", { class: "expected", d: line.join("") }),
    expected.map((count, slot) => known(count) && svg("circle", { cx: x(slot + 0.5), cy: y(count), r: 2.4 })),
    chronographKey(x(0)),
  );
}

function chronographKey(left) {
  const swatch = (kind) => svg("rect", { class: kind, y: -9, width: 10, height: 10 });
  const entries = [
    ["Observed", swatch("bar")],
    ["In the risk window", swatch("bar risk")],
    ["Expected", [svg("path", { class: "expected", d: "M-4-4h16" }), svg("circle", { cx: 4, cy: -4, r: 2.4 })]],
    ...(isExport ? [[about.marker, swatch("unknown")]] : []),
  ];
  return entries.map(([text, symbol], place) =>
    svg("g", { transform: `translate(${left + [0, 95, 240, 330][place]} 17)` }, symbol, svg("text", { x: 16 }, text)),
  );
}

/** A null day is pooled with the days after it, up to the next that has a count. */
function onsetChart({ onset }) {
  const lastDays = onset.flatMap((count, day) => (known(count) ? [day + 1] : []));
  if (!lastDays.length) return withheld();
  const pools = lastDays.map((to, pool) => ({ from: lastDays[pool - 1] ?? 0, to, count: onset[to - 1] }));
  const perDay = ({ from, to, count }) => count / (to - from);
  const { x, y, tick, bar, draw } = axes({
    width: 390,
    slots: onset.length,
    highest: Math.max(...pools.map(perDay)),
    title: "New users by their first day with the code",
    xTitle: "Days from the first prescription",
  });
  const daysOf = ({ from, to }) => (to - from > 1 ? `${from + 1}–${to}` : `${to}`);
  const every = pools.length <= 10 ? 1 : 5 * Math.ceil(pools.length / 40);

  return draw(
    pools.map((pool, place) => [
      bar(pool.from, pool.to, perDay(pool), "bar risk", `Day ${daysOf(pool)}: ${asCount(pool.count)}`),
      isExport &&
        svg("text", { x: x((pool.from + pool.to) / 2), y: y(perDay(pool)) - 4, "text-anchor": "middle" }, asCount(pool.count)),
      (place === 0 || (place + 1) % every === 0) && tick((pool.from + pool.to) / 2, daysOf(pool)),
    ]),
  );
}

const withheld = () => html("p", { class: "withheld" }, `${about.marker} The counts are too small to plot.`);

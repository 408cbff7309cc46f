// The embedded data of the codes, unpacked. The scripts in this folder are joined into one, in the order of page.py.

const findings = JSON.parse(document.getElementById("findings").textContent);
const { about, evidence: details } = findings;
const isExport = about.minCell !== null;
const isReview = document.getElementById("decide") !== null;

function fill(objects, columns) {
  for (const [name, column] of Object.entries(columns)) {
    const values = column.picks?.map((pick) => column.values[pick]) ?? column;
    objects.forEach((object, place) => (object[name] = values[place]));
  }
}

/** One object per candidate, in the order of the ranking. Only those with a `detail` have their evidence here. */
const rows = findings.columns.code.map((_, index) => ({ index }));
fill(rows, findings.columns);
fill(details.rows.map((index, detail) => Object.assign(rows[index], { detail })), details.columns);

/** A code's counts by month and by day, with null for those that are hidden. */
function seriesOf(row) {
  const blanks = (length) => Array(length).fill(isExport ? null : 0);
  const unpack = (name, unit = 1) => details[name][row.detail].flatMap((n) => (n < 0 ? blanks(-n) : n / unit));
  return { observed: unpack("observed"), expected: unpack("expectedHundredths", 100), onset: unpack("onset") };
}

const known = (...values) => values.every((value) => value !== null && value !== undefined);
const isSignal = (row) => known(row.rank) && row.rank <= about.signals;
const movedDown = (row) => about.method === "dress_plus" && row.moved_down_because;
const siblingsOf = (row) => rows.filter((other) => other.level3 === row.level3 && other !== row);

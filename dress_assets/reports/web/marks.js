// Labelling a code. The review page saves a mark at once; a plain report makes a label file to download.

const MARKS = { "": "–", side_effect: "side effect", indication: "indication", noise: "noise", none: "no label" };
const LONGEST_TERM = 200;

const marks = new Map();
let marksAreSaved = true;

function markPicker(row) {
  const options = Object.entries(MARKS).map(([value, text]) => html("option", { value }, text));
  const picker = html("select", { "aria-label": `Mark ${row.code}`, change: record }, options);
  picker.value = marks.get(row) ?? "";
  picker.classList.toggle("marked", marks.has(row));
  return picker;

  function record() {
    if (isReview) return picker.value && saveLabel(picker.value, row.description, row.code);
    if (picker.value) marks.set(row, picker.value);
    else marks.delete(row);
    marksAreSaved = marks.size === 0;
    picker.classList.toggle("marked", marks.has(row));
    byId("download").disabled = marks.size === 0;
    byId("mark-note").textContent = marks.size ? `${counted(marks.size, "row")} marked` : "";
  }
}

/** The user's rows in their order, with marked codes relabelled in place; then the newly marked codes. */
function labelRows() {
  const labels = new Map([...marks].map(([row, label]) => [row.code, label]));
  const listed = new Set(about.labelRows.map(([, , code]) => code));
  return [
    ...about.labelRows.map(([label, term, code]) => [labels.get(code) ?? label, term, code]),
    ...[...marks]
      .filter(([row]) => !listed.has(row.code))
      .map(([row, label]) => [label, row.description.slice(0, LONGEST_TERM), row.code]),
  ];
}

function csvCell(text) {
  const line = text.replace(/[\s\p{Cc}]+/gu, " ").trim();
  const guarded = /^[=+\-@]/.test(line) ? `'${line}` : line;
  return /[",;]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

function downloadLabels() {
  const lines = [["label", "term", "code"], ...labelRows()].map((cells) => `${cells.map(csvCell).join(",")}\n`);
  const href = URL.createObjectURL(new Blob(lines, { type: "text/csv" }));
  html("a", { href, download: `${about.slug}.csv` }).click();
  marksAreSaved = true;
  byId("mark-note").textContent = `Save it in the study as labels/${about.slug}.csv, then run DRESS again.`;
}

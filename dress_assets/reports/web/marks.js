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

const NO_LABEL_FILE = { lines: ["label,term,code\n"], delimiter: ",", roles: ["label", "term", "code"], coded: [] };

/** The user's file as they wrote it, with marked codes relabelled in place; then the newly marked codes. */
function labelFile({ lines: written, delimiter, roles, coded }) {
  const lines = [...written];
  const end = lines.join("").match(/\r\n?|\n/)?.[0] ?? "\n";
  const quoted = (cell) => (/[",;\r\n]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell);
  const asLine = (cells) => cells.map(quoted).join(delimiter) + end;
  if (!/[\r\n]$/.test(lines.at(-1))) lines[lines.length - 1] += end;
  for (const [{ code, description }, label] of marks) {
    const rows = coded.filter((row) => row.code === code);
    for (const { cells, line, length } of rows) {
      lines.fill("", line, line + length);
      lines[line] = asLine(cells.map((cell, place) => (roles[place] === "label" ? label : cell)));
    }
    const cells = { label, term: description.slice(0, LONGEST_TERM), code };
    if (!rows.some((row) => row.isWhole)) lines.push(asLine(roles.map((role) => asText(cells[role] ?? ""))));
  }
  return lines.join("");
}

/** On one line, and no formula. */
const asText = (text) => text.replace(/[\s\p{Cc}]+/gu, " ").trim().replace(/^[=+\-@]/, "'$&");

function downloadLabels() {
  const sheet = { ...NO_LABEL_FILE, ...about.labelSheet };
  const [name, text] = [`${about.slug}.csv`, labelFile(sheet)];
  const mark = /[^\0-\x7f]/.test(text) ? "\ufeff" : ""; // by which a spreadsheet knows UTF-8
  html("a", { href: URL.createObjectURL(new Blob([mark, text], { type: "text/csv" })), download: name }).click();
  marksAreSaved = true;
  const away = sheet.name && sheet.name !== name ? `, move ${sheet.name} away` : "";
  byId("mark-note").textContent = `Save it in the study as labels/${name}${away}, then run DRESS again.`;
}

// The buttons of `dress review`. Each saves at once, through the server that sent this page.

const TOKEN = new URLSearchParams(location.search).get("token");
const keyOf = (card) => `${about.slug} ${card.dataset.code} ${card.dataset.window}`;
const allCards = () => [...document.querySelectorAll(".lead")];

function tell(text, kind = "", ...buttons) {
  byId("message").className = kind;
  const close = html("button", { type: "button", click: () => byId("message").replaceChildren() }, "Close");
  byId("message").replaceChildren(html("span", {}, text), ...buttons, close);
}

/** The server's answer, or null once the reader has been told why there is none. */
async function ask(action, request) {
  const options = request && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(request) };
  try {
    const answer = await (await fetch(`${action}?token=${TOKEN}`, options)).json();
    if (!answer.error) return answer;
    tell(answer.error, "failed");
  } catch {
    tell("The server did not answer, so this may not have been saved. Start `dress review` again, and open its new address.", "failed");
  }
  return null;
}

furnishings.push((card) => {
  const controls = byId("decide").content.cloneNode(true);
  const note = controls.querySelector("textarea");
  note.value = sessionStorage.getItem(keyOf(card)) ?? "";
  note.addEventListener("input", () => sessionStorage.setItem(keyOf(card), note.value));
  if (!["dismissed", "watch", "confirmed"].includes(card.dataset.status)) controls.querySelector("[data-decide=new]").remove();
  if (!["code", "branch"].includes(card.dataset.kind)) controls.querySelector(".relabel").remove();
  card.querySelector(".evidence > div").append(controls);
});

/** Cards stay open or shut, and the search stays. A card whose status has changed takes its new section's look. */
function showLeads(markup) {
  const stateOf = (card) => `${keyOf(card)} ${card.dataset.status}`;
  const wasOpen = new Map(allCards().map((card) => [stateOf(card), card.open]));
  const titleOf = (box) => box.querySelector("b").textContent;
  const openBoxes = new Set(Array.from(document.querySelectorAll("#leads .box[open]"), titleOf));
  const search = byId("find").value;
  byId("leads").innerHTML = shownMarkup = markup; // escaped by the server's templates, as the page itself is
  byId("find").value = search;
  findLeads();
  for (const card of allCards()) card.open = wasOpen.get(stateOf(card)) ?? card.open;
  for (const box of document.querySelectorAll("#leads .box")) box.open = search !== "" || openBoxes.has(titleOf(box));
  furnishOpenCards();
}
let shownMarkup = null;

async function decide(card, status) {
  const { code, status: before } = card.dataset;
  const note = card.querySelector(".facts .note")?.textContent ?? "";
  const neighbour = card.nextElementSibling ?? card.previousElementSibling;
  const next = neighbour?.matches(".lead") && keyOf(neighbour);
  const answer = await ask("decisions", { code, status, note: card.querySelector("textarea").value });
  if (!answer) return;
  sessionStorage.removeItem(keyOf(card));
  showLeads(answer.leads);
  const back = { code, status: ["dismissed", "watch", "confirmed"].includes(before) ? before : "new", note };
  tell(answer.message, "", html("button", { type: "button", click: () => undo(back) }, "Undo"));
  (allCards().find((other) => keyOf(other) === next)?.querySelector("summary") ?? byId("answer")).focus({ preventScroll: true });
}

async function undo(decision) {
  const answer = await ask("decisions", decision);
  if (!answer) return;
  showLeads(answer.leads);
  tell(answer.message);
}

let runsAsked = 0;

/** Labels change the ranking, so the drug is run again. The page is loaded afresh after the last of several edits. */
async function runAgain(action, request) {
  tell(action === "labels" ? "Saving the label, and ranking again…" : "Running…", "busy");
  runsAsked += 1;
  const answer = await ask(action, request);
  runsAsked -= 1;
  if (!answer) return;
  sessionStorage.setItem("message", `${sessionStorage.getItem("message") ?? ""} ${answer.message}`.trim());
  if (!runsAsked) location.reload();
}

const saveLabel = (label, term, code) => runAgain("labels", { label, term: term.slice(0, LONGEST_TERM), code });

document.addEventListener("click", ({ target }) => {
  const { decide: status, label, term, code, rerun } = target.closest("button")?.dataset ?? {};
  const card = target.closest(".lead");
  if (status) decide(card, status);
  else if (label && card) saveLabel(label, card.querySelector(".what b").textContent, card.dataset.code);
  else if (label) saveLabel(label, term, code);
  else if (rerun !== undefined) runAgain("run", {});
});

byId("add-label").addEventListener("submit", (event) => {
  event.preventDefault();
  const { label, term, code } = Object.fromEntries(new FormData(event.target));
  saveLabel(label, term, code);
});

// Another tab, an editor or `dress mark` may have decided meanwhile.
document.addEventListener("visibilitychange", async () => {
  const before = shownMarkup;
  const answer = !document.hidden && !runsAsked && (await ask("leads"));
  if (answer && before === shownMarkup && answer.leads !== shownMarkup) showLeads(answer.leads);
});

if (sessionStorage.getItem("message")) tell(sessionStorage.getItem("message"));
sessionStorage.removeItem("message");

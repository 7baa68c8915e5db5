// The runs folder, as a list that can be searched.

import { ask, fileAddress, pageAddress, poll } from "./api.js";
import { announce, button, card, count, el, fill, note, stateBadge, table, when } from "./dom.js";
import { keepingFocus, latestOnly } from "./input.js";

const REFRESH_MS = 2000;
const TYPING_PAUSE_MS = 150;
const HEADERS = ["Tag", "Name", "Customer and project", "Kind", "Verdict", "Body", ">Noise", ">Last change", ">"];

const question = { search: "", shows_archived: false }; // it outlasts a visit to a run

export async function showRuns(page) {
  let found = await ask("runs", question);
  const body = el("div");
  const archivedLabel = el("span");
  const update = async () => {
    const asked = JSON.stringify(question);
    const answer = await ask("runs", question);
    if (asked !== JSON.stringify(question) || JSON.stringify(answer) === JSON.stringify(found)) return;
    found = answer;
    keepingFocus(body, draw);
  };
  const updateSoon = latestOnly(update, TYPING_PAUSE_MS);
  const search = el("input", {
    type: "search",
    value: question.search,
    size: 36,
    placeholder: "Tag, service, customer or project",
    "aria-label": "Find a run",
    oninput: () => ((question.search = search.value), updateSoon()),
  });
  const showsArchived = el("input", {
    type: "checkbox",
    checked: question.shows_archived,
    onchange: () => ((question.shows_archived = showsArchived.checked), update()),
  });
  const archive = async (entry, is_archived) => {
    await ask("archive", { run: entry.run, is_archived });
    const restore = { label: "Restore", run: () => archive(entry, false) };
    if (is_archived) announce("quiet", `${entry.title} is archived. Its folder stays where it is.`, restore);
    await update();
  };
  function draw() {
    const { runs, unlisted, archived } = found;
    const empty = question.search || archived ? "No run matches." : "There are no runs yet. Size a valve, and it is listed here.";
    const rows = runs.map((entry) => row(entry, archive));
    fill(archivedLabel, `Show archived (${archived})`);
    fill(
      body,
      runs.length ? table(HEADERS, rows, { class: "runs" }) : note(empty),
      unlisted > 0 && note(`${count(unlisted, "older run")} can be found by a search.`),
    );
  }
  draw();
  const controls = el("div", { class: "spread" }, el("label", { class: "inline" }, showsArchived, archivedLabel), search);
  fill(
    page,
    el("h2", {}, "Runs"),
    note(`Each is an ordinary folder in ${found.folder}, which the command line can use too. A search also looks inside lists.`),
    card(["Stored runs", controls], body),
  );
  const refresh = async () => {
    if (!page.hidden && found.runs.some((run) => run.tone === "busy")) await update();
    return !page.hidden;
  };
  await poll(body, refresh, REFRESH_MS);
}

function row(entry, archive) {
  const { run, title, tag, service, kind, opens, is_archived } = entry;
  const link =
    opens === "report"
      ? { href: fileAddress("view", `${run}/report.html`), target: "_blank", rel: "noopener" }
      : { href: pageAddress(opens, run), id: `run-${run}` };
  const action = is_archived ? "Unarchive" : "Archive";
  return [
    el("b", {}, tag),
    [el("a", link, (title === tag && service) || title), el("br"), el("small", {}, run)],
    [entry.customer, entry.project].filter(Boolean).join(", "),
    kind,
    stateBadge(entry.state, entry.tone),
    entry.body,
    entry.noise,
    when(1000 * entry.time),
    !entry.is_in_a_list &&
      button(action, () => archive(entry, !is_archived), { class: "plain", "aria-label": `${action} ${title}` }),
  ];
}

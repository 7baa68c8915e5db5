// A list of valves: the progress of its batch, its documents, and its corrections.

import { ask, fileAddress, go, pageAddress, pdfAddress, poll } from "./api.js";
import { button, card, count, el, fill, notice, stateBadge, table, waiting } from "./dom.js";
import { keepingFocus } from "./input.js";
import { matchColumns, tableChooser, uploadView } from "./list-upload.js";
import { warnings } from "./progress.js";
import { editedLine, rowEditor } from "./row-editor.js";

const REFRESH_MS = 1000;
const UNFINISHED = ["queued", "running", "not run", "cancelled", "killed"];

const pages = {}; // the page of each list that was shown

export async function showList(page, run, baseForm) {
  if (!run) return fill(page, uploadView(baseForm));
  await followList(fill(page, el("div", { class: "stack" })).firstChild, run);
}

async function followList(node, run) {
  let [drawn, isBusy] = ["", true];
  const [head, editor, body] = [el("div", { class: "stack" }, waiting("Opening the list…")), el("div"), el("div")];
  const chooser = tableChooser("Revised file…", node, run);
  const follow = async () => (await update()) && poll(node, update, REFRESH_MS);
  const correct = async (corrections) => {
    await ask("correct", { run, corrections });
    follow().catch(fail);
  };
  const actions = {
    async edit(valve) {
      const rows = await ask("rows", { run, line: valve.line });
      fill(editor, rowEditor(run, valve, rows, correct, () => fill(editor)));
      editor.querySelector("input").focus();
    },
    async leaveOut(valve) {
      const { rows } = await ask("rows", { run, line: valve.line });
      const label = `${valve.name} (row ${valve.line})`;
      await correct(Object.fromEntries(rows.map(({ key }) => [key, { is_left_out: true, label }])));
    },
    putBack: (label, keys) => correct(Object.fromEntries(keys.map((key) => [key, { label }]))),
  };

  async function update() {
    const list = await ask("list", { run, page: pages[run] ?? 0 });
    isBusy = Boolean(list.job?.is_under_way || list.counts.running || list.counts.queued);
    const shown = JSON.stringify([{ ...list, job: list.job?.remarks }, isBusy]);
    if (shown === drawn) return isBusy;
    const unfinished = !drawn && list.valves.find((valve) => valve.line === editedLine(run));
    drawn = shown;
    const page = pages[run] ?? 0;
    const turn = (step) => ((pages[run] = page + step), update());
    const title = ["Valves", list.pages > 1 && pager(page, list.pages, turn)];
    const offered = list.is_of_the_page && !isBusy && actions;
    keepingFocus(node, () => {
      fill(head, heading(list, run, isBusy, chooser), leftOut(list.left_out, offered));
      fill(body, list.valves.length > 0 && card(title, valveTable(list.valves, offered)));
    });
    if (unfinished) await actions.edit(unfinished);
    return isBusy;
  }

  function fail(error) {
    fill(head, notice("bad", el("p", {}, error.message)), el("a", { href: "#list" }, "Start another list"));
  }

  fill(node, head, editor, body);
  await follow().catch(fail);
}

function heading({ title, counts, job, files, failure, remark, is_of_the_page }, run, isBusy, chooser) {
  const total = Object.values(counts).reduce((sum, number) => sum + number, 0);
  const left = UNFINISHED.reduce((sum, state) => sum + (counts[state] ?? 0), 0);
  const again = () => go(pageAddress("list", run));
  const tally = Object.entries(counts)
    .map(([state, number]) => `${number.toLocaleString("en")} ${state}`)
    .join(", ");
  const download = (name) =>
    name.endsWith(".pdf")
      ? el("a", { class: "button", href: pdfAddress(run, name), title: "For the customer" }, name)
      : el("a", { class: "button", href: fileAddress("download", `${run}/${name}`) }, name);
  const rematch = async () => {
    const { upload, name } = await ask("reopen-table", { run });
    await matchColumns(upload, name, run);
  };
  const documents = [
    !isBusy && [files.map(download), el("a", { class: "button", href: fileAddress("zip", run) }, "Download all as ZIP")],
    el("a", { href: "#list" }, "Start another list"),
  ];
  const changes = [
    job?.is_under_way && button("Cancel the rest", () => ask("cancel", { run }).then(again), { id: "cancel-list" }),
    is_of_the_page &&
      !isBusy && [
        (left > 0 || !total) && button("Size the rest", () => ask("resume", { run }).then(again), { class: "primary" }),
        chooser,
        button("Match the columns again", rematch),
      ],
  ];
  const state = total
    ? `${total - left} of ${count(total, "valve")} finished: ${tally}.`
    : isBusy
      ? "Reading the table…"
      : "No valve was run.";
  return [
    el("div", { class: "spread" }, el("h2", {}, title), el("div", { class: "spread" }, documents)),
    el("progress", { max: total || 1, value: total || !isBusy ? total - left : null, "aria-label": "Valves finished" }),
    el("div", { class: "spread" }, el("p", { role: "status" }, state), el("div", { class: "spread" }, changes)),
    job?.is_under_way && warnings(job),
    remark && notice("warning", el("p", {}, remark)),
    (failure || job?.message) && notice("bad", el("p", {}, failure || job.message)),
  ];
}

function leftOut(valves, actions) {
  return Object.entries(valves).map(([label, keys]) =>
    notice(
      "quiet",
      el("p", {}, `${label} is left out.`),
      actions && button("Put it back", () => actions.putBack(label, keys), { "aria-label": `Put back ${label}` }),
    ),
  );
}

function pager(page, pages, turn) {
  const step = (label, by) =>
    button(label, () => turn(by), { id: `page-${label}`, disabled: page + by < 0 || page + by >= pages });
  return el("div", { class: "spread" }, step("Previous", -1), `Page ${page + 1} of ${pages}`, step("Next", 1));
}

function valveTable(valves, actions) {
  const action = (label, act, valve) =>
    button(label, () => act(valve), { class: "plain", "aria-label": `${label} ${valve.name}` });
  const row = (valve, index) => [
    [
      valve.run ? el("a", { href: pageAddress("valve", valve.run), id: `valve-${index}` }, valve.name) : valve.name,
      valve.service && [el("br"), el("small", {}, valve.service)],
    ],
    stateBadge(valve.verdict, valve.tone),
    valve.body,
    valve.class,
    valve.stages,
    valve.cv,
    valve.noise,
    el("small", { class: "remarks" }, valve.message, " ", valve.warning),
    actions && [action("Edit", actions.edit, valve), action("Leave out", actions.leaveOut, valve)],
  ];
  const headers = ["Valve", "Verdict", "Body", ">Class", ">Stages", ">Cv", ">Noise", "Remarks", ">"];
  return table(headers, valves.map(row), { class: "valves" });
}

// The rows of one valve of a list, to correct. What is typed is kept as a draft until it is sized.

import { button, card, el, note, table } from "./dom.js";
import { draft, keepDraft } from "./drafts.js";

const draftId = (run) => `rows:${run}`;

/** The line of the valve whose correction was left unfinished, if there is one. */
export const editedLine = (run) => draft(draftId(run))?.line;

/** `correct` is given the changed cells, by row. */
export function rowEditor(run, valve, { headers, rows }, correct, close) {
  const typed = draft(draftId(run))?.typed ?? {};
  const keep = (line) => keepDraft(draftId(run), valve.name, Object.keys(typed).length ? { line, typed } : null);
  const cell = (row, header, index) => {
    const [now, written] = [row.cells[index] ?? "", row.written[index] ?? ""];
    const input = el("input", {
      value: typed[row.key]?.[index] ?? now,
      "aria-label": `${header}, row ${row.line}`,
      title: `The file has: ${written || "nothing"}`,
      spellcheck: "false",
      oninput: () => {
        typed[row.key] = { ...typed[row.key], [index]: input.value };
        input.classList.toggle("edited", input.value !== written);
        keep(valve.line);
      },
    });
    input.classList.toggle("edited", input.value !== written);
    return input;
  };
  const lines = headers.flatMap((header, index) => {
    const label = header || `Column ${index + 1}, which has no header`;
    return header || rows.some((row) => row.cells[index]) ? [[label, ...rows.map((row) => cell(row, label, index))]] : [];
  });
  const save = async (event) => {
    event.preventDefault();
    await correct(Object.fromEntries(rows.map(({ key }) => [key, { cells: typed[key] ?? {}, label: valve.name }])));
    for (const { key } of rows) delete typed[key];
    keep(null);
    close();
  };
  const actions = el(
    "div",
    { class: "spread" },
    button("Close", () => (keep(null), close())),
    el("button", { type: "submit", class: "primary" }, "Size it again"),
  );
  const content = card(
    [`Correct ${valve.name}`, actions],
    valve.message && el("p", { class: "remarks" }, valve.message),
    table(["Column", ...rows.map((row) => `Row ${row.line}`)], lines),
    note("Your file is not changed. The list keeps the corrections, and sizes only this valve again."),
  );
  return el("form", { class: "row-editor", "aria-label": `Correct ${valve.name}`, onsubmit: save }, content);
}

// Where a list starts: a table is dropped, and its columns are matched. The matching is kept as a draft.

import { ask, go, upload } from "./api.js";
import { columnsView } from "./columns.js";
import { button, el, fill, note } from "./dom.js";
import { draft, keepDraft } from "./drafts.js";
import { acceptChoice, acceptDrops } from "./input.js";

const MATCHING = "list"; // the draft's id

/** Go to the matching of an uploaded table. It starts from that of `run`, or of the last list of the same name. */
export async function matchColumns(uploaded, fileName, run) {
  const title = fileName.replace(/\.[^.]*$/, "");
  const earlier = await ask("list-choices", { run, title });
  const unfinished = !run && draft(MATCHING);
  const { sheet = null, columns = {} } = unfinished || earlier || {};
  const usesBase = Boolean(unfinished?.usesBase);
  keepDraft(MATCHING, title, { upload: uploaded, fileName, title, sheet, columns, earlier, usesBase });
  go("#list");
}

/** A button that chooses a table, which may also be dropped on `zone`. */
export function tableChooser(label, zone, run) {
  const input = el("input", { type: "file", id: "table-file", hidden: true });
  const open = async (file) => matchColumns((await upload("table", file)).upload, file.name, run);
  acceptChoice(input, open);
  acceptDrops(zone, open);
  return [button(label, () => input.click()), input];
}

export function uploadView(baseForm) {
  const node = el("div", { class: "stack" });
  const matching = draft(MATCHING);
  const zone = el(
    "div",
    { class: matching ? "drop small" : "drop" },
    el("p", {}, "Drop an instrument index here, as xlsx or CSV"),
    tableChooser("Choose a file…", node),
  );
  const about = note(
    "Give each valve a row, or a row for each of its duties. Usual headers, such as Tag, Fluid, P1 [barg] and Max flow, are matched for you.",
  );
  const keep = (value) => keepDraft(MATCHING, matching.title, value);
  const heading = el("div", {}, el("h2", {}, "List of valves"), about);
  return fill(node, heading, zone, matching && columnsView(matching, keep, baseForm));
}

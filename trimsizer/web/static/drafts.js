// What was typed and not yet run. The server keeps it, so it outlasts the tab and the server itself.

import { ask } from "./api.js";
import { announce } from "./dom.js";

const RETRY_MS = 2000;
const writer = crypto.randomUUID();
const unsent = new Set(); // the ids of drafts whose latest version the server lacks
let drafts = {};
let seen = {}; // the time of each draft when this tab read it
let isSending = false;

export async function loadDrafts() {
  drafts = await ask("drafts");
  seen = Object.fromEntries(Object.values(drafts).map(({ id, time }) => [id, time]));
  addEventListener("pagehide", () => {
    for (const id of unsent) navigator.sendBeacon("api/keep-draft", JSON.stringify(question(id)));
  });
}

export const draft = (id) => structuredClone(drafts[id]?.value ?? null);

/** The latest first. */
export const allDrafts = () =>
  Object.values(drafts)
    .filter((each) => each.value)
    .sort((one, other) => other.time - one.time);

export function keepDraft(id, title, value) {
  if (JSON.stringify(value) === JSON.stringify(draft(id))) return;
  const time = Math.max(Date.now(), (drafts[id]?.time ?? 0) + 1);
  drafts[id] = { id, title, value: structuredClone(value), writer, time };
  unsent.add(id);
  send();
}

export const dropDraft = (id) => keepDraft(id, "", null);

const question = (id) => ({ draft: drafts[id], seen: seen[id] ?? null });

async function send() {
  if (isSending) return;
  isSending = true;
  try {
    while (unsent.size) {
      const [id] = unsent;
      const sent = drafts[id];
      await ask("keep-draft", question(id));
      if (drafts[id] === sent) unsent.delete(id);
    }
  } catch (error) {
    if (!document.body.classList.contains("offline")) announce("bad", `What you type is not kept. ${error.message}`);
    setTimeout(send, RETRY_MS);
  }
  isSending = false;
}

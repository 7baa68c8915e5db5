// Talking to the server. Addresses are relative, so each one carries the token.

import { byId } from "./dom.js";

const POLL_MS = 400;
const NO_SERVER = "The server does not answer.";

export class Refusal extends Error {
  constructor(message, faults = []) {
    super(message);
    this.faults = faults;
  }
}

async function post(address, body) {
  const response = await fetch(address, { method: "POST", body }).catch(() => null);
  // A server that was started again on the same port does not know this page's token.
  const isAnswer = response?.headers.get("content-type")?.includes("json");
  const isOffline = !response || (!isAnswer && response.status < 500);
  document.body.classList.toggle("offline", isOffline);
  if (!isAnswer) throw new Refusal(isOffline ? NO_SERVER : await response.text());
  const answer = await response.json();
  if (!response.ok) throw new Refusal(answer.message, answer.faults);
  return answer;
}

export const ask = (question, values = {}) => post(`api/${question}`, JSON.stringify(values));
export const upload = (kind, file) => post(`upload/${kind}?name=${encodeURIComponent(file.name)}`, file);
export const units = () => byId("units").value;

const escaped = (name) => name.split("/").map(encodeURIComponent).join("/");
export const fileAddress = (route, name) => `${route}/${escaped(name)}`;
export const pdfAddress = (run, name) => fileAddress(`pdf/${units()}`, `${run}/${name}`);
export const pageAddress = (page, name) => `#${page}/${escaped(name)}`;

/** Call `step` again and again while it returns true and `node` is still part of the page. */
export async function poll(node, step, pause = POLL_MS) {
  do await new Promise((resolve) => setTimeout(resolve, pause));
  while (node.isConnected && (await step()));
}

/** Go to a page, or draw it afresh if it is the present one. */
export function go(address) {
  if (location.hash === address) dispatchEvent(new HashChangeEvent("hashchange"));
  else location.hash = address;
}

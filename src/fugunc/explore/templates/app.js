"use strict";
// Sends each change to fugunc, and fits what comes back into the page. It computes and words nothing.

const token = new URLSearchParams(location.search).get("token");
const { draft, uploadBytes } = document.body.dataset;
const PAUSE = { text: 80, range: 80 }; // ms without a further change, before one is sent
const LOST = "fugunc no longer answers. What this page shows may be out of date; run fugunc explore again.";
const waiting = new Map(); // control: its timer
const unsent = new Map(); // control: how many of its changes have no reply yet
let version = Number(document.body.dataset.version);
let revision = Number(document.body.dataset.revision); // of the form that this page shows
let catchingUp = false;
let queue = Promise.resolve();
let lost = false;

function say(text, busy = false) {
  Object.assign(document.getElementById("alert"), { textContent: text, className: busy ? "busy" : "" });
}

function markChanging() {
  document.body.classList.toggle("changing", lost || waiting.size + unsent.size > 0);
}

async function ask(path, query = {}, options = {}) {
  const reply = await fetch(`${path}?${new URLSearchParams({ ...query, token })}`, options).catch(() => {
    throw new Error(LOST);
  });
  if (!reply.ok) throw new Error(await reply.text());
  return reply;
}

// Changes only what differs, so that the focus, the typing and the open sections stay.
function fit(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  const reveal = fresh.hasAttribute("data-reveal") && !old.hasAttribute("data-reveal");
  const held = (name) => name === "aria-busy" || (name === "open" && !reveal);
  for (const { name } of [...old.attributes]) if (!fresh.hasAttribute(name) && !held(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value && !held(name)) old.setAttribute(name, value);
  }
  const { value, checked } = fresh;
  const chosen = old.value;
  fitChildren(old, fresh);
  const inUse = waiting.has(old) || unsent.has(old);
  const typedIn = old.type === "text" && old === document.activeElement && !catchingUp;
  if (old.type === "checkbox" && !inUse) old.checked = checked;
  else if (old.tagName === "SELECT") old.value = old.dataset.action && !inUse ? value : chosen;
  else if (old.type in PAUSE && !inUse && !typedIn && !old.dataset.sentBy && old.value !== value) old.value = value;
}

function fitChildren(old, fresh) {
  const children = [...fresh.childNodes];
  const ids = new Set(children.map((child) => child.id));
  for (const child of [...old.childNodes]) if (child.id && !ids.has(child.id)) child.remove();
  let here = old.firstChild;
  for (const child of children) {
    const same = (node) => node.nodeName === child.nodeName && node.id === child.id && node.type === child.type;
    let match = here;
    while (child.id && match && !same(match)) match = match.nextSibling;
    if (match && same(match)) {
      while (here !== match) [here] = [here.nextSibling, here.remove()];
      here = match.nextSibling;
      fit(match, child);
    } else old.insertBefore(child, here);
  }
  while (here) [here] = [here.nextSibling, here.remove()];
}

function show(reply) {
  if (reply.go) return location.assign(reply.go);
  for (const part of ["form", "rate", "saved", "answer"]) {
    if (!(part in reply) || (part === "answer" && reply.version < version)) continue;
    const template = document.createElement("template");
    template.innerHTML = reply[part];
    fitChildren(document.getElementById(part), template.content);
  }
  version = Math.max(version, reply.version);
  if ("form" in reply) revision = reply.revision;
  else if (reply.revision > revision && !unsent.size) catchUp();
}

// With the form as fugunc has it: after a change in another tab, or one that was refused.
function catchUp() {
  send(document.body, () => ask(`${draft}/edit`, {}, { method: "POST", body: JSON.stringify({ action: "look" }) }));
}

// One after another, so that changes arrive in the order in which they were made.
function send(control, request, outdates = true) {
  if (outdates) unsent.set(control, (unsent.get(control) ?? 0) + 1);
  markChanging();
  const settle = () => (unsent.get(control) > 1 ? unsent.set(control, unsent.get(control) - 1) : unsent.delete(control));
  queue = queue.then(async () => {
    try {
      const reply = await (await request()).json();
      settle();
      catchingUp = control === document.body;
      if (!catchingUp) say(reply.remark ?? "", true);
      show(reply);
    } catch (error) {
      settle();
      say(error.message);
      if (draft && control !== document.body) catchUp();
    }
    markChanging();
  });
  return queue;
}

function edit(control) {
  clearTimeout(waiting.get(control));
  waiting.delete(control);
  const { action, key, field } = control.dataset;
  const holder = control.dataset.valueFrom ? document.getElementById(control.dataset.valueFrom) : control;
  const value = control.type === "checkbox" ? (control.checked ? "on" : "") : holder.value;
  if (holder !== control) (value.trim() ? control : holder).focus(); // an empty reason is refused
  // A button that goes once it is pressed hands the focus on.
  if (control.dataset.then) document.getElementById(control.dataset.then).focus();
  const body = JSON.stringify({ action, table: control.dataset.in ?? control.dataset.table, key, field, value });
  const outdates = !control.closest("#answer") || Boolean(control.closest(".doubt"));
  send(control, () => ask(`${draft}/edit`, {}, { method: "POST", body }), outdates);
}

async function upload(control) {
  const [file] = control.files;
  const { table = "", name, keyFrom } = control.dataset;
  const key = keyFrom ? document.getElementById(keyFrom).value : (control.dataset.key ?? "");
  if (!file) return;
  if (file.size > uploadBytes) say(`${file.name} is above the limit of ${uploadBytes / 2 ** 20} MiB; use fugunc run for it.`);
  else {
    say(`Reading ${file.name} …`, true);
    const path = draft ? `${draft}/upload` : "/open";
    await send(control, () => ask(path, { name: name || file.name, table, key }, { method: "PUT", body: file }));
  }
  control.value = "";
  if (keyFrom) reveal(document.getElementById(`spread-${key}`));
  if (table === "cases") showColumns();
}

function showColumns() {
  const heading = document.getElementById("columns");
  heading?.focus();
  heading?.scrollIntoView({ block: "start" });
}

function reveal(section) {
  for (let each = section; each; each = each.parentElement.closest("details")) each.open = true;
  section.querySelector("summary").focus();
  section.scrollIntoView({ block: "center" });
}

function showDoubt(card) {
  for (let each = card.closest("details"); each; each = each.parentElement.closest("details")) each.open = true;
  card.querySelector("input, button").focus();
  card.scrollIntoView({ block: "center" });
}

async function download(link) {
  link.setAttribute("aria-busy", "true");
  say("Writing the file …", true);
  try {
    for (const control of [...waiting.keys()]) edit(control);
    await queue;
    const reply = await ask(link.pathname);
    const name = decodeURIComponent(reply.headers.get("Content-Disposition").split("''")[1]);
    const href = URL.createObjectURL(await reply.blob());
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
    say("");
  } catch (error) {
    say(error.message);
  }
  link.removeAttribute("aria-busy");
}

document.addEventListener("input", ({ target }) => {
  if (!target.dataset.action || !(target.type in PAUSE)) return;
  clearTimeout(waiting.get(target));
  waiting.set(target, setTimeout(() => edit(target), PAUSE[target.type]));
  markChanging();
});

document.addEventListener("change", ({ target }) => {
  if (target.type === "file") upload(target);
  else if (target.dataset.action && (waiting.has(target) || !(target.type in PAUSE))) edit(target);
});

document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing || !event.target.dataset.sentBy) return;
  event.preventDefault();
  edit(document.getElementById(event.target.dataset.sentBy));
});

document.addEventListener("click", (event) => {
  const control = event.target.closest("button, a[download], a[data-leads-to]");
  if (event.target.id === "alert" && !lost) say("");
  if (!control) return;
  event.preventDefault();
  if (control.getAttribute("aria-disabled") === "true") return;
  if (control.dataset.new) {
    say("Opening …", true);
    send(control, () => ask(`/new/${control.dataset.new}`, {}, { method: "POST" }));
  } else if (control.dataset.action) edit(control);
  else if (control.dataset.leadsTo) showDoubt(document.getElementById(control.dataset.leadsTo));
  else download(control);
});

async function listen() {
  for (;;) {
    try {
      // A hidden tab does not listen, as a browser keeps only a few requests open to one address.
      if (document.hidden) await new Promise((resume) => document.addEventListener("visibilitychange", resume, { once: true }));
      show(await (await ask(`${draft}/news`, { since: version })).json());
      if (lost) say("");
      lost = false;
    } catch {
      await new Promise((resume) => setTimeout(resume, 1000)); // or the page is only being left
      lost = true;
      say(LOST);
    }
    markChanging();
  }
}

// On Back, a browser brings the page back as it was left, or puts old entries into a new one.
addEventListener("pageshow", ({ persisted }) => {
  if (!draft) say("");
  else if (persisted || performance.getEntriesByType("navigation")[0].type === "back_forward") setTimeout(catchUp);
});

if (draft) addEventListener("DOMContentLoaded", listen);

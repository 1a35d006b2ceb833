// Sends the form, and puts the server's fragments in place. All text and markup come from the server's templates.
"use strict";

const form = document.getElementById("ask");
const byId = (id) => document.getElementById(id);
const latest = new Map();  // By element, what aborts the request that is to fill it.
const PAUSE_MS = 250;

function showParts() {
  for (const part of form.querySelectorAll("[data-when]")) {
    const [name, values] = part.dataset.when.split("=");
    part.hidden = part.disabled = !values.split("|").includes(form.elements[name].value);
  }
}

// Fill an element from the server. Returns false if a later request took its place, and throws the server's message.
async function fill(element, url, body) {
  latest.get(element)?.abort();
  const request = new AbortController();
  latest.set(element, request);
  let response, text;
  try {
    response = await fetch(url, { method: "POST", body, signal: request.signal });
    text = await response.text();
  } catch {
    if (request.signal.aborted) return false;
    throw new Error("The server did not answer, or a file has changed since you chose it. Choose any file again, and check that rics serve is running.");
  }
  if (!response.ok) throw new Error(response.headers.get("Content-Type") === "application/json" ? JSON.parse(text).error : text);
  element.innerHTML = text;
  return true;
}

async function fillOrComplain(element, url, body) {
  try {
    await fill(element, url, body);
  } catch (error) {
    element.replaceChildren(Object.assign(document.createElement("p"), { className: "note", textContent: error.message }));
  }
}

const timers = new Map();

function checkSoon(part) {
  clearTimeout(timers.get(part));
  const check = () => fillOrComplain(byId(part.dataset.into), part.dataset.check, new FormData(form));
  timers.set(part, setTimeout(check, PAUSE_MS));
}

let running = null;

// Run a search, with its progress and a way to stop it.
async function search(element, url, body) {
  const job = `/jobs/${crypto.getRandomValues(new Uint32Array(2)).join("-")}`;
  const [working, problem] = [byId("working"), byId("problem")];
  const [status, stop] = [working.querySelector("span"), working.querySelector("button")];
  running = job;
  [working.hidden, problem.hidden, status.textContent] = [false, true, "Working"];
  element.setAttribute("aria-busy", true);
  stop.onclick = () => fetch(job, { method: "DELETE" });
  const watch = setInterval(async () => {
    const { progress } = await fetch(job).then((response) => response.json()).catch(() => ({}));
    if (progress && running === job) status.textContent = progress;
  }, 2 * PAUSE_MS);
  const handOver = setTimeout(() => running === job && stop.focus({ preventScroll: true }), 4 * PAUSE_MS);
  try {
    return await fill(element, `${url}?job=${job.slice(6)}`, body);
  } catch (error) {
    [problem.textContent, problem.hidden] = [error.message, false];
    problem.focus();
    return false;
  } finally {
    clearInterval(watch);
    clearTimeout(handOver);
    if (running === job) [working.hidden, running] = [true, null];
    if (!running) document.querySelectorAll("[aria-busy]").forEach((busy) => busy.removeAttribute("aria-busy"));
  }
}

async function ask(event) {
  event.preventDefault();
  const button = event.submitter;
  if (button?.name === "chosen_size") {
    [form.elements.limit.value, form.elements.size.value] = ["size", button.value];
    showParts();
  }
  latest.get(byId("curve"))?.abort();
  if (await search(byId("answer"), form.getAttribute("action"), new FormData(form, button))) {
    const refined = button?.id !== "find" && byId("changes");
    (refined || byId("answer").querySelector("h2")).focus();
  }
}

function changed({ target }) {
  showParts();
  if (target.closest("[data-no-check]")) return;
  const parts = target.closest("[data-recheck]") ? form.querySelectorAll("fieldset[data-check]") : [target.closest("[data-check]")];
  for (const part of parts) if (part) checkSoon(part);
}

async function clicked({ target }) {
  const { search: url, into, copy } = target.dataset;
  if (url && (await search(byId(into), url))) byId(into).focus();
  if (copy) {
    byId(copy).select();
    // The clipboard is there only on this machine or under HTTPS. Elsewhere, the selected text can be copied by hand.
    await navigator.clipboard?.writeText(byId(copy).value).then(() => (target.textContent = "Copied"));
  }
}

if (form) {
  showParts();
  form.addEventListener("input", changed);
  form.addEventListener("submit", ask);
  byId("answer").addEventListener("click", clicked);
  byId("answer").addEventListener("submit", (event) => {
    event.preventDefault();
    fillOrComplain(byId(event.target.dataset.into), event.target.action, new FormData(event.target));
  });
}

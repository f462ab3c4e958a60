"use strict";
// The driver's marks, kept on the phone, and the report. app/records/papers/report_code.py reads its code.
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const one = (selector, within = document) => within.querySelector(selector);
const { date, day, who } = document.body.dataset;
const drops = all(".drop"), form = one("form"), key = "kunang " + date;
const WORDS = { d: "Done", s: "In part", f: "Not delivered" };
let marks = {}, editing = null;

// A mark is known by its drop's code, so a newer page of the day finds those that still hold.
// Where a viewer allows no storage, the address keeps them over a reload.
function load() {
  for (const read of [() => decodeURIComponent(location.hash.slice(1)), () => localStorage.getItem(key)]) {
    try {
      for (const [code, mark] of Object.entries(JSON.parse(read()))) {
        if (!marks[code] || marks[code].at < mark.at) marks[code] = mark;
      }
    } catch (error) { /* nothing is kept there */ }
  }
}

function put(drop, mark) {
  load();
  const at = Math.max(Math.floor(Date.now() / 1000), ...Object.values(marks).map(each => each.at + 1));
  marks[drop.dataset.code] = { cash: "0", reason: "", quantities: [], ...mark, at };
  try {
    localStorage.setItem(key, JSON.stringify(marks));
  } catch (error) {
    one("#unsaved").hidden = false;
    location.replace("#" + encodeURIComponent(JSON.stringify(marks)));
  }
  edit(null);
}

const markOf = drop => marks[drop.dataset.code] || { said: "o", at: 0 };

const spaced = amount => String(amount).replace(/^\d+/, whole => whole.replace(/\B(?=(\d{3})+$)/g, "\u00a0"));

function words(drop) {
  const mark = markOf(drop), due = Number(drop.dataset.due), cash = Number(mark.cash);
  const amounts = mark.said === "s" ? all("li", drop).map((li, at) => mark.quantities[at] + " of " + li.dataset.most) : [];
  const taken = cash !== due ? "cash " + spaced(mark.cash) + " of " + spaced(drop.dataset.due) : cash ? "cash " + spaced(mark.cash) : "";
  return [WORDS[mark.said], ...amounts, mark.reason, taken].filter(Boolean).join(", ");
}

const isPlain = drop => markOf(drop).said === "d" && Number(markOf(drop).cash) === Number(drop.dataset.due);

function show() {
  for (const drop of drops) {
    const isOpen = markOf(drop).said === "o";
    one(".ask", drop).hidden = !isOpen || drop === editing;
    one(".answer", drop).hidden = isOpen;
    one(".said", drop).textContent = isOpen ? "" : words(drop);
    one(".said", drop).classList.toggle("troubled", !isPlain(drop));
  }
  for (const stop of all(".stop")) {
    const own = all(".drop", stop);
    stop.classList.toggle("delivered", own.every(isPlain));
    stop.classList.toggle("troubled", own.some(drop => markOf(drop).said !== "o" && !isPlain(drop)));
  }
  const text = report(), open = drops.filter(drop => markOf(drop).said === "o").length;
  one("#open").textContent = open ? "Not marked yet: " + open + " of " + drops.length + "." : "All are marked.";
  one("textarea").value = text;
  one("#whatsapp").href = "https://wa.me/?text=" + encodeURIComponent(new TextDecoder().decode(new TextEncoder().encode(text)));
  one("#copy").textContent = "Copy";
}

function edit(drop) {
  editing = drop;
  form.hidden = !drop;
  if (drop) {
    form.reset();
    one("#amounts").replaceChildren(...all("li", drop).map(li => {
      const label = document.createElement("label"), input = document.createElement("input");
      Object.assign(input, { value: li.dataset.most, inputMode: "decimal" });
      label.append("How many of: " + li.textContent, input);
      return label;
    }));
    drop.append(form);
    fit();
    form.scrollIntoView({ block: "nearest" });
  }
  show();
}

function fit() {
  one("#amounts").hidden = form.said.value !== "s";
  form.cash.value = form.said.value === "f" || !Number(editing.dataset.due) ? "0" : "";
  one(".fault").textContent = "";
}

// 1.250 is a thousand times more in some countries than in others, so it is refused where it could be either.
function amount(input, most) {
  const text = input.value.replace(/\s/g, "").replace(",", ".");
  const isUnclear = /^[1-9]\d{0,2}\.\d{3}$/.test(text) && text !== most && !(Number(most) < 1000);
  if (isUnclear || !/^\d{1,15}(\.\d{1,9})?$/.test(text) && text !== most) {
    throw new Error(text ? "Write " + input.value + " as a plain number, with no thousands marks." : "Fill in every amount.");
  }
  if (Number(text) > Number(most)) throw new Error(text + " is more than the " + most + " on this page.");
  return text;
}

function save(event) {
  event.preventDefault();
  try {
    const said = form.said.value, most = all("li", editing).map(li => li.dataset.most);
    const quantities = said === "s" ? all("#amounts input").map((input, at) => amount(input, most[at])) : [];
    if (said === "s" && quantities.every((each, at) => Number(each) === Number(most[at]))) {
      throw new Error("That is all of it. Lower an amount.");
    }
    put(editing, { said, quantities, cash: amount(form.cash), reason: tidy(form.reason.value) });
  } catch (error) {
    one(".fault").textContent = error.message;
  }
}

const tidy = text => text.replace(/[\s\x00-\x1f]+/g, " ").trim();

function report() {
  const counted = said => drops.filter(drop => markOf(drop).said === said).length;
  const cash = drops.reduce((sum, drop) => sum + Number(markOf(drop).cash || 0), 0);
  const records = drops.map(drop => {
    const { said, cash, reason = "", quantities = [] } = markOf(drop);
    const first = drop.dataset.code + said + (Number(cash) ? cash : "");
    return reason || quantities.length ? [first, reason, ...quantities] : [first];
  });
  const made = Math.max(0, ...drops.map(drop => markOf(drop).at));
  const content = [[date, made, tidy(who)], ...records].map(fields => fields.join("\x1f")).join("\x1e");
  return [
    "Kunang report: " + who + ", " + day,
    counted("d") + " of " + drops.length + " done" + (counted("o") ? ", " + counted("o") + " not marked" : "") +
      (cash ? ", cash " + spaced(Number(cash.toFixed(3))) : ""),
    ...drops.filter(x => markOf(x).said !== "o" && !isPlain(x)).map(x => x.dataset.name + ": " + words(x)),
    "KUNANG-1 " + base32(withChecksum(new TextEncoder().encode(content))).match(/.{1,24}/g).join(" ") + " END-9",
  ].join("\n");
}

function withChecksum(bytes) {  // CRC-32
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc >>> 1 ^ (crc & 1 ? 0xEDB88320 : 0);
  }
  return [...[24, 16, 8, 0].map(shift => ~crc >>> shift & 255), ...bytes];
}

function base32(bytes) {
  const bits = bytes.map(byte => byte.toString(2).padStart(8, "0")).join("");
  return bits.match(/.{1,5}/g).map(five => "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567"[parseInt(five.padEnd(5, "0"), 2)]).join("");
}

for (const drop of drops) {
  one(".done", drop).onclick = () => put(drop, { said: "d", cash: drop.dataset.due });
  one(".problem", drop).onclick = () => edit(drop);
  one(".undo", drop).onclick = () => put(drop, { said: "o" });
}
form.said.onchange = fit;
form.onsubmit = save;
one("#cancel").onclick = () => edit(null);
one("#copy").onclick = () => {  // a file is not given the newer clipboard API on every phone
  one("textarea").select();
  one("#copy").textContent = document.execCommand("copy") ? "Copied" : "Hold the text to copy it";
};
one("#static").hidden = true;
one("#report").hidden = false;
load();
show();

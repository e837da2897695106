"use strict";
// A sentence is drawn only when it comes near the screen, so a book opens as fast as a story.
const $ = (selector) => document.querySelector(selector);
const text = $("#text"), detail = $("#detail"), tip = $("#tip");
const glossary = new Map(Object.entries(JSON.parse(tip.dataset.glossary)));
const LAYERS = { events: "Verbs", mentions: "Names", entities: "Entities", senses: "Senses", chunks: "Chunks" };
const SENTENCES_AT_ONCE = 25, ROWS_AT_ONCE = 60, LONGEST_CELL = 90;
const VALUE = /^(DATE|TIME|MONEY|PERCENT|QUANTITY|CARDINAL|ORDINAL)$/;
const HINT = "Choose a verb to see its frame, or a name to light its chain.";
const layers = new Set(["events", "mentions"]);
const sentences = [], blocks = new Map(), events = [], near = new Set();
let chosen = {}, matches = [], sorting = null;

function make(tag, content = "", attributes = {}) {
  const element = document.createElement(tag);
  element.append(...[content].flat());
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

function button(label, action) {
  const element = make("button", label, { type: "button" });
  element.onclick = action;
  return element;
}

const counted = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;
const defined = (name) => (glossary.get(name) ? `${name}: ${glossary.get(name)}` : name);
const marks = (sentence, layer) => (sentence[layer] ??= JSON.parse(sentence.element.dataset[layer] ?? "[]"));

// A proper name is the same in every text. "The firm" is only its own chain.
function chainOf(sentence, [start, , name, chain]) {
  return /^\p{Lu}./u.test(name) && !/^(The|An?) \p{Ll}/u.test(name) ? name : `${sentence.text} ${chain ?? start}`;
}

// An entity that is mentioned once is in no chain.
function names(sentence) {
  if (!sentence.names) {
    const mentions = marks(sentence, "mentions"), ends = new Set(mentions.map((one) => one[1]));
    const lone = marks(sentence, "entities").filter((one) => !ends.has(one[1]) && !VALUE.test(one[2]));
    sentence.names = [...mentions, ...lone.map(([start, end]) => [start, end, words(sentence, start, end)])];
  }
  return sentence.names;
}

// Offsets count code points, as Python's do.
function words(sentence, start, end) {
  sentence.characters ??= Array.from(sentence.element.textContent);
  return sentence.characters.slice(Math.max(start - sentence.start, 0), end - sentence.start).join("");
}

function readSentences() {
  let number = 0, block;
  const elements = [...text.children];
  text.replaceChildren();
  for (const element of elements) {
    if (!block || blocks.get(block).length >= SENTENCES_AT_ONCE) blocks.set(block = make("section"), []);
    block.append(element);
    if (element.tagName === "H2") { number++; continue; }
    const sentence = { element, text: number, start: +element.dataset.start };
    sentence.events = marks(sentence, "events").map(
      ([start, end, roleset, roles, status, source, date, amount, confidence]) =>
        ({ sentence, start, end, roleset, roles, status, source, date, amount, confidence }));
    for (const event of sentence.events) events.push(event);
    sentences.push(sentence);
    blocks.get(block).push(sentence);
  }
  for (const one of blocks.keys()) text.append(one);
  text.classList.add("ready");
}

// The text

function draw(sentence) {
  if (sentence.pieces) return light(sentence);
  const own = (layer) => (layers.has(layer) ? marks(sentence, layer) : []);
  const verbs = own("events").map((event) => [event.start, event.end, event]);
  const mentions = layers.has("mentions") ? names(sentence) : [];
  const [entities, senses, chunks] = ["entities", "senses", "chunks"].map(own);
  const frames = sentence.events.flatMap((event) => [[event.start, event.end], ...event.roles]);
  words(sentence, 0, 0);
  const last = sentence.start + sentence.characters.length;
  const bounds = [frames, names(sentence), entities, senses, chunks].flat().flatMap((one) => one.slice(0, 2));
  const cuts = [...new Set([sentence.start, last, ...bounds])]
    .filter((cut) => cut >= sentence.start && cut <= last).sort((a, b) => a - b);
  sentence.pieces = cuts.slice(1).map((end, i) => {
    const start = cuts[i], element = make("span", words(sentence, start, end));
    const smallest = (all) => all.filter((one) => one[0] <= start && end <= one[1])
      .sort((a, b) => a[1] - a[0] - (b[1] - b[0]))[0];
    const [verb, mention, entity, sense, chunk] = [verbs, mentions, entities, senses, chunks].map(smallest);
    const target = verb ?? mention;
    if (target) {
      element.className = verb ? "verb" : "name";
      element.setAttribute("role", "button");
      element.onclick = () => choose(verb ? { event: verb[2] } : { chain: chainOf(sentence, mention), name: mention[2], sentence });
    }
    if (sense) element.classList.add("sense");
    if (target?.[0] === start || sense?.[0] === start) element.tabIndex = 0;
    if (chunk?.[0] === start) element.dataset.opens = chunk[2];
    const closes = (entity?.[1] === end ? ` ${entity[2]}` : "") + (chunk?.[1] === end ? "]" : "");
    if (closes) element.dataset.closes = closes;
    const notes = [verb && defined(verb[2].roleset), !verb && mention?.[2], sense && defined(sense[2])];
    if (notes.some(Boolean)) element.dataset.note = notes.filter(Boolean).join("\n");
    return { start, end, element };
  });
  sentence.element.replaceChildren(...sentence.pieces.map((piece) => piece.element));
  light(sentence);
}

function light(sentence) {
  const { event, chain } = chosen;
  const lit = event?.sentence === sentence ? [[event.start, event.end, "V"], ...event.roles]
    : chain ? names(sentence).filter((one) => chainOf(sentence, one) === chain).map(([a, b]) => [a, b, "chain"]) : [];
  for (const { start, end, element } of sentence.pieces) {
    const found = lit.find((one) => one[0] <= start && end <= one[1]);
    if (found) element.dataset.lit = found[2]; else delete element.dataset.lit;
  }
}

function choose(choice) {
  const before = chosen.event?.sentence ?? chosen.sentence, now = choice.event?.sentence ?? choice.sentence;
  const keepsDetail = choice.chain && choice.chain === chosen.chain;
  chosen = choice;
  before?.element.classList.remove("current");
  now?.element.classList.add("current");
  for (const sentence of new Set([...near, before, now])) if (sentence) draw(sentence);
  if (!keepsDetail) detail.replaceChildren(...(choice.event ? frameOf(choice.event) : choice.chain ? chainDetail(choice) : [HINT]));
}

function goTo(sentence) {
  // The blocks around it have their true heights only once they have been shown.
  const scroll = () => sentence.element.scrollIntoView({ block: "center" });
  scroll();
  requestAnimationFrame(() => requestAnimationFrame(scroll));
}

function frameOf(event) {
  const list = make("dl");
  for (const [, , role, name] of event.roles) {
    const meaning = glossary.get(`${event.roleset} ${role}`);
    list.append(make("dt", [meaning ? `${meaning} ` : "", make("small", role)], { "data-lit": role }), make("dd", name));
  }
  for (const name of ["source", "date", "amount"]) if (event[name]) list.append(make("dt", name), make("dd", event[name]));
  const notes = [glossary.get(event.roleset), event.status, event.confidence != null && `confidence ${event.confidence.toFixed(2)}`];
  return [make("strong", event.roleset), " ", make("small", notes.filter(Boolean).join(" · ")), list];
}

function chainDetail({ chain, name }) {
  const places = sentences.flatMap((sentence) =>
    names(sentence).filter((one) => chainOf(sentence, one) === chain).map(() => sentence));
  const distinct = [...new Set(places)];
  const step = (by) => () => {
    const sentence = distinct.at((distinct.indexOf(chosen.sentence) + by) % distinct.length);
    choose({ chain, name, sentence });
    goTo(sentence);
  };
  const actions = [button("Previous", step(-1)), button("Next", step(1))];
  if (name) actions.push(button("Its events", () => { $("#search").value = name; filter(); }));
  return [make("strong", name || "Unnamed"), " ", make("small", counted(places.length, "mention")), make("div", actions)];
}

function showNote(element) {
  $("[aria-describedby=tip]")?.removeAttribute("aria-describedby");
  tip.hidden = !element?.dataset.note;
  if (tip.hidden) return;
  element.setAttribute("aria-describedby", "tip");
  tip.textContent = element.dataset.note;
  tip.style.left = 0;
  const box = element.getBoundingClientRect(), { offsetWidth: width, offsetHeight: height } = tip;
  tip.style.left = `${Math.max(4, Math.min(box.left, innerWidth - width - 4))}px`;
  tip.style.top = `${box.bottom + height + 8 > innerHeight ? box.top - height - 4 : box.bottom + 4}px`;
}

// The table

const inRoles = (test) => (event) => event.roles.filter((one) => test(one[2])).map((one) => one[3]).join(", ");
const COLUMNS = {
  Who: inRoles((role) => role === "ARG0"),
  Verb: (event) => event.roleset.replace(/\.\w+$/, "").replaceAll("_", " "),
  What: inRoles((role) => role === "ARG1"),
  More: inRoles((role) => /^ARG[2-5]|^ARGM-LOC/.test(role)),
  When: (event) => event.date ?? inRoles((role) => role === "ARGM-TMP")(event),
  Status: (event) => event.status ?? "",
};

function filter() {
  const terms = $("#search").value.toLowerCase().split(/\s+/).filter(Boolean), status = $("#status").value;
  const searched = (event) => (event.searched ??= [
    event.roleset, words(event.sentence, event.start, event.end), event.source, event.date, ...event.roles.map((one) => one[3]),
  ].join(" ").toLowerCase());
  matches = events.filter((event) => (!status || event.status === status) && terms.every((term) => searched(event).includes(term)));
  if (sorting) {
    const { compare } = new Intl.Collator("en", { numeric: true });
    matches = matches.map((event) => [COLUMNS[sorting.column](event), event])
      .sort(([a], [b]) => !a - !b || sorting.sign * compare(a, b)).map((pair) => pair[1]);
  }
  $("#count").value = counted(matches.length, "event");
  $("tbody").replaceChildren();
  $("#rows").scrollTop = 0;
  addRows();
}

function addRows() {
  const body = $("tbody"), first = body.rows.length;
  for (const event of matches.slice(first, first + ROWS_AT_ONCE)) {
    const row = make("tr", Object.entries(COLUMNS).map(([column, read]) => {
      const cell = read(event), short = cell.length > LONGEST_CELL ? `${cell.slice(0, LONGEST_CELL)}…` : cell;
      return make("td", column === "Verb" ? make("button", cell, { type: "button", "data-note": defined(event.roleset) }) : short);
    }));
    row.onclick = () => {
      $("tr.current")?.classList.remove("current");
      row.classList.add("current");
      choose({ event });
      goTo(event.sentence);
    };
    body.append(row);
  }
  $("#more").hidden = body.rows.length === matches.length;
  return body.rows[first];
}

function sortBy(column, heading) {
  sorting = sorting?.column !== column ? { column, sign: 1 } : sorting.sign > 0 ? { column, sign: -1 } : null;
  $("[aria-sort]")?.removeAttribute("aria-sort");
  if (sorting) heading.setAttribute("aria-sort", sorting.sign > 0 ? "ascending" : "descending");
  filter();
}

function addControls() {
  const has = (layer) => text.querySelector(`[data-${layer}]`);
  for (const [layer, label] of Object.entries(LAYERS)) {
    if (!has(layer) && !(layer === "mentions" && has("entities"))) continue;
    // Without verbs, there would be nothing to see at first.
    if (!events.length) layers.add(layer);
    const box = make("input", "", { type: "checkbox" });
    box.checked = layers.has(layer);
    box.onchange = () => {
      if (box.checked) layers.add(layer); else layers.delete(layer);
      for (const sentence of sentences) sentence.pieces = null;
      near.forEach(draw);
    };
    $("#layers").append(make("label", [box, ` ${label}`]));
  }
  const statuses = new Set(events.map((event) => event.status).filter(Boolean));
  $("#status").append(...[...statuses].sort().map((status) => make("option", status)));
  $("#status").hidden = !statuses.size;
  if (!statuses.size) delete COLUMNS.Status;
  for (const column of Object.keys(COLUMNS)) {
    const heading = make("th", button(column, () => sortBy(column, heading)), { scope: "col" });
    $("thead tr").append(heading);
  }
  $("#search").oninput = $("#status").onchange = filter;
  $("#more").onclick = () => addRows().querySelector("button").focus();
  $("#skip").onclick = () => $("#search").focus();
  for (const kind of ["mouseover", "focusin"]) document.addEventListener(kind, ({ target }) => showNote(target));
  text.onscroll = () => showNote(text.contains(document.activeElement) && !tip.hidden ? $("[aria-describedby=tip]:focus") : null);
  document.onkeydown = (press) => {
    if (press.key === "Escape") {
      if (tip.hidden) choose({});
      showNote(null);
    } else if (press.key === "/" && press.target !== $("#search")) {
      press.preventDefault();
      $("#search").focus();
    } else if ((press.key === "Enter" || press.key === " ") && press.target.matches("span[role=button]")) {
      press.preventDefault();
      press.target.click();
    }
  };
}

readSentences();
addControls();
filter();
choose({});
const watcher = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) {
    for (const sentence of blocks.get(target)) {
      if (isIntersecting) { near.add(sentence); draw(sentence); } else near.delete(sentence);
    }
  }
}, { root: text, rootMargin: "600px" });
for (const block of blocks.keys()) watcher.observe(block);

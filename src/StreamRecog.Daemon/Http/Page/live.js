// Ids and everything else from the daemon reach the page only as text nodes, never as markup.

const pollMilliseconds = 1000;
const mostStreams = 50;
const mostEvents = 15;
const byId = id => document.getElementById(id);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat().filter(child => child != null));
  return node;
}

const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) => fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const badge = kind => html("span", { class: "badge", "data-kind": kind }, kind);

// Changes only what differs, so that a selection or a tooltip outlives the next answer.
function patch(parent, wanted) {
  wanted.forEach((node, index) => {
    const present = parent.childNodes[index];
    if (!present) parent.append(node);
    else if (present.isEqualNode(node)) return;
    else if (present.cloneNode().isEqualNode(node.cloneNode())) patch(present, [...node.childNodes]);
    else present.replaceWith(node);
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
}

const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 }).format;
const bits = count => {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, count)) / 3));
  return `${Number((count / 1000 ** power).toPrecision(3))} ${["", "k", "M", "G", "T"][power]}bit`;
};
const percent = share => `${Number((100 * share).toPrecision(3))}%`;
const fieldWords = name => name.replace(/[A-Z]/g, letter => ` ${letter.toLowerCase()}`);
const typeWords = type => type === "reed-solomon" ? "Reed-Solomon code" : type.replace(/^./, first => first.toUpperCase()).replaceAll("-", " ");
const eventKind = event => event.type.replace(/^streamrecog\./, "");

function valueWords(value) {
  if (value === null) return "none";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (Array.isArray(value)) return value.join(", ").length > 48 ? `${value.length} entries` : value.map(valueWords).join(", ");
  if (typeof value === "object") return value.type ? typeWords(value.type) : valueWords(JSON.stringify(value));
  return String(value).length > 48 ? `${String(value).slice(0, 47)}…` : String(value);
}

// No list of types: a stage that is new to this page is drawn from its fields like any other.
function stageBox({ type, ...fields }) {
  const kind = /interleaver$/.test(type) ? "interleaver" : /code$|^reed-solomon$/.test(type) ? "code" : "other";
  const rows = Object.entries(fields).flatMap(([name, value]) => [html("dt", {}, fieldWords(name)), html("dd", {}, valueWords(value))]);
  return html("div", { class: "stage", "data-kind": kind }, html("b", {}, typeWords(type)), html("dl", {}, rows));
}

function chainDiagram({ segment, state }) {
  const withoutChain = { searching: "searching for a chain", idle: "no input", forwarding: "forwarded unread" }[state];
  const stages = segment?.chain.map(stageBox) ?? [html("div", { class: "unknown" }, withoutChain ?? state)];
  const boxes =
    [html("div", { class: "end" }, "payload"), ...stages, html("div", { class: "end" }, segment?.inverted ? "inverted channel" : "channel")];
  return html("ol", { class: "chain", "aria-label": "The chain in transmit order" }, boxes.map(box => html("li", {}, box)));
}

function facts({ segment, ber, timeToLockSeconds, counters }) {
  const decoded = words => counters.decodedBits > 0 ? words : null;
  const entries = [
    ["error rate", ber == null ? null : percent(ber)],
    ["period ζ", segment?.period],
    ["offset φ", segment?.offset],
    ["false alarm", segment && html("span", {}, "10", html("sup", {}, `−${Math.round(-segment.log10FalseAlarm)}`))],
    ["time to lock", segment && timeToLockSeconds != null ? `${timeToLockSeconds.toFixed(1)} s` : null],
    ["read", bits(counters.inputBits)],
    ["gaps", compact(counters.gaps)],
    ["dropped chunks", compact(counters.droppedChunks)],
    ["decoded", decoded(bits(counters.decodedBits))],
    ["corrected words", decoded(compact(counters.correctedWords))],
    ["failed words", decoded(compact(counters.failedWords))],
  ];
  return html("dl", { class: "facts" }, entries.map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value ?? "–"))));
}

// The runs of samples in which the stream was locked, as [seconds ago, error rate].
function lockedRuns({ ber, history }) {
  const samples = [...history.ber, ber];
  const runs = [[]];
  samples.forEach((sample, index) => {
    if (sample == null) runs.push([]);
    else runs.at(-1).push([(samples.length - 1 - index) * history.stepSeconds, sample]);
  });
  return runs.filter(run => run.length > 0);
}

function errorChart(stream, events, now) {
  const [left, right, top, bottom] = [40, 434, 8, 100];
  const runs = lockedRuns(stream);
  const span = [60, 120, 240].find(seconds => seconds >= stream.history.ber.length * stream.history.stepSeconds) ?? 600;
  const highest = Math.max(0, ...runs.flat().map(([, rate]) => rate));
  const ceiling = [0.002, 0.01, 0.02, 0.04, 0.06, 0.1, 0.2, 0.3].find(rate => rate >= highest * 1.05) ?? 0.5;
  const x = ago => (right - (right - left) * ago / span).toFixed(1);
  const y = rate => (bottom - (bottom - top) * rate / ceiling).toFixed(1);

  const rules = [0, ceiling / 2, ceiling].flatMap(rate => [
    svg("line", { class: "rule", x1: left, x2: right, y1: y(rate), y2: y(rate) }),
    svg("text", { x: left - 6, y: y(rate), dy: 4, "text-anchor": "end" }, percent(rate)),
  ]);
  const times = [[span, "start"], [span / 2, "middle"], [0, "end"]].map(([ago, anchor]) =>
    svg("text", { x: x(ago), y: bottom + 16, "text-anchor": anchor }, ago === 0 ? "now" : ago < 60 ? `${ago} s ago` : `${ago / 60} min ago`));
  const curves = runs.flatMap(run => {
    const points = run.map(([ago, rate]) => `${x(ago)},${y(rate)}`).join(" L");
    return [
      svg("path", { class: "area", d: `M${points} V${bottom} H${x(run[0][0])} Z` }),
      svg("path", { class: "curve", d: `M${points} h0` }),
    ];
  });
  const marks = events
    .map(event => ({ kind: eventKind(event), ago: Math.max(0, (now - Date.parse(event.time)) / 1000) }))
    .filter(({ ago }) => ago <= span)
    .map(({ kind, ago }) => svg("line", { class: "mark", "data-kind": kind, x1: x(ago), x2: x(ago), y1: top, y2: bottom }, svg("title", {}, kind)));
  const picture = svg("svg", { viewBox: "0 0 440 120", role: "img", "aria-label": "Error rate over time" }, rules, times, curves, marks);
  return html("figure", { class: "chart" }, html("figcaption", {}, "channel error rate, with events"), picture);
}

function streamCard(stream, events, now) {
  const title = html("div", { class: "title" },
    html("h2", {}, html("bdi", {}, stream.id)),
    badge(stream.state),
    stream.segment?.standard ? badge(stream.segment.standard) : null,
    html("span", { class: "quiet" }, `${stream.input === "-" ? "standard input" : stream.input} · ${stream.format}`));
  const chart = errorChart(stream, events.filter(event => event.subject === stream.id), now);
  return html("article", { class: "card stream" }, title, chainDiagram(stream), html("div", { class: "figures" }, facts(stream), chart));
}

function eventWords({ segment, changes, reason }) {
  if (reason) return reason.replaceAll("-", " ");
  const chain = segment.chain.map(stage => typeWords(stage.type)).join(" → ");
  const whole = `${chain}${chain && ", "}ζ\u00a0=\u00a0${segment.period}`;
  if (!changes?.length || changes.some(({ field }) => /\]$|\.type$/.test(field))) return whole;
  return changes.map(({ field, from, to }) => `${fieldWords(field.replace(/^.*\./, ""))} ${valueWords(from)} → ${valueWords(to)}`).join("; ");
}

function eventLine(event) {
  const time = html("time", { class: "quiet", datetime: event.time, title: event.time }, new Date(event.time).toLocaleTimeString("en-GB"));
  return html("li", {},
    html("div", { class: "title" }, badge(eventKind(event)), html("bdi", {}, event.subject), time),
    html("p", { class: "quiet" }, eventWords(event.data)));
}

function showHealth(kind, problems) {
  byId("health").dataset.kind = kind;
  patch(byId("health"), [new Text(kind)]);
  byId("problems").hidden = problems.length === 0;
  patch(byId("problems"), problems.map(problem => html("li", {}, problem)));
  document.body.classList.toggle("stale", kind === "no answer");
}

function show(status, events) {
  const states = Object.entries(status.states).filter(([, count]) => count > 0);
  showHealth(status.problems.length === 0 ? "ready" : "not ready", status.problems);
  byId("version").textContent = `streamrecog ${status.version}`;
  byId("tally").textContent = states.map(([state, count]) => `${count} ${state}`).join(" · ");
  patch(byId("streams"), status.streams.map(stream => streamCard(stream, events, Date.parse(status.time))));
  byId("more").textContent =
    states.length === 0 ? "No stream has arrived yet."
    : status.matching === 0 ? "No stream's id contains that."
    : status.matching > status.streams.length ? `${status.matching - status.streams.length} more streams: use the filter to find one.`
    : "";
  const lines = events.slice(-mostEvents).reverse().map(eventLine);
  patch(byId("events"), lines.length > 0 ? lines : [html("li", { class: "quiet" }, "None yet.")]);
}

async function ask(path, query) {
  const response = await fetch(`${path}?${new URLSearchParams(query)}`, { signal: AbortSignal.timeout(10_000) });
  if (!response.ok) throw new Error(`status ${response.status}`);
  return response.json();
}

async function refresh() {
  const contains = byId("filter").value;
  let status, events;
  try {
    [status, { events }] = await Promise.all([ask("api/streams", { contains, limit: mostStreams, history: true }), ask("api/events", { contains })]);
  } catch (error) {
    showHealth("no answer", [`The daemon does not answer (${error.message}), so what follows is out of date.`]);
    return;
  }
  if (contains === byId("filter").value) show(status, events);
}

async function poll() {
  try {
    if (!document.hidden) await refresh();
  } finally {
    setTimeout(poll, pollMilliseconds);
  }
}

byId("filter").addEventListener("input", refresh);
poll();

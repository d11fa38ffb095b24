// The bridge page. It asks for status.json twice a second. Text goes in as text, never as markup.

import { legend, plot, sparkline } from "./charts.js";

const PAUSE = 500, PATIENCE = 3000, BEHIND = 5;
const VERDICTS = { good: "✓ Good", doubtful: "? Doubtful", repeat: "✕ Repeat" };
const STATES = {
  unknown: "Not known whether the ship has settled: the heading, the speed or the engine is not being logged",
  manoeuvring: "Not settled: the heading or the power setting is changing",
  off_order: "The ship is not sailing the next order",
  settling: "Not settled: the speed is still changing",
  complete: "The run is complete",
};
// For each instrument: its decimals, and the least range of its plot.
const TRACES = {
  heading_deg: [0, 10], rpm: [1, 3], power_kw: [0, 200], sog_kn: [2, 0.6], apparent_wind_ms: [1, 4], apparent_wind_angle_deg: [0, 30],
};

let status = null, heardAt = Date.now(), silent = false;
const drawn = {};
const byId = (id) => document.getElementById(id);
const fixed = (value, decimals) => value === null ? "–" : value.toFixed(decimals);
const bearing = (value) => value === null ? "–" : `${String(Math.round(value) % 360).padStart(3, "0")}°`;

// A message sets a command between backticks.
const withCommands = (text) => text.split(/`(seatrial [a-z]+)`/).map((part, index) => index % 2 ? element("code", "", part) : part);

function element(name, className, ...children) {
  const made = document.createElement(name);
  if (className) made.className = className;
  made.append(...children.filter(Boolean));
  return made;
}

// Only what has changed is drawn again, so that the reader can select text.
function fill(id, from, build) {
  const key = JSON.stringify(from);
  if (drawn[id] !== key) byId(id).replaceChildren(...[build()].flat(Infinity).filter(Boolean));
  drawn[id] = key;
}

// Local time is the trial's zone, or else this computer's.
function times(moment) {
  const time = new Date(moment), hours = status?.utc_offset_h;
  const offset = hours === null || hours === undefined ? -time.getTimezoneOffset() : hours * 60;
  const clock = (minutes) => new Date(+time + minutes * 60000).toISOString().slice(11, 16);
  return offset ? `${clock(offset)} local · ${clock(0)} UTC` : `${clock(0)} UTC`;
}

function span(seconds) {
  if (seconds < 90) return `${Math.round(seconds)} s`;
  if (seconds < 5400) return `${Math.round(seconds / 60)} min`;
  return seconds < 172800 ? `${Math.round(seconds / 3600)} h` : `${Math.round(seconds / 86400)} days`;
}

function showAlerts() {
  const since = (Date.now() - heardAt) / 1000, age = since + (status?.age_s ?? 0), alerts = [];
  const shown = status?.age_s == null ? "There is no good state yet." : `The page shows the state of ${span(age)} ago.`;
  if (silent) {
    alerts.push(["server", "NOT LIVE: seatrial watch has stopped or cannot be reached", shown]);
  } else if (status?.problems.length) {
    alerts.push(["files", "NOT LIVE: the files cannot be read", [...status.problems.slice(0, 3).map((each) => `${each}.`), shown].join(" ")]);
  } else if (status && age > BEHIND) {
    alerts.push(["behind", "NOT LIVE: a change is still being worked out", shown]);
  }
  document.body.classList.toggle("stale", alerts.length > 0);
  const stopped = alerts.length ? [] : (status?.logs ?? []).filter((log) => log.stopped);
  document.body.classList.toggle("log-stopped", stopped.length > 0);
  if (stopped.length) {
    const words = stopped.map((log) => `${log.file} has not changed for ${span(log.age_s)}; its last sample is from ${times(log.last)}.`);
    alerts.push(["log", "A log has stopped", words.join(" ")]);
  }
  fill("alerts", alerts, () => alerts.map(([kind, title, text]) => element("div", `alert ${kind}`, element("b", "", `⚠ ${title}`), text)));
}

function showOrder() {
  const order = status.next, pitched = status.inputs.propeller?.controllable_pitch;
  byId("next").className = order?.repeats.length ? "repeat" : "";
  byId("next-title").textContent = order
    ? `Next: run ${order.run}${status.inputs.trial?.kind !== "speed" ? "" : ` at the power setting ${order.setting}`}${order.purpose ? `, ${order.purpose}` : ""}`
    : status.complete ? "The programme has been sailed" : "There is no next order";
  byId("start").textContent = order
    ? `Earliest start ${times(order.start)}, for ${span(order.duration_s)}` + (pitched ? "" : `. Expect ${fixed(order.expected_power_kw, 0)} kW.`)
    : status.complete ? "Run seatrial analyse for the report." : "";
  const figures = !order ? [] : [
    ["Heading", bearing(order.heading_deg)],
    order.rpm !== null && ["rpm", fixed(order.rpm, 1)],
    order.pitch_percent !== null && ["Pitch, %", fixed(order.pitch_percent, 0)],
    (pitched || order.rpm === null) && order.pitch_percent === null && [pitched ? "Pitch for this power, kW" : "Power, kW", fixed(order.power_kw, 0)],
    order.propulsor && ["Propulsor", order.propulsor.toUpperCase()],
    order.device && ["Device", order.device.toUpperCase()],
  ].filter(Boolean);
  fill("order", figures, () => figures.map(([title, value]) => element("div", "", element("small", "", title), element("b", "", value))));
}

function stateInWords(live) {
  if (document.body.matches(".stale, .log-stopped")) return `Not live: the logs at ${times(live.time)}`;
  if (live.state !== "running") return STATES[live.state];
  const left = Math.round(live.time_left_s), clock = `${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}`;
  return `${live.settled ? "Settled" : "Not settled"}: ${left ? `${clock} left in the run` : "hold on until the run is complete"}`;
}

function showLive() {
  const live = status.live;
  byId("live").hidden = !live;
  if (!live) return;
  byId("state").textContent = stateInWords(live);
  fill("traces", live.traces, () => live.traces.map((trace) => {
    const [decimals, least] = TRACES[trace.key], known = trace.values.filter((value) => value !== null);
    const isAngle = trace.unit === "°", show = (value) => isAngle ? bearing((value % 360 + 360) % 360) : fixed(value, decimals);
    const now = trace.now === null ? ["no data"] : [show(trace.now), !isAngle && element("small", "", ` ${trace.unit}`)];
    const spread = known.length ? `${-trace.minutes[0]} min: ${show(Math.min(...known))} to ${show(Math.max(...known))}` : "";
    return element("div", "", element("small", "", trace.title), element("b", "", ...now), known.length > 0 && sparkline(trace, least), element("p", "soft", spread));
  }));
}

function runRows(run) {
  const cells = [
    run.run, VERDICTS[run.verdict], run.start ? times(run.start) : "", bearing(run.heading_deg),
    fixed(run.rpm, 1), fixed(run.power_kw, 0), fixed(run.sog_kn, 2), run.device ?? run.propulsor ?? "",
  ];
  const reasons = element("td", "", run.reasons.join(" "));
  reasons.colSpan = cells.length;
  return [
    element("tr", `run ${run.verdict}`, ...cells.map((cell) => element("td", "", cell))),
    run.reasons.length > 0 && element("tr", `reason ${run.verdict}`, reasons),
  ];
}

function showResults() {
  const { results, gain, required } = status;
  const list = (title, items) => items.length ? [element("h3", "", title), element("ul", "", ...items)] : [];
  fill("results", [results, gain], () => results.length ? [
    results.map((each) => [element("p", "", each.title), element("p", "figure", each.text), element("p", "", each.verdict)]),
    element("p", "soft", "± is a 95 % interval. Runs that are to be repeated are left out."),
    gain && element("p", "", `${gain.change} would give ± ${+gain.u95.toPrecision(2)} ${gain.unit}.`),
  ] : element("p", "soft", "There is no result yet."));
  fill("required", required, () => list("Still required", required.map((text) => element("li", "", text))));
  // The runs' own table gives the reasons for these.
  const told = status.findings.filter((each) => each.level !== "note" && !["run_to_repeat", "run_is_doubtful"].includes(each.code));
  fill("warnings", told, () => list("Warnings", told.map((each) => element("li", each.level, each.level === "critical" && "Critical: ", ...withCommands(each.message)))));
}

function show() {
  showAlerts();
  if (!status) return;
  byId("title").textContent = document.title = status.title || "Sea trial";
  byId("simulated").hidden = !status.simulated;
  byId("clock").textContent = status.live ? `Logs at ${times(status.live.time)}` : times(Date.now());
  showOrder();
  showLive();
  fill("run-rows", [status.runs, status.utc_offset_h], () => [...status.runs].reverse().map(runRows));
  showResults();
  for (const name of ["chart", "track"]) {
    const chart = status[name];
    byId(name).hidden = !chart;
    fill(name, chart, () => chart && [element("h2", "", chart.title), plot(chart, name === "track"), element("p", "soft", legend(chart))]);
  }
}

async function follow() {
  try {
    const answer = await fetch("status.json", { signal: AbortSignal.timeout(PATIENCE) });
    [status, heardAt, silent] = [await answer.json(), Date.now(), false];
  } catch {
    silent = true;
  }
  setTimeout(follow, PAUSE);
  show();
}

function setNight(night) {
  document.documentElement.classList.toggle("night", night);
  byId("palette").textContent = night ? "Day" : "Night";
}

byId("palette").addEventListener("click", () => {
  setNight(!document.documentElement.classList.contains("night"));
  localStorage.setItem("night", document.documentElement.classList.contains("night"));
});
setNight(JSON.parse(localStorage.getItem("night")) ?? matchMedia("(prefers-color-scheme: dark)").matches);
// A tablet that wakes up must not show an old state as live while it waits for the server.
document.addEventListener("visibilitychange", show);
follow();

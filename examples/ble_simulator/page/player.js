const byId = (id) => document.getElementById(id);
const run = JSON.parse(byId("run").textContent);
const allMatches = run.meetings.filter((meeting) => sharedBy(meeting, null).length);
const floor = new Floor(byId("floor"), run, allMatches);
const state = { time: 0, playing: false, followed: null, listed: null };

// Users' text enters the page only here, and only as text nodes.
function element(tag, className, ...children) {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}

const clock = (seconds) => `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;
const kilobytes = (bytes) => `${(bytes / 1000).toFixed(1)} kB`;

function chip([text, score, link]) {
  if (score === 1) return element("li", "whole", text);
  // `bdi` keeps text that runs right to left from carrying the figure along.
  const reason = link === null ? [] : [element("small", "", ` through ${link}`)];
  return element("li", "partly", element("bdi", "", text), ` ${Math.round(100 * score)}%`, ...reason);
}

function entry(meeting) {
  const { followed } = state;
  const [one, other] = meeting.phones;
  const who = followed === null ? `Phones ${one} and ${other}` : `Phone ${one === followed ? other : one}`;
  const cost = `${clock(meeting.at)} · ${kilobytes(meeting.bytes)} · ${meeting.seconds.toFixed(1)} s`;
  const shared = sharedBy(meeting, followed);
  return element(
    "li",
    "",
    element("p", "", element("b", "", who), element("small", "", cost)),
    shared.length ? element("ul", "chips", ...shared.map(chip)) : element("small", "", "Nothing found in common"),
  );
}

function showMeetings() {
  const { time, followed } = state;
  const count = countBy(run.meetings, time);
  if (state.listed === `${count} ${followed}`) return;
  state.listed = `${count} ${followed}`;

  const meetings = run.meetings.slice(0, count).filter(({ phones }) => followed === null || phones.includes(followed));
  const matches = meetings.filter((meeting) => sharedBy(meeting, followed).length);
  const mean = (key) => meetings.reduce((sum, meeting) => sum + meeting[key], 0) / meetings.length;
  byId("met").textContent = meetings.length.toLocaleString("en");
  byId("matched").textContent = matches.length.toLocaleString("en");
  byId("seconds").textContent = meetings.length ? `${mean("seconds").toFixed(1)} s` : "–";
  byId("bytes").textContent = meetings.length ? kilobytes(mean("bytes")) : "–";

  byId("title").textContent = followed === null ? "Latest matches" : `Phone ${followed}`;
  byId("items").replaceChildren(...(run.items[followed] ?? []).map((item) => element("li", "", item)));
  const entries = (followed === null ? matches.slice(-40) : meetings).reverse().map(entry);
  byId("feed").replaceChildren(...(entries.length ? entries : [element("li", "empty", "None yet.")]));
}

function show() {
  byId("time").value = state.time;
  byId("clock").textContent = `${clock(state.time)} / ${clock(run.duration)}`;
  byId("play").textContent = state.playing ? "Pause" : state.time < run.duration ? "Play" : "Replay";
  byId("phone").value = state.followed ?? "";
  floor.draw(state.time, state.followed, 2 * byId("speed").value);
  showMeetings();
}

function seek(time) {
  state.time = Math.max(0, Math.min(run.duration, time));
  state.playing &&= state.time < run.duration;
  show();
}

function togglePlaying() {
  state.playing = !state.playing;
  seek(state.time < run.duration ? state.time : 0);
}

function follow(phone) {
  state.followed = run.items[phone] ? Number(phone) : null;
  show();
}

function showMatchesOverTime() {
  const counts = new Array(100).fill(0);
  for (const { at } of allMatches) counts[Math.min(99, Math.floor((100 * at) / run.duration))] += 1;
  for (const count of counts) {
    const bar = byId("bars").appendChild(element("div", ""));
    bar.style.height = `${100 * Math.sqrt(count / Math.max(1, ...counts))}%`;
  }
}

let lastFrame = performance.now();
function frame(now) {
  // A tab that was hidden goes on from where it was.
  const passed = Math.max(0, Math.min(0.25, (now - lastFrame) / 1000));
  lastFrame = now;
  if (state.playing) seek(state.time + passed * byId("speed").value);
  requestAnimationFrame(frame);
}

byId("settings").append(...run.settings.map((setting) => element("li", "", setting)));
byId("phone").append(...run.items.map((_, phone) => new Option(`Phone ${phone}`, phone)));
byId("key").textContent = run.key;
byId("time").max = run.duration;
byId("speed").value = run.duration > 90 ? 4 : 1;
showMatchesOverTime();

byId("play").onclick = togglePlaying;
byId("time").oninput = ({ target }) => seek(Number(target.value));
byId("speed").onchange = show;
byId("phone").onchange = ({ target }) => follow(target.value);
byId("floor").onclick = (event) => follow(floor.phoneAt(event));
byId("floor").onpointermove = (event) => {
  event.target.style.cursor = floor.phoneAt(event) === null ? "" : "pointer";
};
onkeydown = (event) => {
  const step = { ArrowLeft: -5, ArrowRight: 5 }[event.key];
  if (event.key === "Escape") follow(null);
  if (event.target !== document.body) return;
  if (step) seek(state.time + step);
  if (event.key !== " ") return;
  event.preventDefault();
  togglePlaying();
};
new ResizeObserver(show).observe(byId("floor"));

// A link such as `#t=90&phone=3` opens paused at that moment.
const asked = new URLSearchParams(location.hash.slice(1));
state.playing = !asked.has("t") && !matchMedia("(prefers-reduced-motion: reduce)").matches;
follow(asked.get("phone"));
seek(Number(asked.get("t")) || 0);
requestAnimationFrame(frame);

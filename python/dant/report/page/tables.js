// The tables of routes and of stops, with their timelines.
const rows = [...document.querySelectorAll("#routes tbody tr")];
const panel = document.getElementById("stops");
const keys = [...panel.querySelectorAll("th[data-key]")].map((heading) => heading.dataset.key);
const timeline = JSON.parse(document.getElementById("timeline").textContent);
let selected = null;

// Each of `spells` is a kind of bar, its start and its end. Each of `late` runs from the end of a
// window to the start of service.
function drawDay(cell, spells, late, windows = []) {
  const element = (name) => document.createElementNS("http://www.w3.org/2000/svg", name);
  const picture = cell.appendChild(element("svg"));
  picture.setAttribute("viewBox", `0 0 ${timeline.width} 16`);
  picture.setAttribute("preserveAspectRatio", "none");
  const bars = (spans, top) => spans.map(([start, end]) => `M${start} ${top}H${end}V${16 - top}H${start}z`);
  const draw = (name, outlines) => {
    if (!outlines.length) return;
    const path = picture.appendChild(element("path"));
    path.setAttribute("class", name);
    path.setAttribute("d", outlines.join(""));
    path.appendChild(element("title")).textContent = name;
  };
  draw("window", bars(windows, 0));
  draw("tick", timeline.ticks.map(([at]) => `M${at} 0V16`));
  timeline.activities.forEach((name, kind) => {
    const own = spells.filter((spell) => spell[0] === kind).map((spell) => spell.slice(1));
    draw(name, bars(own, name === "service" ? 2 : 4));
  });
  draw("late", late.map(([start, end]) => `M${start} 13H${end}V16H${start}z`));
  if (timeline.now) draw("now", [`M${timeline.now.at} 0V16`]);
}

function drawStatus(cell, status) {
  if (!status) return;
  const mark = cell.appendChild(document.createElement("mark"));
  mark.textContent = status;
  mark.classList.toggle("done", status.startsWith("done"));
}

function listStops(route, stops) {
  const data = model("stops").data, day = timeline?.routes[route];
  const spells = Array.from({ length: stops.length + 1 }, () => []);
  for (const spell of day?.spells ?? []) spells[spell[3]].push(spell);
  const addRow = (part, label, at, text) => {
    const row = part.insertRow();
    row.insertCell().textContent = label;
    const late = day?.late.filter((span) => span[2] === at);
    for (const key of keys) {
      const cell = row.insertCell();
      if (key === panel.dataset.late) cell.className = "late";
      if (key === panel.dataset.status) drawStatus(cell, text(key));
      else if (key !== "day") cell.textContent = text(key);
      else drawDay(Object.assign(cell, { className: "day" }), spells[at], late, day.windows[at]);
    }
    return row;
  };
  const [body, foot] = panel.querySelectorAll("tbody, tfoot");
  body.replaceChildren();
  foot.replaceChildren();
  stops.forEach((stop, at) => addRow(body, at + 1, at, (key) => data[key][stop]));
  addRow(foot, "end", stops.length, (key) => key === panel.dataset.arrival ? rows[route].dataset.end : "");
  panel.querySelector("h2 b").textContent = `Stops of vehicle ${rows[route].cells[0].textContent}`;
  panel.querySelector("h2 span").textContent = day?.totals ?? "";
  const costs = rows[route].dataset.costs;
  Object.assign(document.getElementById("route-costs"), { hidden: !costs, textContent: `cost: ${costs}` });
  panel.querySelector("h2 a")?.setAttribute("href", `#vehicle-${rows[route].dataset.vehicle}`);
}

// Highlights a route and lists its stops. Selecting it again clears the selection.
function selectRoute(route) {
  selected = route === selected ? null : route;
  rows.forEach((row, index) => row.classList.toggle("selected", index === selected));
  const routes = model("stops").data.route;
  const stops = [...routes.keys()].filter((stop) => routes[stop] === selected);
  showOnMap(selected, stops);
  panel.hidden = selected === null;
  panel.parentElement.classList.toggle("chosen", selected !== null);
  if (selected === null) return;
  listStops(route, stops);
  rows[route].scrollIntoView({ block: "nearest" });
}

rows.forEach((row, route) => {
  if (timeline) drawDay(row.querySelector(".day"), timeline.routes[route].spells, timeline.routes[route].late);
  row.addEventListener("click", () => selectRoute(route));
  row.addEventListener("keydown", (event) => event.key === "Enter" && selectRoute(route));
});

// The selected route on the map: its numbers, its arrows, and the view. And the scale.
const model = (name) => Bokeh.documents[0].get_model_by_name(name);
const ARROW_PIXELS = 80, ASIDE_PIXELS = 8, LEAST_VIEW = 200, EARTH_METRES = 6378137;
const LATE_FILL = "#f9b8d6", FADED = 0.15;
let shownRoute = null, wholeFrame = null, redrawing = null;

// `stops` are the route's rows among those of all routes.
function showOnMap(route, stops) {
  shownRoute = route;
  for (const name of ["routes", "inner"]) {
    if (model(name)) model(name).selected.indices = route === null ? [] : [route];
  }
  model("stops").selected.indices = stops;
  for (const marks of ["late", "rests", "done", "gained", "doubtful"].map(model).filter(Boolean)) {
    const alpha = Array.from(marks.data.route, (of) => route === null || of === route ? 1 : FADED);
    marks.data = { ...marks.data, alpha };
  }
  const late = new Set(model("late")?.data.row);
  const { x, y } = model("stops").data, { xs, ys, colour } = model("routes").data;
  const places = new Map();
  stops.forEach((stop, at) => {
    const key = `${x[stop]} ${y[stop]}`;
    if (!places.has(key)) places.set(key, { x: x[stop], y: y[stop], numbers: [] });
    places.get(key).numbers.push(at + 1);
    places.get(key).late ||= late.has(stop);
  });
  const labels = [...places.values()].reverse();
  model("numbers").data = {
    x: labels.map((own) => own.x),
    y: labels.map((own) => own.y),
    text: labels.map(({ numbers }) => numbers.length > 3 ? `${numbers[0]} … ${numbers.at(-1)}` : numbers.join(", ")),
    colour: labels.map(() => colour[route]),
    fill: labels.map((label) => label.late ? LATE_FILL : "white"),
  };
  wholeFrame ??= model("frame").data;
  const map = model("map");
  map.x_range.have_updated_interactively = map.y_range.have_updated_interactively = false;
  // The way from the depot may be long, and would leave the numbers no room.
  const line = route === null || labels.length > 3 ? { x: [], y: [] } : { x: xs[route], y: ys[route] };
  // Among streets, a view shows a few of them at least.
  const margins = document.getElementById("scale") ? [-LEAST_VIEW / 2, LEAST_VIEW / 2] : [0];
  model("frame").data = route === null ? wholeFrame : {
    x: [...line.x, ...labels.flatMap((own) => margins.map((margin) => own.x + margin))],
    y: [...line.y, ...labels.flatMap((own) => margins.map((margin) => own.y + margin))],
  };
  viewChanged();
}

function viewChanged() {
  clearTimeout(redrawing);
  redrawing = setTimeout(() => {
    const { x_range, y_range, inner_width, inner_height } = model("map");
    const pixels = [inner_width / (x_range.end - x_range.start), inner_height / (y_range.end - y_range.start)];
    if (!pixels.every((own) => own > 0 && own < Infinity)) return;
    placeArrows(pixels, x_range, y_range);
    drawScale(pixels[0], (y_range.start + y_range.end) / 2);
  }, 40);
}

// Arrows are evenly spaced on the screen, whatever the zoom. They keep to the right of the line, so
// that a street which is driven both ways shows both.
function placeArrows([across, up], xRange, yRange) {
  const arrows = { x: [], y: [], angle: [] }, routes = model("routes").data;
  const [xs, ys] = shownRoute === null ? [[], []] : [routes.xs[shownRoute], routes.ys[shownRoute]];
  let due = ARROW_PIXELS / 2;
  for (let at = 1; at < xs.length; at++) {
    const dx = xs[at] - xs[at - 1], dy = ys[at] - ys[at - 1], length = Math.hypot(dx * across, dy * up);
    for (; due < length; due += Math.max(ARROW_PIXELS, length / 500)) {
      const x = xs[at - 1] + dx * due / length, y = ys[at - 1] + dy * due / length;
      if (x < xRange.start || x > xRange.end || y < yRange.start || y > yRange.end) continue;
      arrows.x.push(x + ASIDE_PIXELS * dy * up / length / across);
      arrows.y.push(y - ASIDE_PIXELS * dx * across / length / up);
      arrows.angle.push(Math.atan2(dy * up, dx * across));
    }
    due -= length;
  }
  if (arrows.x.length || model("arrows").data.x.length) model("arrows").data = arrows;
}

function drawScale(pixelsPerUnit, north) {
  const scale = document.getElementById("scale");
  if (!scale) return;
  // Mercator's map stretches by this factor.
  const pixelsPerMetre = pixelsPerUnit * Math.cosh(north / EARTH_METRES);
  const most = 120 / pixelsPerMetre, power = 10 ** Math.floor(Math.log10(most));
  const metres = power * [5, 2, 1].find((digit) => digit * power <= most);
  scale.hidden = !(metres >= 1);
  scale.style.width = `${metres * pixelsPerMetre}px`;
  scale.textContent = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
}

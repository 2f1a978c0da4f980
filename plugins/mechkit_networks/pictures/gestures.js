// Moves the map, and picks its edges, by mouse, finger and key.
const ZOOM_STEP = 1.5;

function listenToPointers(map, pick) {
  const { element } = map.canvas;
  const pointers = new Map();
  const placeOf = (event) => [event.offsetX, event.offsetY];
  let travelled = 0;
  element.onpointerdown = (event) => {
    travelled = pointers.size ? Infinity : 0; // a second finger makes it no tap
    pointers.set(event.pointerId, placeOf(event));
    element.setPointerCapture(event.pointerId);
  };
  element.onpointermove = (event) => {
    if (!pointers.has(event.pointerId)) return;
    const [from, to] = [pointers.get(event.pointerId), placeOf(event)];
    const other = [...pointers.values()].find((place) => place !== from);
    pointers.set(event.pointerId, to);
    travelled += distanceBetween(from, to);
    if (other) map.zoom((distanceBetween(to, other) || 1) / (distanceBetween(from, other) || 1), other);
    else map.pan(to[0] - from[0], to[1] - from[1]);
  };
  element.onpointerup = (event) => {
    const edge = pointers.delete(event.pointerId) && travelled < 5 && map.nearest(placeOf(event), 12);
    if (edge) pick(edge);
  };
  element.onpointercancel = (event) => pointers.delete(event.pointerId);
  element.onwheel = (event) => {
    event.preventDefault();
    const pixels = event.deltaY * [1, 33, element.clientHeight][event.deltaMode]; // it may count lines or pages
    map.zoom(Math.exp(-pixels / 450), placeOf(event));
  };
}

function listenToKeys(map, pick) {
  const step = (direction) => pick(PictureCanvas.neighbour(map.matches.length ? map.matches : map.edges, map.chosen, direction));
  const keys = {
    arrowleft: () => map.pan(40, 0),
    arrowright: () => map.pan(-40, 0),
    arrowup: () => map.pan(0, 40),
    arrowdown: () => map.pan(0, -40),
    "+": () => map.zoom(ZOOM_STEP),
    "=": () => map.zoom(ZOOM_STEP),
    "-": () => map.zoom(1 / ZOOM_STEP),
    0: () => map.fit(),
    enter: () => pick(map.nearest(map.view.middle, Infinity)),
    n: () => step(1),
    p: () => step(-1),
  };
  const help = "Click an edge for its payment. Drag or use the arrow keys to move; scroll, pinch or press + and − to zoom.";
  map.canvas.takeKeys(keys, `${help} Enter picks the edge in the middle, and N and P the next and the previous.`);
  map.canvas.element.onfocus = map.canvas.element.onblur = () => map.canvas.redraw();
}

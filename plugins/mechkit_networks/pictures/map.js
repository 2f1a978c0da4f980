// The network on a canvas, which stays quick with tens of thousands of edges.
const distanceBetween = ([ax, ay], [bx, by]) => Math.hypot(bx - ax, by - ay);

// A point on the edge, half way through its list of points.
function middleOf({ line }) {
  const at = Math.floor(line.length / 2);
  return [0, 1].map((axis) => (line[at - 1][axis] + line[at][axis]) / 2);
}

function distanceToSegment([x, y], [ax, ay], [bx, by]) {
  const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1);
  const share = Math.min(1, Math.max(0, along));
  return Math.hypot(x - ax - share * (bx - ax), y - ay - share * (by - ay));
}

class NetworkMap {
  constructor(element, edges) {
    Object.assign(this, { edges, layers: [], outlined: [], matches: [], walked: [], current: null, chosen: null });
    const extent = [0, 1].map((axis) => edges.reduce((most, edge) => Math.max(most, ...edge.line.map((p) => p[axis])), 1));
    this.canvas = new PictureCanvas(element, (pen) => (this.canvas.isPrinting ? this.print(pen) : this.draw(pen)));
    this.view = new MapView(extent, this.size());
  }

  // The lines are thicker where fewer are in sight.
  get width() {
    const inSight = Math.max(10, this.edges.length / this.view.magnification ** 2);
    return Math.max(1.2, 6 - 1.15 * Math.log10(inSight));
  }

  size() {
    return [this.canvas.element.clientWidth, this.canvas.element.clientHeight];
  }

  onScreen(point) {
    return this.view.onScreen(point);
  }

  // The middle of the tour's current edge, or else of the chosen one, unless it has been moved out of sight.
  watched() {
    const points = [this.current, this.chosen].filter(Boolean).map(middleOf);
    return points.find((point) => this.view.shows(point));
  }

  choose(edge) {
    // The page makes the first choice itself, and that one should not pull the map from under the reader's pointer.
    this.holdsChoice = this.chosen !== null;
    this.chosen = edge;
    this.reveal(edge);
  }

  fit() {
    this.holdsChoice = false;
    this.view.fit();
    this.canvas.redraw();
  }

  pan(right, down) {
    this.view.pan(right, down);
    this.canvas.redraw();
  }

  zoom(factor, pointer) {
    const watched = this.watched();
    this.view.zoom(factor, pointer ?? (watched ? this.onScreen(watched) : this.view.middle));
    if (watched && this.holdsChoice) this.view.keepInSight(watched);
    this.canvas.redraw();
  }

  reveal(edge) {
    if (!this.view.shows(middleOf(edge))) this.view.centre = middleOf(edge);
    this.canvas.redraw();
  }

  nearest(place, within) {
    let [best, least] = [null, within];
    for (const edge of this.edges) {
      const line = edge.line.map((point) => this.onScreen(point));
      for (let at = 1; at < line.length; at++) {
        const distance = distanceToSegment(place, line[at - 1], line[at]);
        if (distance < least) [best, least] = [edge, distance];
      }
    }
    return best;
  }

  // Paper gets the whole network, whatever the screen shows.
  print(pen) {
    const { view } = this;
    this.view = new MapView(view.extent, this.size());
    this.drawNetwork(pen);
    this.names();
    this.view = view;
  }

  followSize() {
    const watched = this.watched();
    this.view.size = this.size();
    if (watched && !this.view.shows(watched)) this.view.centre = watched;
  }

  draw(pen) {
    this.followSize();
    if (this.chosen) this.stroke(pen, [this.chosen], this.canvas.colour("chosen"), this.width + 14);
    this.stroke(pen, this.matches, this.canvas.colour("match"), this.width + 8);
    this.drawNetwork(pen, this.current && new Set(this.walked));
    if (this.current) {
      this.stroke(pen, [this.current], this.canvas.colour("text"), this.width + 2);
      this.arrows(pen, [this.current.line], 9, 0);
    }
    this.names();
    if (this.canvas.element.matches(":focus-visible")) this.crosshair(pen);
  }

  // While the tour is stepped through, only what has been walked keeps its colour.
  drawNetwork(pen, walked) {
    this.stroke(pen, this.outlined, this.canvas.colour("text"), this.width * 1.9);
    if (walked) this.stroke(pen, this.edges, this.canvas.colour("unused"), this.width / 2);
    for (const { edges, colour, thin } of this.layers) {
      const shown = walked ? edges.filter((edge) => walked.has(edge)) : edges;
      this.stroke(pen, shown, this.canvas.colour(colour), thin && !walked ? this.width / 2 : this.width);
    }
    this.arrows(pen, this.edges.filter((edge) => edge.directed).map((edge) => edge.line), 4, 30);
  }

  stroke(pen, edges, strokeStyle, lineWidth) {
    Object.assign(pen, { strokeStyle, lineWidth, lineCap: "round" });
    for (const edge of edges) {
      pen.beginPath();
      for (const point of edge.line) pen.lineTo(...this.onScreen(point));
      pen.stroke();
    }
  }

  arrows(pen, lines, size, shortest) {
    pen.fillStyle = this.canvas.colour("text");
    size += this.width / 2;
    for (const line of lines) {
      const [first, last] = [line[0], line.at(-1)].map((point) => this.onScreen(point));
      if (distanceBetween(first, last) < shortest) continue;
      const middle = Math.floor(line.length / 2);
      const [[ax, ay], [bx, by]] = [line[middle - 1], line[middle]].map((point) => this.onScreen(point));
      const angle = Math.atan2(by - ay, bx - ax);
      pen.beginPath();
      for (const turn of [0, 2.4, -2.4]) {
        pen.lineTo((ax + bx) / 2 + size * Math.cos(angle + turn), (ay + by) / 2 + size * Math.sin(angle + turn));
      }
      pen.fill();
    }
  }

  crosshair(pen) {
    Object.assign(pen, { strokeStyle: this.canvas.colour("text"), lineWidth: 1.5 });
    pen.stroke(new Path2D(`M${this.view.middle} m-9,0 h18 m-9,-9 v18`));
  }

  names() {
    if (this.edges.length > 60) return;
    for (const [name, point] of new Map(this.edges.flatMap((edge) => [[edge.u, edge.line[0]], [edge.v, edge.line.at(-1)]]))) {
      const [x, y] = this.onScreen(point);
      if (this.view.shows(point)) this.canvas.label(name, x, [y - 8, y + 17]);
    }
  }
}

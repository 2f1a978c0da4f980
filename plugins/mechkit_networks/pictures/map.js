// The network on a canvas, which stays quick with tens of thousands of edges.
class NetworkMap {
  constructor(canvas, edges, onPick) {
    Object.assign(this, { canvas, edges, layers: [], walked: [], current: null, chosen: null });
    this.extent = [0, 1].map((axis) => edges.reduce((most, edge) => Math.max(most, ...edge.line.map((p) => p[axis])), 1));
    this.width = Math.max(1.2, 6 - 1.15 * Math.log10(edges.length));
    this.listen(onPick);
    new ResizeObserver(() => this.fit()).observe(canvas);
    this.fit();
  }

  listen(onPick) {
    let drag = null;
    this.canvas.onpointerdown = (event) => {
      drag = { x: event.offsetX, y: event.offsetY, moved: 0 };
      this.canvas.setPointerCapture(event.pointerId);
    };
    this.canvas.onpointermove = (event) => {
      if (!drag) return;
      const [dx, dy] = [event.offsetX - drag.x, event.offsetY - drag.y];
      drag = { x: event.offsetX, y: event.offsetY, moved: drag.moved + Math.hypot(dx, dy) };
      this.left += dx;
      this.bottom += dy;
      this.redraw();
    };
    this.canvas.onpointerup = (event) => {
      const edge = drag && drag.moved < 5 && this.nearest(event.offsetX, event.offsetY);
      drag = null;
      if (edge) onPick(edge);
    };
    this.canvas.onwheel = (event) => {
      event.preventDefault();
      this.zoom(event.deltaY < 0 ? 1.25 : 0.8, event.offsetX, event.offsetY);
    };
  }

  fit() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    this.scale = Math.min((width - 70) / this.extent[0], (height - 50) / this.extent[1]);
    this.centre(this.extent.map((length) => length / 2));
  }

  centre([x, y]) {
    this.left = this.canvas.clientWidth / 2 - x * this.scale;
    this.bottom = this.canvas.clientHeight / 2 + y * this.scale;
    this.redraw();
  }

  zoom(factor, x = this.canvas.clientWidth / 2, y = this.canvas.clientHeight / 2) {
    this.scale *= factor;
    this.left = x + (this.left - x) * factor;
    this.bottom = y + (this.bottom - y) * factor;
    this.redraw();
  }

  reveal(edge) {
    const [x, y] = this.onScreen(edge.line[0]);
    if (x < 0 || y < 0 || x > this.canvas.clientWidth || y > this.canvas.clientHeight) this.centre(edge.line[0]);
    this.redraw();
  }

  onScreen([x, y]) {
    return [this.left + x * this.scale, this.bottom - y * this.scale];
  }

  nearest(x, y) {
    let [best, least] = [null, 12];
    for (const edge of this.edges) {
      const line = edge.line.map((point) => this.onScreen(point));
      line.slice(1).forEach(([bx, by], at) => {
        const [ax, ay] = line[at];
        const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1);
        const t = Math.min(1, Math.max(0, along));
        const distance = Math.hypot(x - ax - t * (bx - ax), y - ay - t * (by - ay));
        if (distance < least) [best, least] = [edge, distance];
      });
    }
    return best;
  }

  redraw() {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      this.draw();
    });
  }

  draw() {
    const pen = this.canvas.getContext("2d");
    this.canvas.width = this.canvas.clientWidth * devicePixelRatio;
    this.canvas.height = this.canvas.clientHeight * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.lineCap = pen.lineJoin = "round";
    if (this.chosen) this.stroke(pen, [this.chosen], "#ffd84d", this.width + 10);
    // While the tour is stepped through, only what has been walked keeps its colour.
    const walked = this.current && new Set(this.walked);
    if (walked) this.stroke(pen, this.edges, "#dfe3e8", this.width / 2);
    for (const { edges, colour, thin } of this.layers) {
      const shown = walked ? edges.filter((edge) => walked.has(edge)) : edges;
      this.stroke(pen, shown, colour, thin && !walked ? this.width / 2 : this.width);
    }
    this.arrows(pen, this.edges.filter((edge) => edge.directed).map((edge) => edge.line), "#1c2430", 4, 30);
    if (this.current) {
      this.stroke(pen, [this.current], "#000", this.width + 2);
      this.arrows(pen, [this.current.line], "#000", 9, 0);
    }
    if (this.edges.length <= 60) this.names(pen);
  }

  stroke(pen, edges, colour, width) {
    Object.assign(pen, { strokeStyle: colour, lineWidth: width });
    for (const edge of edges) {
      pen.beginPath();
      for (const point of edge.line) pen.lineTo(...this.onScreen(point));
      pen.stroke();
    }
  }

  arrows(pen, lines, colour, size, shortest) {
    pen.fillStyle = colour;
    size += this.width / 2;
    for (const line of lines) {
      const [first, last] = [line[0], line.at(-1)].map((point) => this.onScreen(point));
      if (Math.hypot(last[0] - first[0], last[1] - first[1]) < shortest) continue;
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

  names(pen) {
    Object.assign(pen, { font: "12px system-ui, sans-serif", textAlign: "center", lineWidth: 4, strokeStyle: "#fff" });
    pen.fillStyle = "#1c2430";
    for (const [name, point] of new Map(this.edges.flatMap((edge) => [[edge.u, edge.line[0]], [edge.v, edge.line.at(-1)]]))) {
      const [x, y] = this.onScreen(point);
      pen.strokeText(name.slice(0, 24), x, y - 8);
      pen.fillText(name.slice(0, 24), x, y - 8);
    }
  }
}

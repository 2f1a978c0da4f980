// What the map and the charts share: a canvas that takes keys, and follows its own size, the theme and the printer.
class PictureCanvas {
  constructor(element, draw) {
    Object.assign(this, { element, draw, pen: element.getContext("2d"), isPrinting: false });
    element.classList.add("themed");
    new ResizeObserver(() => this.redraw()).observe(element);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.redraw());
    addEventListener("beforeprint", () => this.setPrinting(true));
    addEventListener("afterprint", () => this.setPrinting(false));
  }

  // Calls `actions[key]` on a key, and shows `help` below the canvas. All other keys stay with the browser.
  takeKeys(actions, help) {
    Object.assign(this.element, { tabIndex: 0, role: "application" });
    this.element.after(Object.assign(document.createElement("p"), { id: "keys", className: "screen-only", textContent: help }));
    this.element.setAttribute("aria-describedby", "keys");
    this.element.onkeydown = (event) => {
      const action = actions[event.key.toLowerCase()];
      if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      action();
    };
  }

  // The agent after the chosen one, or with a `direction` of -1 the one before it.
  static neighbour(agents, chosen, direction) {
    const at = agents.indexOf(chosen);
    return at < 0 ? agents[0] : agents.at((at + direction) % agents.length);
  }

  // The class gives the page the colours of paper, and the canvas its size there. A printer waits for no frame.
  setPrinting(isPrinting) {
    this.isPrinting = isPrinting;
    document.documentElement.classList.toggle("printing", isPrinting);
    this.drawNow();
  }

  redraw() {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.drawNow());
  }

  drawNow() {
    const { element, pen } = this;
    const density = this.isPrinting ? 3 : devicePixelRatio;
    element.width = element.clientWidth * density;
    element.height = element.clientHeight * density;
    pen.scale(density, density);
    pen.font = "12px system-ui, sans-serif";
    pen.lineJoin = "round";
    this.labelBoxes = [];
    this.draw(pen);
  }

  colour(name) {
    return getComputedStyle(this.element).getPropertyValue(`--${name}`);
  }

  // Writes a name, centred on `x`, at the first of the `heights` where it covers no other. Without one it is left out.
  label(name, x, heights) {
    const letters = [...name];
    const text = letters.length > 24 ? [...letters.slice(0, 11), "…", ...letters.slice(-12)].join("") : name;
    const { width } = this.pen.measureText(text);
    const left = Math.max(2, Math.min(x - width / 2, this.element.clientWidth - width - 2));
    const covers = (box, y) => Math.abs(box.y - y) < 14 && left < box.right + 4 && box.left < left + width + 4;
    const y = heights.find((y) => y > 10 && !this.labelBoxes.some((box) => covers(box, y)));
    if (y === undefined) return;
    this.labelBoxes.push({ left, right: left + width, y });
    Object.assign(this.pen, { textAlign: "left", lineWidth: 3, strokeStyle: this.colour("card"), fillStyle: this.colour("text") });
    this.pen.setLineDash([]);
    this.pen.strokeText(text, left, y);
    this.pen.fillText(text, left, y);
  }
}

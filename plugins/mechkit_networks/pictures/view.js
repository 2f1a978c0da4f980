// The part of the network that is in sight: the point in the middle, and the magnification, which is 1 if all just fits.
class MapView {
  constructor(extent, size) {
    Object.assign(this, { extent, size });
    this.fit();
  }

  get scale() {
    const [width, height] = this.size;
    return this.magnification * Math.min((width - 70) / this.extent[0], (height - 50) / this.extent[1]);
  }

  get middle() {
    return this.size.map((length) => length / 2);
  }

  fit() {
    this.magnification = 1;
    this.centre = this.extent.map((length) => length / 2);
  }

  onScreen([x, y]) {
    const { scale, size, centre } = this;
    return [size[0] / 2 + (x - centre[0]) * scale, size[1] / 2 - (y - centre[1]) * scale];
  }

  shows(point) {
    return this.onScreen(point).every((place, axis) => place >= 0 && place <= this.size[axis]);
  }

  pan(right, down) {
    this.centre = [this.centre[0] - right / this.scale, this.centre[1] + down / this.scale];
  }

  // What is at the place [x, y] of the screen stays there.
  zoom(factor, [x, y]) {
    const [right, down] = [x - this.middle[0], y - this.middle[1]];
    this.pan(-right, -down);
    this.magnification = Math.max(0.5, Math.min(2000, this.magnification * factor));
    this.pan(right, down);
  }

  // Moves as little as brings a point clear of the borders.
  keepInSight(point) {
    const shift = (place, axis) => Math.max(24, Math.min(this.size[axis] - 24, place)) - place;
    this.pan(...this.onScreen(point).map(shift));
  }
}

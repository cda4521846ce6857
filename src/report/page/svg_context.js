// The few calls of a canvas that the pictures use, writing SVG instead: what is saved is drawn by
// the same code as what is seen.

class SvgContext {
  constructor(width, height) {
    this.root = this.create("svg", {
      width, height, viewBox: `0 0 ${width} ${height}`,
      "font-family": "Helvetica, Arial, sans-serif",
    });
    this.ruler = document.createElement("canvas").getContext("2d");
    this.saved = [];
    this.clips = 0;
    this.path = "";
    Object.assign(this, {
      parent: this.root, transform: "", font: FONT, textAlign: "left",
      fillStyle: "#fff", strokeStyle: INK, lineWidth: 1, lineCap: "butt", lineJoin: "miter",
    });
    this.fillRect(0, 0, width, height);
  }

  create(tag, attributes) {
    const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) {
      node.setAttribute(name, typeof value === "number" ? +value.toFixed(2) : value);
    }
    return node;
  }

  add(tag, attributes) {
    if (this.transform) attributes.transform = this.transform;
    return this.parent.appendChild(this.create(tag, attributes));
  }

  save() {
    const { saved, clips, path, ...style } = this;
    saved.push(style);
  }

  restore() {
    Object.assign(this, this.saved.pop());
  }

  translate(x, y) {
    this.transform += `translate(${+x.toFixed(2)} ${+y.toFixed(2)})`;
  }

  rotate(angle) {
    this.transform += `rotate(${Math.round((angle * 180) / Math.PI)})`;
  }

  beginPath() {
    this.path = "";
  }

  moveTo(x, y) {
    this.path += `M${+x.toFixed(2)} ${+y.toFixed(2)}`;
  }

  lineTo(x, y) {
    this.path += `${this.path ? "L" : "M"}${+x.toFixed(2)} ${+y.toFixed(2)}`;
  }

  closePath() {
    this.path += "Z";
  }

  rect(x, y, width, height) {
    this.path += `M${x} ${y}h${width}v${height}h${-width}Z`;
  }

  clip() {
    const id = `clip${++this.clips}`;
    this.add("clipPath", { id }).append(this.create("path", { d: this.path }));
    this.parent = this.parent.appendChild(this.create("g", { "clip-path": `url(#${id})` }));
  }

  fill() {
    if (this.path) this.add("path", { d: this.path, fill: this.fillStyle });
  }

  stroke() {
    this.add("path", {
      d: this.path, fill: "none", stroke: this.strokeStyle, "stroke-width": this.lineWidth,
      "stroke-linecap": this.lineCap, "stroke-linejoin": this.lineJoin,
    });
  }

  fillRect(x, y, width, height) {
    this.add("rect", { x, y, width, height, fill: this.fillStyle });
  }

  strokeRect(x, y, width, height) {
    this.add("rect", { x, y, width, height, fill: "none", stroke: this.strokeStyle });
  }

  measureText(text) {
    this.ruler.font = this.font;
    return this.ruler.measureText(text);
  }

  /** `y` is the middle of the line. Drawing programs know only the baseline. */
  fillText(text, x, y) {
    const size = Number(this.font.match(/(\d+)px/)[1]);
    const node = this.add("text", {
      x, y: y + 0.32 * size, fill: this.fillStyle, "font-size": size,
      "text-anchor": { left: "start", center: "middle", right: "end" }[this.textAlign],
    });
    if (this.font.startsWith("bold")) node.setAttribute("font-weight", "bold");
    // XML has no way to write these characters.
    node.textContent = text.replace(/[\x00-\x1f\ufffe\uffff]/g, "\ufffd");
  }

  toString() {
    const markup = new XMLSerializer().serializeToString(this.root);
    return `<?xml version="1.0" encoding="UTF-8"?>\n${markup}\n`;
  }
}

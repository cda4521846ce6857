// Canvas set-up, and axes with ticks, record boundaries and names.

const INK = "#222";
const FAINT_INK = "#777";
const GRID = "#d5d9de";
const HIGHLIGHT = "#ffe98a";
const FONT = "12px Helvetica, Arial, sans-serif";
const SMALL_FONT = "11px Helvetica, Arial, sans-serif";
const LEAST_MARGIN = { left: 92, right: 26, top: 48, bottom: 48 };
/** It grows where the names of records need the room. */
const MARGIN = { ...LEAST_MARGIN };

/** Clears a canvas, sizes it for the screen, and returns a context that draws in CSS pixels. */
function freshContext(canvas) {
  const ratio = window.devicePixelRatio;
  canvas.width = Math.round(canvas.clientWidth * ratio);
  canvas.height = Math.round(canvas.clientHeight * ratio);
  const context = canvas.getContext("2d");
  context.scale(ratio, ratio);
  context.font = FONT;
  context.textBaseline = "middle";
  return context;
}

function strokeLine(context, x0, y0, x1, y1, color) {
  const sharp = (value) => Math.round(value) + 0.5;
  context.strokeStyle = color;
  context.lineWidth = 1;
  context.beginPath();
  context.moveTo(sharp(x0), sharp(y0));
  context.lineTo(sharp(x1), sharp(y1));
  context.stroke();
}

function drawText(context, text, x, y, { align = "center", upwards = false, color = INK } = {}) {
  context.save();
  context.translate(x, y);
  if (upwards) context.rotate(-Math.PI / 2);
  context.fillStyle = color;
  context.textAlign = align;
  context.fillText(text, 0, 0);
  context.restore();
}

/** Shows `text` by the pointer, or hides the tip if there is none. */
function showTooltip(event, text) {
  const tooltip = document.getElementById("tooltip");
  tooltip.hidden = !text;
  if (!text) return;
  tooltip.textContent = text;
  tooltip.style.left = `${Math.min(event.clientX + 12, innerWidth - tooltip.offsetWidth)}px`;
  tooltip.style.top = `${Math.min(event.clientY + 14, innerHeight - tooltip.offsetHeight)}px`;
}

function wheelFactor({ deltaY, deltaMode }) {
  const pixels = deltaY * (deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
  return 2 ** clamp(pixels / 300, -1, 1);
}

const captionOf = ({ name, direction }) => (direction < 0 ? `${name} (−)` : name);

function describeAxis({ role, label, records }) {
  if (label) return shorten(label, 50);
  if (records.length === 1) return shorten(records[0].name, 50);
  return counted(records.length, `${role.toLowerCase()} record`);
}

/** The stretch of an axis that is in view, and the pixels it is drawn on. */
class Scale {
  constructor(axis) {
    this.axis = axis;
    this.whole = this;
    this.place(0, 1);
    this.show(0, axis.length);
  }

  /** `pixels` is negative for an axis that runs up the screen. */
  place(origin, pixels) {
    this.origin = origin;
    this.pixels = pixels;
  }

  show(from, to) {
    const LEAST_SPAN = 20;
    this.span = Math.min(Math.max(to - from, LEAST_SPAN), this.axis.length);
    this.from = clamp((from + to - this.span) / 2, 0, this.axis.length - this.span);
    this.to = this.from + this.span;
  }

  /** A scale for the view between two fractions of it. All parts of a view count alike. */
  part(from, to) {
    const stretch = { from: this.from + from * this.span, to: this.from + to * this.span };
    const span = stretch.to - stretch.from;
    return Object.assign(new Scale(this.axis), stretch, { span, whole: this });
  }

  zoom(factor, about) {
    this.show(about - (about - this.from) * factor, about + (this.to - about) * factor);
  }

  get pixelsPerResidue() {
    return Math.abs(this.pixels) / this.span;
  }

  toPixel(place) {
    return this.origin + ((place - this.from) * this.pixels) / this.span;
  }

  toPlace(pixel) {
    return this.from + ((pixel - this.origin) * this.span) / this.pixels;
  }

  /** The records in view, each with the ends of its visible part on the axis. */
  visibleRecords() {
    return this.axis.records
      .filter(({ from, to }) => to > this.from && from < this.to)
      .map((record) =>
        ({ record, from: Math.max(this.from, record.from), to: Math.min(this.to, record.to) }));
  }

  /**
   * Round positions at least `spacing` pixels apart, and a title that says what they count: within
   * each record, or along the whole axis when most of the view is records too short for that.
   */
  ruler(spacing) {
    const least = Math.max(1, spacing / this.pixelsPerResidue);
    const power = 10 ** Math.floor(Math.log10(least));
    const step = [1, 2, 5, 10].map((factor) => factor * power).find((value) => value >= least);
    const { role, label, records } = this.axis;
    let title = label ? describeAxis(this.axis) : `${role} position`;
    if (records.length === 1) {
      title = (label ? `${title}: ` : "") + shorten(captionOf(records[0]), 50);
    }
    const longParts = (scale) => scale.visibleRecords()
      .filter(({ record }) => records.length === 1 || record.end - record.start >= step);
    let parts = longParts(this);
    if (sumOf(longParts(this.whole), lengthOf) < this.whole.span / 2) {
      parts = [{ record: { shift: 0, direction: 1 }, from: this.from, to: this.to }];
      title = `${shorten(label || role, 50)}: ${counted(records.length, "record")} end to end`;
    }
    const ticks = [];
    for (const { record, from, to } of parts) {
      // On a reversed record these are the positions with a minus sign.
      const first = Math.ceil((from - record.shift) / step) * step;
      for (let position = first; position + record.shift <= to; position += step) {
        const pixel = this.toPixel(position + record.shift);
        if (ticks.length > 0 && Math.abs(pixel - ticks.at(-1).pixel) < spacing * 0.6) ticks.pop();
        ticks.push({ pixel, label: formatInteger(Math.abs(position)) });
      }
    }
    return { ticks, title };
  }

  /** The pixels at which records meet, thinned so that they never merge into a grey block. */
  boundaries() {
    const LEAST_SPACING = 4;
    const pixels = [];
    for (const { from } of this.visibleRecords()) {
      const pixel = this.toPixel(from);
      if (Math.abs(pixel - (pixels.at(-1) ?? this.origin)) >= LEAST_SPACING) pixels.push(pixel);
    }
    return pixels;
  }
}

/** Draws the ticks under a horizontal axis, and returns its title. */
function drawRuler(context, x, bottom) {
  const { ticks, title } = x.ruler(24 + 6 * formatInteger(Math.round(x.whole.to)).length);
  for (const { pixel, label } of ticks) {
    strokeLine(context, pixel, bottom, pixel, bottom + 5, INK);
    drawText(context, label, pixel, bottom + 15);
  }
  return title;
}

function drawAxes(context, x, y) {
  const [left, right] = [x.origin, x.origin + x.pixels];
  const [bottom, top] = [y.origin, y.origin + y.pixels];
  context.font = FONT;
  const title = drawRuler(context, x, bottom);
  const up = y.ruler(44);
  for (const { pixel, label } of up.ticks) {
    strokeLine(context, left - 5, pixel, left, pixel, INK);
    drawText(context, label, left - 8, pixel, { align: "right" });
  }
  drawRecordNames(context, x, "top", top, MARGIN.top - LEAST_MARGIN.top);
  drawRecordNames(context, y, "right", right, MARGIN.right - LEAST_MARGIN.right);
  context.font = `bold ${FONT}`;
  drawText(context, title, (left + right) / 2, bottom + 34);
  drawText(context, up.title, 12, (top + bottom) / 2, { upwards: true });
  context.strokeStyle = INK;
  context.lineWidth = 1;
  context.strokeRect(left + 0.5, top + 0.5, right - left, bottom - top);
}

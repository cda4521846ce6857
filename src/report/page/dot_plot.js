// The zoomable dot plot.

const BAND_COLOR = "#e2e6eb";
const LINE_WIDTH = 2.6;
const BAND_HALO = 3;

class DotPlot {
  /** `state` is read at each draw. `onView` and `onPick` tell of a new view and of a click. */
  constructor(model, state, onView, onPick) {
    Object.assign(this, { model, state, onView, onPick });
    this.canvas = document.getElementById("plot");
    this.zoomBox = document.getElementById("zoom-box");
    this.x = new Scale(model.xAxis);
    this.y = new Scale(model.yAxis);
    this.drag = null;
    this.canvas.addEventListener("wheel", (event) => this.onWheel(event), { passive: false });
    this.canvas.addEventListener("pointerdown", (event) => this.onPointerDown(event));
    this.canvas.addEventListener("pointermove", (event) => this.onPointerMove(event));
    this.canvas.addEventListener("pointerup", (event) => this.onPointerUp(event));
    this.canvas.addEventListener("pointercancel", () => this.endDrag());
    this.canvas.addEventListener("pointerleave", () => showTooltip());
  }

  show(x0, x1, y0, y1) {
    this.x.show(Math.min(x0, x1), Math.max(x0, x1));
    this.y.show(Math.min(y0, y1), Math.max(y0, y1));
    this.onView();
  }

  showAll() {
    this.show(0, this.x.axis.length, 0, this.y.axis.length);
  }

  showAlignment({ x0, x1, y0, y1 }) {
    const [dx, dy] = [(x1 - x0) * 0.2, (y1 - y0) * 0.2];
    this.show(x0 - dx, x1 + dx, y0 - dy, y1 + dy);
  }

  /** Shows a stretch of the target, and about as much of the query where most of it aligns. */
  showTarget(from, to) {
    const { x, y } = this;
    x.show(from, to);
    const pieces = this.model.tiling.between(x.from, x.to, this.state).map((piece) =>
      ({ ...piece, place: piece.alignment.partnerOf((piece.from + piece.to) / 2) }));
    let half = sumOf(pieces, lengthOf) / 2;
    pieces.sort((a, b) => a.place - b.place);
    const median = pieces.find((one) => (half -= lengthOf(one)) <= 0);
    if (median) {
      const offCenter = (x.from + x.to - median.from - median.to) / 2;
      const center = median.place + median.alignment.slope * offCenter;
      const span = x.span < x.axis.length ? 1.2 * x.span : y.axis.length;
      y.show(center - span / 2, center + span / 2);
    }
    this.onView();
  }

  zoom(factor, x = this.x.from + this.x.span / 2, y = this.y.from + this.y.span / 2) {
    this.x.zoom(factor, x);
    this.y.zoom(factor, y);
    this.onView();
  }

  onWheel(event) {
    event.preventDefault();
    showTooltip();
    this.zoom(wheelFactor(event), this.x.toPlace(event.offsetX), this.y.toPlace(event.offsetY));
  }

  onPointerDown(event) {
    if (event.button !== 0) return;
    this.canvas.setPointerCapture(event.pointerId);
    const { offsetX: left, offsetY: top, shiftKey: boxing } = event;
    const [x, y] = [this.x.toPlace(left), this.y.toPlace(top)];
    this.drag = { left, top, x, y, boxing, moved: false };
  }

  onPointerMove(event) {
    const { offsetX, offsetY } = event;
    const { drag, x, y } = this;
    if (!drag) {
      this.hover(event);
      return;
    }
    drag.moved ||= Math.hypot(offsetX - drag.left, offsetY - drag.top) > 4;
    if (!drag.moved) return;
    showTooltip();
    if (drag.boxing) {
      this.zoomBox.hidden = false;
      Object.assign(this.zoomBox.style, {
        left: `${Math.min(drag.left, offsetX)}px`,
        top: `${Math.min(drag.top, offsetY)}px`,
        width: `${Math.abs(drag.left - offsetX)}px`,
        height: `${Math.abs(drag.top - offsetY)}px`,
      });
    } else {
      const [dx, dy] = [drag.x - x.toPlace(offsetX), drag.y - y.toPlace(offsetY)];
      this.show(x.from + dx, x.to + dx, y.from + dy, y.to + dy);
    }
  }

  onPointerUp({ offsetX, offsetY }) {
    const { drag } = this;
    if (!drag) return;
    this.endDrag();
    if (!drag.moved) {
      const alignment = this.nearest(offsetX, offsetY);
      if (alignment) this.onPick(alignment);
    } else if (drag.boxing) {
      this.show(drag.x, this.x.toPlace(offsetX), drag.y, this.y.toPlace(offsetY));
    }
  }

  endDrag() {
    this.drag = null;
    this.zoomBox.hidden = true;
  }

  hover(event) {
    const alignment = this.nearest(event.offsetX, event.offsetY);
    this.canvas.style.cursor = alignment ? "pointer" : "";
    showTooltip(event, alignment &&
      `#${alignment.rank}: normalized score ${alignment.normalizedScore.toFixed(4)}\n` +
      `${counted(alignment.columns, "column")}, ${alignment.identity.toFixed(1)}% identical`);
  }

  inView(x0, y0, x1, y1) {
    const { x, y } = this;
    return x1 >= x.from && x0 <= x.to && Math.max(y0, y1) >= y.from && Math.min(y0, y1) <= y.to;
  }

  /** The visible part of an alignment's line as x, y, x, y... in pixels, without unseen bends. */
  polyline(alignment) {
    const { x, y } = this;
    const { x0, y0, x1, y1, slope, gapColumns } = alignment;
    if (!this.inView(x0, y0, x1, y1)) return [];
    const leastBend = 0.5 / Math.max(x.pixelsPerResidue, y.pixelsPerResidue);
    if (gapColumns < leastBend) return [x.toPixel(x0), y.toPixel(y0), x.toPixel(x1), y.toPixel(y1)];

    const { target, query } = alignment.runs;
    const points = [];
    let drawn = -1;
    const drawTo = (i) => {
      if (i > drawn) points.push(x.toPixel(x0 + target[i]), y.toPixel(y0 + slope * query[i]));
      drawn = i;
    };
    const last = alignment.runAt("target", x.to - x0) + 1;
    drawTo(alignment.runAt("target", x.from - x0 - 1));
    for (let i = drawn + 1; i <= last; i++) {
      if (Math.abs(target[i] - query[i] - (target[drawn] - query[drawn])) < leastBend) continue;
      drawTo(i - 1);
      drawTo(i);
    }
    drawTo(last);
    return points;
  }

  /** The alignment within a few pixels of a point; of several equally near, the best. */
  nearest(left, top) {
    const REACH = 7;
    const { x, y } = this;
    const [placeX, placeY] = [x.toPlace(left), y.toPlace(top)];
    const [reachX, reachY] = [REACH / x.pixelsPerResidue, REACH / y.pixelsPerResidue];
    let found = null;
    let least = REACH;
    for (const alignment of this.state.visible) {
      const { x0, y0, x1, y1 } = alignment;
      if (placeX < x0 - reachX || placeX > x1 + reachX) continue;
      if (placeY < Math.min(y0, y1) - reachY || placeY > Math.max(y0, y1) + reachY) continue;
      const points = this.polyline(alignment);
      for (let i = 2; i < points.length; i += 2) {
        const [dx, dy] = [points[i] - points[i - 2], points[i + 1] - points[i - 1]];
        const [px, py] = [left - points[i - 2], top - points[i - 1]];
        const along = clamp((px * dx + py * dy) / (dx * dx + dy * dy || 1), 0, 1);
        const distance = Math.hypot(px - along * dx, py - along * dy);
        if (distance < least) [found, least] = [alignment, distance];
      }
    }
    return found;
  }

  /** A band is thinner than a line when zoomed out, so a long one gets a halo to show around it. */
  drawBands(context) {
    const { x, y } = this;
    context.fillStyle = context.strokeStyle = BAND_COLOR;
    for (const outline of this.model.bands) {
      const [x0, y0, , , , , x1, y1] = outline;
      if (!this.inView(x0, y0, x1, y1)) continue;
      const pixels = (x1 - x0) * x.pixelsPerResidue + Math.abs(y1 - y0) * y.pixelsPerResidue;
      if (pixels < 3) {
        const size = Math.max(1, Math.ceil(pixels));
        context.fillRect(Math.round(x.toPixel(x0)), Math.round(y.toPixel(y0)), size, size);
        continue;
      }
      context.lineWidth = Math.min(pixels / 2, 2 * BAND_HALO);
      context.beginPath();
      for (let i = 0; i < outline.length; i += 2) {
        context.lineTo(x.toPixel(outline[i]), y.toPixel(outline[i + 1]));
      }
      context.closePath();
      context.fill();
      context.stroke();
    }
  }

  drawAlignment(context, alignment, color, width) {
    const points = this.polyline(alignment);
    if (points.length === 0) return;
    if (Math.abs(points.at(-2) - points[0]) + Math.abs(points.at(-1) - points[1]) < 1) {
      context.fillStyle = color;
      context.fillRect(points[0] - width / 2, points[1] - width / 2, width, width);
      return;
    }
    context.strokeStyle = color;
    context.lineWidth = width;
    context.beginPath();
    for (let i = 0; i < points.length; i += 2) context.lineTo(points[i], points[i + 1]);
    context.stroke();
  }

  drawKey(context, right) {
    const { alignments, shading, plusColors, minusColors } = this.model;
    if (alignments.length === 0) return;
    const STEP = 3;
    const left = right - 34 - STEP * plusColors.length;
    context.font = SMALL_FONT;
    const [title, format] = shading.by === "identity"
      ? ["Identity", (value) => `${Number(value.toFixed(1))}%`]
      : ["Normalized score", (value) => value.toFixed(3)];
    const lowest = (shading.hasOutliers ? "≤" : "") + format(shading.lowest);
    // On the page, the key's title is the menu that chooses it.
    drawText(context, context instanceof SvgContext ? `${title} ${lowest}` : lowest, left - 4, 16,
      { align: "right" });
    document.getElementById("shade").style.right = `${this.canvas.clientWidth - left + 46}px`;
    drawText(context, format(shading.highest), right, 16, { align: "right" });
    context.font = "10px Helvetica, Arial, sans-serif";
    for (const [colors, name, top] of [[plusColors, "plus", 4], [minusColors, "minus", 16]]) {
      colors.forEach((color, i) => {
        context.fillStyle = color;
        context.fillRect(left + STEP * i, top, STEP * (colors.length - i), 12);
      });
      drawText(context, `${name} strand`, right - 37, top + 6.5, { align: "right", color: "#fff" });
    }
  }

  draw() {
    if (this.state.view === "plot") this.paint(freshContext(this.canvas), this.state);
  }

  /** Draws on a canvas or into SVG. */
  paint(context, { visible, selected, showBands }) {
    const { x, y, canvas } = this;
    fitMargins(context, x.axis, y.axis, canvas);
    const { left, top } = MARGIN;
    const right = Math.max(left + 1, canvas.clientWidth - MARGIN.right);
    const bottom = Math.max(top + 1, canvas.clientHeight - MARGIN.bottom);
    x.place(left, right - left);
    y.place(bottom, top - bottom);

    context.save();
    context.beginPath();
    context.rect(left, top, right - left, bottom - top);
    context.clip();
    context.lineCap = context.lineJoin = "round";
    if (showBands) this.drawBands(context);
    for (const pixel of x.boundaries()) strokeLine(context, pixel, top, pixel, bottom, GRID);
    for (const pixel of y.boundaries()) strokeLine(context, left, pixel, right, pixel, GRID);
    if (this.model.isSelf) {
      const [from, to] = [Math.max(x.from, y.from), Math.min(x.to, y.to)];
      if (from < to) {
        strokeLine(context, x.toPixel(from), y.toPixel(from), x.toPixel(to), y.toPixel(to),
          FAINT_INK);
      }
    }
    for (let i = visible.length - 1; i >= 0; i--) {
      this.drawAlignment(context, visible[i], visible[i].color, LINE_WIDTH);
    }
    if (selected) {
      this.drawAlignment(context, selected, HIGHLIGHT, 5 * LINE_WIDTH);
      this.drawAlignment(context, selected, INK, LINE_WIDTH + 1.5);
      this.drawAlignment(context, selected, selected.color, LINE_WIDTH);
    }
    context.restore();
    drawAxes(context, x, y);
    this.drawKey(context, right);
  }
}

// Genes over identity, along the stretch of the target that the dot plot shows: one line under the
// dot plot, or, in its place, as many lines as fit.

const KEY_HEIGHT = 24;
const RULER_HEIGHT = 24;
const NAMES_HEIGHT = 14;

class Tracks {
  /** `onPick` tells of a click on an alignment, and where; `onFeature` of one on a gene. */
  constructor(model, state, plot, onPick, onFeature) {
    Object.assign(this, { model, state, plot, onPick, onFeature });
    this.canvas = document.getElementById("conservation");
    this.genesHeight = model.lanes * LANE_HEIGHT;
    this.canvas.parentElement.style.height = `${this.genesHeight + 76 + KEY_HEIGHT}px`;
    this.lines = [];
    this.drag = null;
    this.canvas.addEventListener("wheel", (event) => this.onWheel(event), { passive: false });
    this.canvas.addEventListener("pointerdown", (event) => this.onPointerDown(event));
    this.canvas.addEventListener("pointermove", (event) => this.onPointerMove(event));
    this.canvas.addEventListener("pointerup", (event) => this.onPointerUp(event));
    this.canvas.addEventListener("pointercancel", () => (this.drag = null));
    this.canvas.addEventListener("pointerleave", () => showTooltip());
  }

  /** The place on the axis under the pointer, and the feature or conservation there. */
  under({ offsetX, offsetY }) {
    const line = this.lines.findLast(({ top }) => top <= offsetY) ?? this.lines[0];
    const { x, glyphs, curveTop, bottom } = line;
    const place = clamp(x.toPlace(offsetX), x.from, x.to);
    const feature = glyphs.find(({ left, right, top }) => offsetX >= left - 3 &&
      offsetX <= right + 3 && offsetY >= top && offsetY < top + LANE_HEIGHT)?.feature;
    const onCurve = offsetY >= curveTop && offsetY <= bottom && place > x.from && place < x.to;
    const pixel = Math.floor(offsetX);
    const column = onCurve &&
      conservationAt(this.model, this.state, x.toPlace(pixel), x.toPlace(pixel + 1));
    return { x, place, feature, column };
  }

  onWheel(event) {
    event.preventDefault();
    showTooltip();
    const { x } = this.plot;
    x.zoom(wheelFactor(event), this.under(event).place);
    this.plot.showTarget(x.from, x.to);
  }

  onPointerDown(event) {
    if (event.button !== 0) return;
    this.canvas.setPointerCapture(event.pointerId);
    const { pixelsPerResidue } = this.under(event).x;
    this.drag = { left: event.offsetX, from: this.plot.x.from, pixelsPerResidue, moved: false };
  }

  onPointerMove(event) {
    const { drag, plot } = this;
    if (drag) {
      drag.moved ||= Math.abs(event.offsetX - drag.left) > 4;
      if (!drag.moved) return;
      showTooltip();
      const from = drag.from + (drag.left - event.offsetX) / drag.pixelsPerResidue;
      plot.showTarget(from, from + plot.x.span);
      return;
    }
    const { feature, column } = this.under(event);
    this.canvas.style.cursor = feature || column ? "pointer" : "";
    showTooltip(event, feature?.describe() ??
      (column && `${column.identity.toFixed(1)}% identical here, in #${column.alignment.rank}`));
  }

  onPointerUp(event) {
    const clicked = this.drag && !this.drag.moved;
    this.drag = null;
    if (!clicked) return;
    const { place, feature, column } = this.under(event);
    if (feature) this.onFeature(feature);
    else if (column) this.onPick(column.alignment, place);
  }

  drawKey(context, left, y) {
    const { model, state } = this;
    const entries = Object.values(conservationKinds(model, state));
    if (model.genes.hasOthers) {
      entries.push({ color: model.featureColors.other, label: "Other feature" });
    }
    context.font = SMALL_FONT;
    for (const { color, label } of entries) {
      context.fillStyle = color;
      context.fillRect(left, y - 5, 10, 10);
      drawText(context, label, left + 14, y + 1, { align: "left" });
      left += context.measureText(label).width + 28;
    }
  }

  /** Draws on a canvas or into SVG, and returns the lines. */
  paint(context, state) {
    const LEAST_CURVE_HEIGHT = 64;
    const { model, genesHeight } = this;
    const { clientWidth, clientHeight } = this.canvas;
    const whole = this.plot.x;
    const wrapped = state.view === "conservation";
    const width = Math.max(1, clientWidth - MARGIN.left - MARGIN.right);
    const namesHeight = model.xAxis.records.length > 1 ? NAMES_HEIGHT : 0;
    const footer = wrapped ? RULER_HEIGHT + namesHeight : 0;
    const room = clientHeight - KEY_HEIGHT - (wrapped ? 24 : 0);
    const count = wrapped
      ? clamp(Math.floor(room / (genesHeight + 8 + LEAST_CURVE_HEIGHT + footer)), 1, 6) : 1;
    const pitch = Math.floor(room / count);
    let title = "";
    const lines = Array.from({ length: count }, (_, i) => {
      const x = whole.part(i / count, (i + 1) / count);
      x.place(MARGIN.left, width);
      const top = i * pitch + (wrapped ? 6 : 0);
      const [curveTop, bottom] = [top + genesHeight + 8, top + pitch - footer];
      const glyphs = genesHeight > 0 ? drawGenes(context, model, state.found, x, top) : [];
      drawConservation(context, model, state, x, curveTop, bottom);
      if (wrapped) {
        title = drawRuler(context, x, bottom);
        drawRecordNames(context, x, "bottom", bottom + 18);
      }
      context.font = `bold ${FONT}`;
      drawText(context, "Identity", 12, (curveTop + bottom) / 2, { upwards: true });
      return { x, glyphs, top, curveTop, bottom };
    });
    if (wrapped) drawText(context, title, MARGIN.left + width / 2, room + 14);
    this.drawKey(context, MARGIN.left, clientHeight - KEY_HEIGHT / 2);
    return lines;
  }

  draw() {
    this.lines = this.paint(freshContext(this.canvas), this.state);
  }
}

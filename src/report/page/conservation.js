// The track under the dot plot: at each place of the target, the identity of its best alignment.

const LEAST_WINDOW = 50;

/** For each pixel column of the scale, the best alignment there and its identity in a window. */
function conservation(alignments, x) {
  const columns = new Array(x.pixels).fill(null);
  const halfWindow = Math.max(LEAST_WINDOW, 1 / x.pixelsPerResidue) / 2;
  for (const alignment of alignments) {
    const first = Math.max(0, Math.floor(x.toPixel(alignment.x0) - x.origin));
    const end = Math.min(x.pixels, Math.ceil(x.toPixel(alignment.x1) - x.origin));
    for (let column = first; column < end; column++) {
      if (columns[column]) continue;
      const place = clamp(x.toPlace(x.origin + column + 0.5), alignment.x0, alignment.x1);
      const identity = alignment.identityBetween(place - halfWindow, place + halfWindow);
      columns[column] = { alignment, identity };
    }
  }
  return columns;
}

function drawConservation(canvas, { visible, selected }, x) {
  const context = freshContext(canvas);
  const [left, right] = [x.origin, x.origin + x.pixels];
  const [top, bottom] = [10, canvas.clientHeight - 10];
  const toPixel = (percent) => bottom - ((bottom - top) * percent) / 100;
  if (selected) {
    const from = clamp(x.toPixel(selected.x0) - 3, left, right);
    context.fillStyle = HIGHLIGHT;
    const to = clamp(x.toPixel(selected.x1) + 3, left, right);
    context.fillRect(from, top - 6, to - from, bottom - top + 12);
  }
  for (const percent of [0, 50, 100]) {
    strokeLine(context, left, toPixel(percent), right, toPixel(percent), GRID);
    drawText(context, `${percent}%`, left - 8, toPixel(percent), { align: "right" });
  }
  for (const pixel of x.boundaries()) strokeLine(context, pixel, top, pixel, bottom, GRID);
  conservation(visible, x).forEach((column, index) => {
    if (!column) return;
    context.fillStyle = column.alignment.color;
    context.fillRect(left + index, toPixel(column.identity), 1, bottom - toPixel(column.identity));
  });
  strokeLine(context, left, top, left, bottom, INK);
  strokeLine(context, left, bottom, right, bottom, INK);
  context.font = `bold ${FONT}`;
  drawText(context, "Identity", 12, (top + bottom) / 2, { upwards: true });
}

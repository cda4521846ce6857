// Percent identity along the target, from the best alignment at each place.

const LEAST_WINDOW = 100;

/**
 * The target, cut into pieces that each belong to the best alignment there. A higher threshold
 * only hides worse alignments, so it removes pieces and changes none.
 */
class Tiling {
  constructor(alignments) {
    const cuts = [...new Set(alignments.flatMap(({ x0, x1 }) => [x0, x1]))].sort((a, b) => a - b);
    const owners = new Array(cuts.length).fill(null);
    // For each gap between cuts, a later one that may still be free.
    const skip = cuts.map((_, i) => i);
    const nextFree = (i) => {
      while (skip[i] !== i) i = skip[i] = skip[skip[i]];
      return i;
    };
    for (const alignment of [...alignments].sort((a, b) => b.normalizedScore - a.normalizedScore)) {
      let i = nextFree(lastAtMost(cuts.length, (k) => cuts[k], alignment.x0));
      for (; cuts[i] < alignment.x1; i = nextFree(i)) {
        owners[i] = alignment;
        skip[i] = i + 1;
      }
    }
    this.pieces = [];
    owners.forEach((alignment, i) => {
      if (!alignment) return;
      if (owners[i - 1] === alignment) this.pieces.at(-1).to = cuts[i + 1];
      else this.pieces.push({ alignment, from: cuts[i], to: cuts[i + 1] });
    });
  }

  /** The parts of the pieces between two places, without those under the threshold. */
  between(from, to, state) {
    const found = [];
    const { pieces } = this;
    const first = lastAtMost(pieces.length, (i) => pieces[i].from, from);
    for (let i = first; pieces[i]?.from < to; i++) {
      const piece = pieces[i];
      if (piece.to <= from || !state.passes(piece.alignment)) continue;
      found.push({ ...piece, from: Math.max(from, piece.from), to: Math.min(to, piece.to) });
    }
    return found;
  }
}

/**
 * One pixel's worth of the target: the percent of its aligned residues that match, in a window
 * about it, and what most of them are. Null if none is aligned.
 */
function conservationAt(model, state, from, to) {
  const pieces = model.tiling.between(from, to, state);
  if (pieces.length === 0) return null;
  const record = pieces[0].alignment.target;
  let inWindow = pieces;
  // Evenly on both sides, and then again for what the end of an alignment cut off.
  for (const share of [0.5, 1]) {
    const margin = (LEAST_WINDOW - sumOf(inWindow, lengthOf)) * share;
    if (margin < 0.01) break;
    inWindow = model.tiling.between(
      Math.max(inWindow[0].from - margin, Math.min(from, record.from)),
      Math.min(inWindow.at(-1).to + margin, Math.max(to, record.to)), state);
  }
  const matches = sumOf(inWindow, (piece) => piece.alignment.matchesBetween(piece.from, piece.to));
  const identity = (100 * matches) / sumOf(inWindow, lengthOf);

  const inside = (cover) => sumOf(pieces, (piece) => cover.within(piece.from, piece.to));
  const [coding, inExons] = [inside(model.genes.coding), inside(model.genes.exons)];
  let kind = 2 * coding >= inExons ? "coding" : "exon";
  if (2 * inExons < sumOf(pieces, lengthOf)) kind = "noncoding";
  if (kind === "noncoding" && identity < state.conservedFrom) kind = "weak";
  const { alignment } = pieces.reduce((a, b) => (lengthOf(b) > lengthOf(a) ? b : a));
  return { identity, kind, alignment };
}

/** The colours in use, each with words that claim no more than the annotation says. */
function conservationKinds({ genes, featureColors }, { conservedFrom }) {
  const kinds = {};
  let rest = "Conserved";
  if (!genes.coding.isEmpty) {
    kinds.coding = { color: featureColors.coding, label: "Coding" };
    rest = "Conserved non-coding";
  } else if (!genes.exons.isEmpty) {
    rest = "Conserved elsewhere";
  }
  if (genes.exons.before.at(-1) > genes.coding.before.at(-1)) {
    kinds.exon = { color: featureColors.exon, label: kinds.coding ? "UTR or RNA" : "Annotated" };
  }
  kinds.noncoding = { color: featureColors.conserved, label: rest };
  kinds.weak = { color: featureColors.unconserved, label: `Under ${conservedFrom}%` };
  return kinds;
}

function drawConservation(context, model, state, x, top, bottom) {
  const [left, right] = [x.origin, x.origin + x.pixels];
  const toPixel = (percent) => bottom - ((bottom - top) * (percent - 50)) / 50;
  const { selected } = state;
  if (selected && selected.x1 > x.from && selected.x0 < x.to) {
    const from = Math.max(x.toPixel(selected.x0) - 2, left);
    const to = Math.min(x.toPixel(selected.x1) + 2, right);
    context.fillStyle = HIGHLIGHT;
    context.fillRect(from, top - 3, to - from, bottom - top + 3);
  }
  context.font = SMALL_FONT;
  for (const percent of [50, 75, 100]) {
    strokeLine(context, left, toPixel(percent), right, toPixel(percent), GRID);
    drawText(context, `${percent}%`, left - 8, toPixel(percent), { align: "right" });
  }

  const columns = Array.from({ length: x.pixels }, (_, i) =>
    conservationAt(model, state, x.toPlace(left + i), x.toPlace(left + i + 1)));
  for (const [kind, { color }] of Object.entries(conservationKinds(model, state))) {
    context.fillStyle = color;
    context.beginPath();
    columns.forEach((column, i) => {
      if (column?.kind !== kind) return;
      const y = Math.min(toPixel(column.identity), bottom - 1);
      if (columns[i - 1]?.kind !== kind) context.moveTo(left + i, bottom);
      context.lineTo(left + i, y);
      context.lineTo(left + i + 1, y);
      if (columns[i + 1]?.kind !== kind) context.lineTo(left + i + 1, bottom);
    });
    context.fill();
  }
  for (const pixel of x.boundaries()) strokeLine(context, pixel, top, pixel, bottom, "#fff");
  strokeLine(context, left, top, left, bottom, INK);
  strokeLine(context, left, bottom, right, bottom, INK);
}

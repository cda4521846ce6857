// The target's features: where they lie on the axis, and the track that draws them.

const LANE_HEIGHT = 26;

class Feature {
  constructor(row, data) {
    this.record = data.targets[row[0]];
    [this.start, this.end, this.strand, this.name, this.alias, this.type, this.exonEnds,
      this.codingEnds] = row.slice(1);
    this.isGene = this.exonEnds.length > 0;
    this.label = this.name || this.type;
  }

  /** A feature is cut where its record, or the aligned region of it, ends. */
  placeOf(position) {
    return placeOf(this.record, clamp(position, this.record.start, this.record.end));
  }

  /** Exons or coding parts, as [from, to] on the axis. */
  spans(ends) {
    const spans = [];
    for (let i = 0; i < ends.length; i += 2) {
      const [from, to] = [ends[i], ends[i + 1]].map((end) => this.placeOf(this.start + end));
      if (from < to) spans.push([from, to]);
    }
    return spans;
  }

  describe() {
    const names = [this.name, this.alias].filter(Boolean).map((name) => shorten(name, 40));
    const strand = ["minus strand", "", "plus strand"][this.strand + 1];
    const place = [formatPlace(this.record, this.start, this.end), strand].filter(Boolean);
    return [[...names, shorten(this.type, 30)].filter(Boolean).join(", "), place.join(", ")]
      .filter(Boolean).join("\n");
  }
}

/** The union of some stretches of the axis. */
class Cover {
  constructor(spans) {
    this.starts = [];
    this.ends = [];
    for (const [from, to] of spans.sort((a, b) => a[0] - b[0])) {
      if (from <= this.ends.at(-1)) {
        this.ends.push(Math.max(this.ends.pop(), to));
      } else {
        this.starts.push(from);
        this.ends.push(to);
      }
    }
    this.before = [0];
    this.starts.forEach((start, i) => this.before.push(this.before[i] + this.ends[i] - start));
    this.isEmpty = this.starts.length === 0;
  }

  /** How much of it lies between two places. */
  within(from, to) {
    if (this.isEmpty) return 0;
    const upTo = (place) => {
      const i = lastAtMost(this.starts.length, (k) => this.starts[k], place);
      return this.before[i] + clamp(place, this.starts[i], this.ends[i]) - this.starts[i];
    };
    return upTo(to) - upTo(from);
  }
}

/** The features, for one order of the target's records. */
class Genes {
  constructor(features) {
    for (const feature of features) {
      feature.x0 = feature.placeOf(feature.start);
      feature.x1 = feature.placeOf(feature.end);
    }
    this.features = [...features].sort((a, b) => a.x0 - b.x0);
    let furthest = 0;
    this.reach = this.features.map((feature) => (furthest = Math.max(furthest, feature.x1)));
    const exonsOf = (some) => new Cover(some.flatMap((one) => one.spans(one.exonEnds)));
    this.exons = exonsOf(features);
    this.plusExons = exonsOf(features.filter((one) => one.strand >= 0));
    this.minusExons = exonsOf(features.filter((one) => one.strand < 0));
    this.coding = new Cover(features.flatMap((one) => one.spans(one.codingEnds)));
    this.hasOthers = features.some((one) => !one.isGene);
  }

  between(from, to) {
    const found = [];
    const { features, reach } = this;
    for (let i = lastAtMost(reach.length, (k) => reach[k], from); features[i]?.x0 < to; i++) {
      if (features[i].x1 > from) found.push(features[i]);
    }
    return found;
  }
}

/**
 * Gives each feature a lane: one with room for its name too, or else for the feature alone. The
 * last lane takes whatever fits nowhere. The one that was searched for goes first, then genes.
 */
function layOutGenes(context, features, x, lanes, found) {
  const GAP = 6;
  const [boxes, labels] = [0, 1].map(() => Array.from({ length: lanes }, () => []));
  const isFree = (taken, from, to) => taken.every(([a, b]) => b <= from || to <= a);
  const priority = (feature) => (feature === found ? 2 : Number(feature.isGene));
  return features.sort((a, b) => priority(b) - priority(a)).map((feature) => {
    const left = x.toPixel(Math.max(feature.x0, x.from));
    const right = x.toPixel(Math.min(feature.x1, x.to));
    const label = shorten(feature.label, 18);
    const reach = context.measureText(label).width / 2 + 3;
    const middle = clamp((left + right) / 2, x.origin + reach, x.origin + x.pixels - reach);
    const fits = (taken) => isFree(taken, left - GAP, right + GAP);
    let lane = boxes.findIndex((taken, i) =>
      fits(taken) && isFree(labels[i], middle - reach, middle + reach));
    const labelled = lane >= 0 && label !== "";
    if (lane < 0) lane = boxes.findIndex(fits);
    if (lane < 0) lane = lanes - 1;
    boxes[lane].push([left, right]);
    if (labelled) labels[lane].push([middle - reach, middle + reach]);
    return { feature, left, right, lane, middle, label: labelled ? label : "" };
  });
}

function drawGene(context, { feature, left, right, middle, label }, x, y, colors) {
  const drawBoxes = (spans, height, color) => {
    context.fillStyle = color;
    for (const [from, to] of spans) {
      if (to <= x.from || from >= x.to) continue;
      const [a, b] = [x.toPixel(Math.max(from, x.from)), x.toPixel(Math.min(to, x.to))];
      context.fillRect(a, y - height / 2, Math.max(b - a, 1), height);
    }
  };
  if (label) drawText(context, label, middle, y - 12);
  if (!feature.isGene) {
    drawBoxes([[feature.x0, feature.x1]], 6, colors.other);
    return;
  }
  drawBoxes([[feature.x0, feature.x1]], 1, INK);
  drawBoxes(feature.spans(feature.exonEnds), 7, colors.exon);
  drawBoxes(feature.spans(feature.codingEnds), 11, colors.coding);
  if (feature.strand === 0) return;
  const tip = feature.strand > 0 ? right : left;
  context.fillStyle = INK;
  context.beginPath();
  context.moveTo(tip, y - 3);
  context.lineTo(tip + 5 * feature.strand, y);
  context.lineTo(tip, y + 3);
  context.fill();
}

/** For features too many to tell apart: the share of each pixel in exons, by strand. */
function drawGeneDensity(context, { genes, lanes, featureColors }, x, top) {
  const height = lanes * LANE_HEIGHT;
  const middle = Math.round(top + height / 2);
  context.fillStyle = featureColors.density;
  for (const [cover, sign, name] of [[genes.plusExons, -1, "+"], [genes.minusExons, 1, "−"]]) {
    context.beginPath();
    context.moveTo(x.origin, middle);
    for (let pixel = x.origin; pixel < x.origin + x.pixels; pixel++) {
      const share = cover.within(x.toPlace(pixel), x.toPlace(pixel + 1)) * x.pixelsPerResidue;
      const y = middle + sign * (share > 0 ? Math.max(1, share * (height / 2 - 4)) : 0);
      context.lineTo(pixel, y);
      context.lineTo(pixel + 1, y);
    }
    context.lineTo(x.origin + x.pixels, middle);
    context.fill();
    drawText(context, `Exons ${name}`, x.origin - 8, middle + sign * 9, { align: "right" });
  }
  strokeLine(context, x.origin, middle - 0.5, x.origin + x.pixels, middle - 0.5, "#fff");
}

/** Returns what it drew, for the pointer to find. */
function drawGenes(context, model, found, x, top) {
  const LEAST_PIXELS_EACH = 5;
  const features = model.genes.between(x.from, x.to);
  context.font = SMALL_FONT;
  if (features.length * LEAST_PIXELS_EACH > x.pixels) {
    drawGeneDensity(context, model, x, top);
    return [];
  }
  const glyphs = layOutGenes(context, features, x, model.lanes, found);
  for (const glyph of glyphs) {
    glyph.top = top + (model.lanes - 1 - glyph.lane) * LANE_HEIGHT;
    if (glyph.feature === found) {
      context.fillStyle = HIGHLIGHT;
      context.fillRect(glyph.left - 6, glyph.top, glyph.right - glyph.left + 12, LANE_HEIGHT);
    }
    drawGene(context, glyph, x, glyph.top + 18.5, model.featureColors);
  }
  return glyphs;
}

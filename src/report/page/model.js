// The embedded data as objects. A strand is 1 or -1.

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const lengthOf = ({ from, to }) => to - from;
const sumOf = (items, valueOf) => items.reduce((sum, item) => sum + valueOf(item), 0);
const integerFormat = new Intl.NumberFormat("en-US");
const formatInteger = (value) => integerFormat.format(value);
const counted = (count, noun) => `${formatInteger(count)} ${noun}${count === 1 ? "" : "s"}`;

function shorten(text, most) {
  const characters = Array.from(text);
  return characters.length > most ? `${characters.slice(0, most - 1).join("")}…` : text;
}

/** 1-based and inclusive. */
const formatPlace = (record, start, end) =>
  `${shorten(record.name, 24)}:${formatInteger(start + 1)}–${formatInteger(end)}`;

/** Every name reaches the page through here or a canvas, so it can only ever be text. */
function element(tag, text = "", className = "") {
  const node = document.createElement(tag);
  node.textContent = text;
  if (className) node.className = className;
  return node;
}

/** The last index below `count` whose key is at most `value`, or 0. Keys must not decrease. */
function lastAtMost(count, keyOf, value) {
  let low = 0;
  let high = count;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (keyOf(middle) <= value) low = middle;
    else high = middle;
  }
  return low;
}

function makeAxis(role, label, prefix, records) {
  const length = records.reduce((sum, { start, end }) => sum + end - start, 0);
  return { role, label, prefix, records, length: Math.max(length, 1) };
}

/** Lays records end to end: those that `order` lists, then the others. */
function layOut(axis, records, order, reversed) {
  let length = 0;
  axis.records = [...new Set([...order, ...records.keys()])].map((index) => {
    const record = records[index];
    record.direction = reversed[index] ? -1 : 1;
    record.shift = reversed[index] ? length + record.end : length - record.start;
    record.from = length;
    record.to = length += record.end - record.start;
    return record;
  });
}

/** Where a position of a record lies on its axis. A target is never reversed. */
const placeOf = (record, position) => record.shift + record.direction * position;

const BASE64_DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/** A stretch that comes with four letters holds three of them in each digit. */
function residuesOf({ stretches }, start, end) {
  let residues = "";
  let i = lastAtMost(stretches.length, (k) => stretches[k][0], start);
  for (let position = start; position < end; position++) {
    if (stretches[i + 1]?.[0] === position) i++;
    const [first, text, letters] = stretches[i];
    const at = position - first;
    residues += letters
      ? letters[(BASE64_DIGITS.indexOf(text[Math.floor(at / 3)]) >> (2 * (at % 3))) & 3]
      : text[at];
  }
  return residues;
}

/** For each character code, the matches that it stands for in a compact CIGAR, or 0. */
function matchLengths(letters) {
  const lengths = new Uint8Array(128);
  Array.from(letters).forEach((letter, i) => (lengths[letter.charCodeAt(0)] = i + 1));
  return lengths;
}

class Alignment {
  constructor(row, rank, data, lengths) {
    this.rank = rank;
    this.hasResidues = data.hasResidues[rank - 1] === "1";
    this.matchLengths = lengths;
    this.target = data.targets[row[0]];
    this.query = data.queries[row[1]];
    [this.strand, this.targetStart, this.targetEnd, this.queryStart, this.queryEnd, this.score,
      this.normalizedScore, this.compactCigar] = row.slice(2);
    this.columns = 0;
    this.runCount = 0;
    this.matches = 0;
    this.forEachRun((op, length) => {
      this.columns += length;
      this.runCount += 1;
      if (op === "=") this.matches += length;
    });
    this.gapColumns =
      2 * this.columns - (this.targetEnd - this.targetStart) - (this.queryEnd - this.queryStart);
    this.identity = (100 * this.matches) / Math.max(this.columns, 1);
    this.cachedRuns = null;
  }

  /** Finds its ends on the axes, once the records are laid out. */
  place() {
    this.x0 = placeOf(this.target, this.targetStart);
    this.x1 = placeOf(this.target, this.targetEnd);
    this.y0 = placeOf(this.query, this.strand > 0 ? this.queryStart : this.queryEnd);
    this.y1 = placeOf(this.query, this.strand > 0 ? this.queryEnd : this.queryStart);
    this.slope = this.strand * this.query.direction;
  }

  /** Reads what compact_cigar() wrote. */
  forEachRun(visit) {
    const { compactCigar: text, matchLengths } = this;
    let count = null;
    let previous = "";
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code >= 48 && code <= 57) {
        count = count * 10 + code - 48;
      } else if (matchLengths[code] > 0) {
        if (previous === "=") visit("X", 1);
        visit((previous = "="), matchLengths[code]);
      } else {
        visit((previous = text[i]), count ?? 1);
        count = null;
      }
    }
  }

  get cigar() {
    let text = "";
    this.forEachRun((op, length) => (text += length + op));
    return text;
  }

  /** For each run and for the end: the columns, residues and matches before it. */
  get runs() {
    if (this.cachedRuns) return this.cachedRuns;
    const [column, target, query, matches] =
      Array.from({ length: 4 }, () => new Uint32Array(this.runCount + 1));
    const ops = [];
    this.forEachRun((op, length) => {
      const i = ops.push(op) - 1;
      column[i + 1] = column[i] + length;
      target[i + 1] = target[i] + (op === "I" ? 0 : length);
      query[i + 1] = query[i] + (op === "D" ? 0 : length);
      matches[i + 1] = matches[i] + (op === "=" ? length : 0);
    });
    this.cachedRuns = { ops, column, target, query, matches };
    return this.cachedRuns;
  }

  /** The run in which the running total `by` reaches `value`. */
  runAt(by, value) {
    const totals = this.runs[by];
    return lastAtMost(this.runCount, (i) => totals[i], value);
  }

  /** The running total `what` at the point where the running total `by` reaches `value`. */
  totalAt(what, by, value) {
    const i = this.runAt(by, value);
    const totals = this.runs[what];
    return Math.min(totals[i + 1], totals[i] + value - this.runs[by][i]);
  }

  /** The matches between two of its places on the target axis. */
  matchesBetween(from, to) {
    if (from === this.x0 && to === this.x1) return this.matches;
    const matchesBefore = (place) => this.totalAt("matches", "target", place - this.x0);
    return matchesBefore(to) - matchesBefore(from);
  }

  /** The place on the query axis that it pairs with one on the target axis. */
  partnerOf(place) {
    return this.y0 + this.slope * this.totalAt("query", "target", place - this.x0);
  }
}

/** The corners, on the axes, of a band's rectangle cut down to its diagonals. */
function bandOutline(row, data) {
  const target = data.targets[row[0]];
  const query = data.queries[row[1]];
  const [strand, targetStart, targetEnd, queryStart, queryEnd, first, last] = row.slice(2);
  const alongStrand = (position) => (strand > 0 ? position : query.length - position);
  const low = Math.min(alongStrand(queryStart), alongStrand(queryEnd));
  const high = low + queryEnd - queryStart;
  const left = Math.max(targetStart, low - last);
  const right = Math.min(targetEnd, high - first);
  const lowerBend = clamp(low - first, left, right);
  const upperBend = clamp(high - last, left, right);
  const corners = [
    [left, first], [lowerBend, first], [right, first],
    [right, last], [upperBend, last], [left, last],
  ];
  const outline = [];
  for (const [position, diagonal] of corners) {
    outline.push(placeOf(target, position),
      placeOf(query, alongStrand(clamp(position + diagonal, low, high))));
  }
  return outline;
}

/** `order` is "files", "target" (as `normalign plot`) or "oriented" (as `plot --orient`). */
function arrange(model, data, order) {
  const sorted = order !== "files" && !data.isSelf;
  layOut(model.xAxis, data.targets, sorted ? data.targetOrder : [], []);
  layOut(model.yAxis, data.queries, sorted ? data.queryOrder : [],
    order === "oriented" ? data.runsBackwards : []);
  for (const alignment of model.alignments) alignment.place();
  model.bands = data.bands.map((row) => bandOutline(row, data));
  model.tiling = new Tiling(model.alignments);
  model.genes = new Genes(model.features);
}

/** Colours each alignment by "identity" or "normalizedScore". */
function shade(model, data, by) {
  const { alignments, lowest, highest } = model;
  const range = by === "normalizedScore" ? { lowest, highest } : data.identityShades ?? {
    lowest: Math.floor(alignments.reduce((least, one) => Math.min(least, one.identity), 99)),
    highest: 100,
  };
  const hasOutliers = alignments.some((one) => one[by] < range.lowest - 1e-9);
  model.shading = { by, hasOutliers, ...range };
  for (const alignment of alignments) {
    const colors = alignment.strand > 0 ? data.plusColors : data.minusColors;
    const span = range.highest - range.lowest;
    const place = span > 0 ? (alignment[by] - range.lowest) / span : 1;
    alignment.color = colors[clamp(Math.floor(place * colors.length), 0, colors.length - 1)];
  }
}

function loadModel(data) {
  const xAxis = makeAxis("Target", data.targetLabel, data.targetPrefix, data.targets);
  const yAxis = makeAxis("Query", data.queryLabel, data.queryPrefix, data.queries);
  const lengths = matchLengths(data.matchLetters);
  const alignments = data.alignments.map((row, i) => new Alignment(row, i + 1, data, lengths));
  const scores = alignments.map((alignment) => alignment.normalizedScore);
  const lowest = scores.reduce((a, b) => Math.min(a, b), data.threshold);
  const highest = scores.reduce((a, b) => Math.max(a, b), lowest);
  const features = data.features.map((row) => new Feature(row, data));
  const { featureColors, plusColors, minusColors } = data;
  const model = {
    xAxis, yAxis, alignments, lowest, highest, features, featureColors, plusColors, minusColors,
    lanes: features.length > 0 ? 2 : 0, isSelf: data.isSelf,
  };
  shade(model, data, data.identityShades ? "identity" : "normalizedScore");
  arrange(model, data, "target");
  for (const alignment of alignments) {
    const genes = model.genes.between(alignment.x0, alignment.x1).filter((one) => one.isGene);
    alignment.geneNames = genes.map(({ label }) => label).filter(Boolean);
    alignment.inExons = model.genes.exons.within(alignment.x0, alignment.x1) > 0;
  }
  return model;
}

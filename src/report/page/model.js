// The embedded data as objects. A strand is 1 or -1.

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const integerFormat = new Intl.NumberFormat("en-US");
const formatInteger = (value) => integerFormat.format(value);
const counted = (count, noun) => `${formatInteger(count)} ${noun}${count === 1 ? "" : "s"}`;

function shorten(text, most) {
  const characters = Array.from(text);
  return characters.length > most ? `${characters.slice(0, most - 1).join("")}…` : text;
}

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

/** Lays records end to end. A position plus its record's `shift` is its place on the axis. */
function makeAxis(role, records) {
  let length = 0;
  for (const record of records) {
    record.shift = length - record.start;
    length += record.end - record.start;
  }
  return { role, records, length: Math.max(length, 1) };
}

function residuesOf(record, start, end) {
  const { stretches } = record;
  const [first, text] = stretches[lastAtMost(stretches.length, (i) => stretches[i][0], start)];
  return text.slice(start - first, end - first);
}

class Alignment {
  constructor(row, rank, data) {
    this.rank = rank;
    this.target = data.targets[row[0]];
    this.query = data.queries[row[1]];
    [this.strand, this.targetStart, this.targetEnd, this.queryStart, this.queryEnd, this.score,
      this.normalizedScore, this.cigar] = row.slice(2);
    this.x0 = this.target.shift + this.targetStart;
    this.x1 = this.target.shift + this.targetEnd;
    this.y0 = this.query.shift + (this.strand > 0 ? this.queryStart : this.queryEnd);
    this.y1 = this.query.shift + (this.strand > 0 ? this.queryEnd : this.queryStart);
    this.columns = 0;
    this.runCount = 0;
    let matches = 0;
    this.forEachRun((op, length) => {
      this.columns += length;
      this.runCount += 1;
      if (op === "=") matches += length;
    });
    this.identity = (100 * matches) / Math.max(this.columns, 1);
    this.cachedRuns = null;
  }

  forEachRun(visit) {
    let length = 0;
    for (let i = 0; i < this.cigar.length; i++) {
      const digit = this.cigar.charCodeAt(i) - 48;
      if (digit <= 9) {
        length = length * 10 + digit;
      } else {
        visit(this.cigar[i], length);
        length = 0;
      }
    }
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

  /** Percent of the target's residues that match, between two places on the target axis. */
  identityBetween(from, to) {
    const start = Math.max(from, this.x0) - this.x0;
    const end = Math.min(to, this.x1) - this.x0;
    const matchesBefore = (offset) => this.totalAt("matches", "target", offset);
    return end > start ? (100 * (matchesBefore(end) - matchesBefore(start))) / (end - start) : 0;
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
  return corners.flatMap(([position, diagonal]) => [
    target.shift + position,
    query.shift + alongStrand(clamp(position + diagonal, low, high)),
  ]);
}

function loadModel(data) {
  const xAxis = makeAxis("Target", data.targets);
  const yAxis = makeAxis("Query", data.queries);
  const alignments = data.alignments.map((row, index) => new Alignment(row, index + 1, data));
  const scores = alignments.map((alignment) => alignment.normalizedScore);
  const lowest = scores.reduce((a, b) => Math.min(a, b), data.threshold);
  const highest = scores.reduce((a, b) => Math.max(a, b), lowest);
  for (const alignment of alignments) {
    const colors = alignment.strand > 0 ? data.plusColors : data.minusColors;
    const place = highest > lowest ? (alignment.normalizedScore - lowest) / (highest - lowest) : 1;
    alignment.color = colors[Math.min(Math.floor(place * colors.length), colors.length - 1)];
  }
  const bands = data.bands.map((row) => bandOutline(row, data));
  return { xAxis, yAxis, alignments, bands, lowest, highest };
}

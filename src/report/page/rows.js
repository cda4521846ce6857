// The selected alignment, residue by residue. Only the blocks in view exist.

const BLOCK_HEIGHT = 60;
const NAME_WIDTH = 10;
const NO_RESIDUES = "Its residues are left out, to keep this page small. To see them, align " +
  "these two stretches alone, each given as FILE:NAME:START-END.";
const BASES = "ACGTURYKMBVDHacgturykmbvdh";
const COMPLEMENTS = "TGCAAYRMKVBHDtgcaayrmkvbhd";

function reverseComplement(residues) {
  const complements = Array.from(residues, (base) => COMPLEMENTS[BASES.indexOf(base)] ?? base);
  return complements.reverse().join("");
}

/** Columns `from` to `to` as pieces of one operation each, and the 1-based ends of both rows. */
function sliceColumns(alignment, from, to) {
  const { strand, targetStart, queryStart, queryEnd } = alignment;
  const [t0, t1] = [from, to].map((column) => alignment.totalAt("target", "column", column));
  const [q0, q1] = [from, to].map((column) => alignment.totalAt("query", "column", column));
  let target = residuesOf(alignment.target, targetStart + t0, targetStart + t1);
  let query = strand > 0
    ? residuesOf(alignment.query, queryStart + q0, queryStart + q1)
    : reverseComplement(residuesOf(alignment.query, queryEnd - q1, queryEnd - q0));
  const { ops, column } = alignment.runs;
  const pieces = [];
  for (let i = alignment.runAt("column", from); column[i] < to; i++) {
    const length = Math.min(column[i + 1], to) - Math.max(column[i], from);
    if (ops[i] === "I") target = "-".repeat(length) + target;
    if (ops[i] === "D") query = "-".repeat(length) + query;
    pieces.push({ op: ops[i], target: target.slice(0, length), query: query.slice(0, length) });
    [target, query] = [target.slice(length), query.slice(length)];
  }
  const queryEnds =
    strand > 0 ? [queryStart + q0 + 1, queryStart + q1] : [queryEnd - q0, queryEnd - q1 + 1];
  return {
    pieces,
    target: t1 > t0 ? [targetStart + t0 + 1, targetStart + t1] : ["", ""],
    query: q1 > q0 ? queryEnds : ["", ""],
  };
}

function describe(alignment) {
  return `#${alignment.rank}, ${alignment.strand > 0 ? "plus" : "minus"} strand: ` +
    `${formatPlace(alignment.target, alignment.targetStart, alignment.targetEnd)} against ` +
    formatPlace(alignment.query, alignment.queryStart, alignment.queryEnd);
}

class Rows {
  constructor(state) {
    this.state = state;
    this.area = document.getElementById("rows-area");
    this.content = document.getElementById("rows");
    this.shown = null;
    this.layout = "";
    const context = document.createElement("canvas").getContext("2d");
    context.font = `13px ${getComputedStyle(this.content).fontFamily}`;
    this.characterWidth = context.measureText("A").width;
    this.area.addEventListener("scroll", () => this.draw());
  }

  makeBlock(alignment, from, to, digits) {
    const slice = sliceColumns(alignment, from, to);
    const names = {
      target: shorten(alignment.target.name, NAME_WIDTH),
      query: shorten(alignment.query.name, NAME_WIDTH),
    };
    const row = (side) => {
      const [first, last] = slice[side];
      const name = names.target === names.query ? side : names[side];
      const label = element("span", name, "margin label");
      const residues = element("span", "", side);
      residues.append(...slice.pieces.map((piece) => piece.op === "="
        ? piece[side] : element("span", piece[side], piece.op === "X" ? "mismatch" : "gap")));
      return [label, element("span", ` ${String(first).padStart(digits)} `, "margin"), residues,
        element("span", ` ${last}\n`, "margin")];
    };
    const bars = slice.pieces.map(({ op, query }) => (op === "=" ? "|" : " ").repeat(query.length));
    const indent = " ".repeat(NAME_WIDTH + digits + 2);
    const middle = element("span", `${indent}${bars.join("")}\n`, "margin");
    const block = element("pre");
    block.append(...row("target"), middle, ...row("query"));
    return block;
  }

  /** Scrolls the alignment on show to a place of the target axis. */
  reveal(place) {
    const { shown } = this;
    if (!shown.hasResidues) return;
    const column = shown.totalAt("column", "target", clamp(place, shown.x0, shown.x1) - shown.x0);
    this.area.scrollTop = Math.floor(column / this.width) * this.scrollPerBlock;
  }

  draw() {
    const alignment = this.state.selected;
    if (alignment !== this.shown) this.area.scrollTop = 0;
    document.getElementById("zoom-selected").hidden = !alignment;
    document.getElementById("detail-title").textContent =
      alignment ? describe(alignment) : "Click an alignment in the plot or the table.";
    // Redrawing an unchanged view would drop the reader's text selection.
    const layout = [alignment?.rank, this.area.scrollTop, this.area.offsetWidth,
      this.area.offsetHeight].join();
    if (layout === this.layout) return;
    [this.shown, this.layout] = [alignment, layout];
    if (!alignment?.hasResidues) {
      this.content.replaceChildren(...(alignment ? [element("p", NO_RESIDUES)] : []));
      this.content.style.height = "auto";
      return;
    }

    // Browsers cap an element's height, so a longer alignment scrolls faster than its bar.
    const MOST_HEIGHT = 8e6;
    const digits = String(Math.max(alignment.targetEnd, alignment.queryEnd)).length;
    const room = (this.area.offsetWidth - 36) / this.characterWidth - NAME_WIDTH - 2 * digits - 3;
    const width = Math.max(10, Math.floor(room / 10) * 10);
    const blocks = Math.ceil(alignment.columns / width);
    const height = Math.min(blocks * BLOCK_HEIGHT, MOST_HEIGHT);
    this.content.style.height = `${height}px`;
    [this.width, this.scrollPerBlock] = [width, height / blocks];
    const { scrollTop, clientHeight } = this.area;
    const scrolled = scrollTop / Math.max(height - clientHeight, 1);
    const skipped = (blocks * BLOCK_HEIGHT - height) * scrolled;
    const first = Math.max(0, Math.floor((scrollTop + skipped) / BLOCK_HEIGHT) - 1);
    const end = Math.min(blocks, first + Math.ceil(clientHeight / BLOCK_HEIGHT) + 2);
    const nodes = [];
    for (let index = first; index < end; index++) {
      const to = Math.min((index + 1) * width, alignment.columns);
      const block = this.makeBlock(alignment, index * width, to, digits);
      block.style.top = `${index * BLOCK_HEIGHT - skipped}px`;
      nodes.push(block);
    }
    this.content.replaceChildren(...nodes);
  }
}

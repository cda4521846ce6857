// The sortable table. Only the rows in view exist, so its size does not slow the page.

const ROW_HEIGHT = 24;

/** Positions are shown 1-based and inclusive. */
function tableColumns({ xAxis, yAxis, alignments, features }) {
  const number = (title, key, format = formatInteger) =>
    ({ title, key, text: (alignment) => format(key(alignment)) });
  const best = (column) => ({ ...column, descendingFirst: true });
  const words = (title, key) => ({ title, key, text: key, className: "name" });
  const place = ({ role, records }, name, start) => records.length === 1
    ? [number(`${role} start`, start)] : [words(role, name), number("Start", start)];
  const places = alignments.reduce(
    (most, { score }) => Math.max(most, String(score).split(".")[1]?.length ?? 0), 0);
  const genes = ({ geneNames: [first = "", ...others] }) =>
    others.length > 0 ? `${first} +${others.length}` : first;
  return [
    number("#", (a) => a.rank),
    best(number("Normalized", (a) => a.normalizedScore, (value) => value.toFixed(6))),
    best(number("Score", (a) => a.score, (value) => value.toFixed(places))),
    best(number("Identity", (a) => a.identity, (value) => `${value.toFixed(1)}%`)),
    best(number("Columns", (a) => a.columns)),
    ...place(xAxis, (a) => a.target.name, (a) => a.targetStart + 1),
    ...place(yAxis, (a) => a.query.name, (a) => a.queryStart + 1),
    best(number("Strand", (a) => a.strand, (strand) => (strand > 0 ? "+" : "−"))),
    ...(features.length > 0 ? [words("Genes", genes)] : []),
  ];
}

/** Wide enough for the heading with its arrow, and for any number. Only long names are cut. */
function columnWidth({ title, key, text, className }, alignments) {
  const PADDING = 11;
  const WIDEST_NAME = 92;
  const context = document.createElement("canvas").getContext("2d");
  const size = className ? (alignment) => key(alignment).length : key;
  const widest = alignments.reduce((a, b) => (size(b) > size(a) ? b : a), alignments[0]);
  context.font = FONT;
  // Digits are all one width in the table, but not in every font on a canvas.
  const cell = context.measureText(widest ? text(widest).replace(/\d/g, "0") : "").width + 4;
  context.font = `bold ${FONT}`;
  const heading = context.measureText(`${title}↓`).width;
  return Math.ceil(Math.max(heading, className ? Math.min(cell, WIDEST_NAME) : cell)) + PADDING;
}

class Table {
  constructor(model, state, onPick) {
    Object.assign(this, { state, onPick });
    this.area = document.getElementById("table-area");
    this.body = this.area.querySelector("tbody");
    this.columns = tableColumns(model);
    this.sorted = [...model.alignments];
    this.rows = [];
    const widths = this.columns.map((column) => columnWidth(column, model.alignments));
    document.body.style.setProperty("--table-width", `${sumOf(widths, Number)}px`);
    this.headers = this.columns.map((column, index) => {
      const header = element("th", "", column.className);
      header.style.width = `${widths[index]}px`;
      header.append(element("button", column.title));
      header.addEventListener("click", () => this.sortBy(index));
      return header;
    });
    this.headers[0].setAttribute("aria-sort", "ascending");
    this.area.querySelector("thead tr").append(...this.headers);
    this.area.addEventListener("scroll", () => this.draw());
    this.area.addEventListener("keydown", (event) => this.onKey(event));
    this.body.addEventListener("click", (event) => {
      const rank = event.target.closest("tr")?.dataset.rank;
      if (rank) onPick(model.alignments[rank - 1]);
    });
  }

  sortBy(index) {
    const { key, descendingFirst } = this.columns[index];
    const present = this.headers[index].getAttribute("aria-sort");
    const descending = present ? present === "ascending" : descendingFirst;
    for (const header of this.headers) header.removeAttribute("aria-sort");
    this.headers[index].setAttribute("aria-sort", descending ? "descending" : "ascending");
    const names = new Intl.Collator("en", { numeric: true });
    const compare = (a, b) => (typeof a === "string" ? names.compare(a, b) : a - b);
    this.sorted.sort((a, b) => (descending ? -1 : 1) * compare(key(a), key(b)) || a.rank - b.rank);
    this.area.scrollTop = 0;
    this.filter();
    this.draw();
  }

  filter() {
    this.rows = this.sorted.filter((alignment) => this.state.lists(alignment));
  }

  onKey(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const next = this.rows[this.rows.indexOf(this.state.selected) + step];
    if (next) this.onPick(next);
  }

  scrollToSelected() {
    const top = this.rows.indexOf(this.state.selected) * ROW_HEIGHT;
    if (top < 0) return;
    const { scrollTop, clientHeight } = this.area;
    this.area.scrollTop = clamp(scrollTop, top + 2 * ROW_HEIGHT - clientHeight, top);
  }

  makeRow(alignment) {
    const row = element("tr", "", alignment === this.state.selected ? "selected" : "");
    row.dataset.rank = alignment.rank;
    for (const { text, className } of this.columns) {
      const cell = row.appendChild(element("td", text(alignment), className));
      cell.title = cell.textContent;
    }
    row.firstChild.style.boxShadow = `inset 5px 0 ${alignment.color}`;
    return row;
  }

  draw() {
    const SPARE_ROWS = 10;
    const count = Math.ceil(this.area.clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS;
    const scrolled = Math.floor(this.area.scrollTop / ROW_HEIGHT) - SPARE_ROWS;
    const first = Math.max(0, Math.min(scrolled, this.rows.length - count));
    const shown = this.rows.slice(first, first + count);
    const spacer = (rows) => {
      const row = element("tr");
      row.style.height = `${rows * ROW_HEIGHT}px`;
      return row;
    };
    this.body.replaceChildren(spacer(first), ...shown.map((alignment) => this.makeRow(alignment)),
      spacer(this.rows.length - first - shown.length));
  }
}

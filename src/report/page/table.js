// The sortable table. Only the rows in view exist, so its size does not slow the page.

const ROW_HEIGHT = 24;

/** Positions are shown 1-based and inclusive. */
function tableColumns({ xAxis, yAxis }) {
  const number = (title, key, width, format = formatInteger) =>
    ({ title, key, width, text: (alignment) => format(key(alignment)) });
  const best = (column) => ({ ...column, descendingFirst: true });
  const place = ({ role, records }, name, start) => records.length === 1
    ? [number(`${role} start`, start, 94)]
    : [{ title: role, key: name, text: name, width: 78, className: "name" },
      number("Start", start, 76)];
  return [
    number("#", (a) => a.rank, 52),
    best(number("Normalized", (a) => a.normalizedScore, 86, (value) => value.toFixed(6))),
    best(number("Score", (a) => a.score, 60, String)),
    best(number("Identity", (a) => a.identity, 62, (value) => `${value.toFixed(1)}%`)),
    best(number("Columns", (a) => a.columns, 68)),
    ...place(xAxis, (a) => a.target.name, (a) => a.targetStart + 1),
    ...place(yAxis, (a) => a.query.name, (a) => a.queryStart + 1),
    best(number("Strand", (a) => a.strand, 58, (strand) => (strand > 0 ? "+" : "−"))),
  ];
}

class Table {
  constructor(model, state, onPick) {
    Object.assign(this, { state, onPick });
    this.area = document.getElementById("table-area");
    this.body = this.area.querySelector("tbody");
    this.columns = tableColumns(model);
    this.sorted = [...model.alignments];
    this.rows = [];
    this.headers = this.columns.map((column, index) => {
      const header = element("th", "", column.className);
      header.style.width = `${column.width}px`;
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
    this.rows = this.sorted.filter((alignment) => this.state.passes(alignment));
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

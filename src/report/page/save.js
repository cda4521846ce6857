// The view as SVG, and the table's rows as BED or TSV.

function download(name, type, text) {
  const link = element("a");
  link.href = URL.createObjectURL(new Blob([text], { type }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Without the yellow marks of the selection, which have no place in a figure. */
function viewAsSvg(title, plot, tracks, state) {
  const TITLE_HEIGHT = 30;
  const plain = { ...state, selected: null, found: null };
  const plotHeight = plot.canvas.clientHeight;
  const { clientWidth, clientHeight } = tracks.canvas;
  const context = new SvgContext(clientWidth, TITLE_HEIGHT + plotHeight + clientHeight);
  context.font = "bold 14px Helvetica, Arial, sans-serif";
  drawText(context, shorten(title, Math.floor(clientWidth / 8)), clientWidth / 2, 16);
  context.translate(0, TITLE_HEIGHT);
  if (plotHeight > 0) plot.paint(context, plain);
  context.translate(0, plotHeight);
  tracks.paint(context, plain);
  return context.toString();
}

const asWord = (name) => name.replace(/[\x00-\x20\x7f]/g, "_") || "_";
/** A spreadsheet would run a name such as "=1+1". */
const asCell = (name) => asWord(name).replace(/^[=+\-@"]/, "'$&");
const joinRows = (rows) => rows.map((row) => `${row.join("\t")}\n`).join("");
const strandSign = ({ strand }) => (strand > 0 ? "+" : "-");

/** As `-f bed` writes them. */
function rowsAsBed(alignments) {
  const byName = (a, b) => Number(a > b) - Number(a < b);
  return joinRows([...alignments]
    .sort((a, b) => byName(a.target.name, b.target.name) || a.x0 - b.x0 || a.x1 - b.x1)
    .map((one) => [asWord(one.target.name), one.targetStart, one.targetEnd,
      `${asWord(one.query.name)}:${one.queryStart + 1}-${one.queryEnd}`,
      Math.floor((1000 * one.matches) / one.columns), strandSign(one)]));
}

/** As `-f tsv` writes them, in the table's order, and then what the annotation adds. */
function rowsAsTsv(alignments, { features, genes }) {
  const columns = {
    target: (one) => asCell(one.target.name),
    target_start: (one) => one.targetStart,
    target_end: (one) => one.targetEnd,
    query: (one) => asCell(one.query.name),
    query_start: (one) => one.queryStart,
    query_end: (one) => one.queryEnd,
    strand: strandSign,
    score: (one) => one.score,
    normalized_score: (one) => one.normalizedScore.toFixed(6),
    percent_identity: (one) => one.identity.toFixed(2),
    columns: (one) => one.columns,
    matches: (one) => one.matches,
    mismatches: (one) => one.columns - one.matches - one.gapColumns,
    gaps: (one) => one.gapColumns,
    cigar: (one) => one.cigar,
  };
  if (features.length > 0) {
    columns.genes = (one) => (one.geneNames.length > 0 ? asCell(one.geneNames.join(",")) : "");
    columns.in_exons = (one) => genes.exons.within(one.x0, one.x1);
    columns.coding = (one) => genes.coding.within(one.x0, one.x1);
  }
  const cells = Object.values(columns);
  return joinRows(
    [Object.keys(columns), ...alignments.map((one) => cells.map((cell) => cell(one)))]);
}

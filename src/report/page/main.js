// Joins the parts: one state, and one redraw a frame.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const model = loadModel(data);

const state = {
  threshold: model.lowest,
  visible: model.alignments,
  selected: null,
  found: null,
  view: "plot",
  showBands: true,
  conservedFrom: 70,
  onlyInView: false,
  exonFilter: "all",
  passes(alignment) {
    return this.threshold <= model.lowest || alignment.normalizedScore > this.threshold;
  },
  /** Whether the table has it. */
  lists(alignment) {
    const { x0, y0, x1, y1, inExons } = alignment;
    if (this.exonFilter !== "all" && inExons !== (this.exonFilter === "inside")) return false;
    const inView = this.view === "plot"
      ? plot.inView(x0, y0, x1, y1) : x1 > plot.x.from && x0 < plot.x.to;
    return this.passes(alignment) && (inView || !this.onlyInView);
  },
};
const plot = new DotPlot(model, state, () => (state.onlyInView ? refilter() : redraw()), select);
const tracks = new Tracks(model, state, plot, select, showFeature);
const search = new Search(model, showFeature, (from, to) => plot.showTarget(from, to));
const table = new Table(model, state, select);
const rows = new Rows(state);
let pendingFrame = 0;

function redraw() {
  pendingFrame ||= requestAnimationFrame(() => {
    pendingFrame = 0;
    plot.draw();
    tracks.draw();
  });
}

function redrawAll() {
  redraw();
  table.draw();
  rows.draw();
}

/** `place`, on the target axis, is where to open the alignment. */
function select(alignment, place) {
  state.selected = alignment;
  table.scrollToSelected();
  redrawAll();
  if (place !== undefined) rows.reveal(place);
}

function showFeature(feature) {
  const { x0, x1 } = feature;
  const margin = Math.max((x1 - x0) / 4, 1000);
  state.found = feature;
  plot.showTarget(x0 - margin, x1 + margin);
  const [first] = model.tiling.between(x0, x1, state);
  select(first?.alignment ?? null, first?.from);
}

function refilter() {
  table.filter();
  byId("count").textContent =
    `${formatInteger(table.rows.length)} of ${counted(model.alignments.length, "alignment")}`;
  redrawAll();
}

function setView(view) {
  state.view = view;
  byId("picture").classList.toggle("wrapped", view === "conservation");
  for (const button of byId("views").children) {
    button.setAttribute("aria-pressed", button.id === `view-${view}`);
  }
  refilter();
}

function setThreshold(threshold) {
  state.threshold = Math.max(threshold, model.lowest);
  state.visible = model.alignments.filter((alignment) => state.passes(alignment));
  if (state.selected && !state.passes(state.selected)) state.selected = null;
  byId("threshold").value = state.threshold;
  refilter();
}

function describeLeftOut() {
  const { alignments, bands } = model;
  const bare = alignments.filter((one) => !one.hasResidues).length;
  const parts = [];
  if (bare > 0) {
    const all = counted(alignments.length, "alignment");
    parts.push(`the residues of ${formatInteger(bare)} of ${all}`);
  }
  if (bands.length < data.bandCount) {
    parts.push(`the lightest ${counted(data.bandCount - bands.length, "band")}`);
  }
  return parts.length === 0 ? "" : `Left out, to keep this page small: ${parts.join(", and ")}. ` +
    "The pictures, the table and the saved files have every alignment.";
}

function fillHeader() {
  for (const [label, value] of data.figures) {
    byId("figures").appendChild(element("div")).append(element("dt", label), element("dd", value));
  }
  byId("left-out").textContent = describeLeftOut();
  byId("shade").hidden = model.alignments.length === 0;
  byId("shade").value = model.shading.by;
  const query = model.isSelf ? "itself" : describeAxis(model.yAxis);
  const title = `${describeAxis(model.xAxis)} against ${query}`;
  document.title = byId("title").textContent = title;
  const file = shorten(data.annotation.split("/").at(-1), 40);
  const genes = file && `${counted(model.features.length, "feature")} from ${file}, `;
  byId("summary").textContent = `${data.search} search, L = ${data.lengthOffset}, ` +
    `threshold ${data.threshold}, ${genes}normalign ${data.version}`;
  byId("bands-control").hidden = data.bandCount === 0;
  byId("bands-label").textContent = model.bands.length < data.bandCount
    ? `The heaviest ${formatInteger(model.bands.length)} of ${counted(data.bandCount, "band")}`
    : counted(data.bandCount, "band");
  byId("order").hidden = model.isSelf ||
    data.targets.length === 1 && data.queries.length === 1 && !data.runsBackwards[0];
  byId("exon-filter").hidden = model.genes.exons.isEmpty;
}

function connectControls() {
  const [slider, box] = [byId("threshold"), byId("threshold-value")];
  slider.min = box.min = box.value = model.lowest;
  slider.max = model.highest;
  slider.addEventListener("input", () => {
    setThreshold(Math.floor(slider.valueAsNumber * 1e4) / 1e4);
    box.value = state.threshold;
  });
  box.addEventListener("input", () => setThreshold(box.valueAsNumber || 0));
  box.addEventListener("change", () => (box.value = state.threshold));
  byId("zoom-in").addEventListener("click", () => plot.zoom(0.5));
  byId("zoom-out").addEventListener("click", () => plot.zoom(2));
  byId("zoom-all").addEventListener("click", () => plot.showAll());
  byId("zoom-selected").addEventListener("click", () => plot.showAlignment(state.selected));
  byId("show-bands").checked = state.showBands;
  byId("show-bands").addEventListener("change", (event) => {
    state.showBands = event.target.checked;
    redraw();
  });
  byId("view-plot").addEventListener("click", () => setView("plot"));
  byId("view-conservation").addEventListener("click", () => setView("conservation"));
  byId("order").addEventListener("change", (event) => {
    arrange(model, data, event.target.value);
    plot.showAll();
  });
  byId("shade").addEventListener("change", (event) => {
    shade(model, data, event.target.value);
    redrawAll();
  });
  byId("conserved-from").addEventListener("input", (event) => {
    state.conservedFrom = clamp(event.target.valueAsNumber || 0, 50, 100);
    redraw();
  });
  byId("in-view").addEventListener("change", (event) => {
    state.onlyInView = event.target.checked;
    refilter();
  });
  byId("exon-filter").addEventListener("change", (event) => {
    state.exonFilter = event.target.value;
    refilter();
  });
  byId("save-svg").addEventListener("click", () =>
    download(`${state.view}.svg`, "image/svg+xml", viewAsSvg(document.title, plot, tracks, state)));
  byId("save-bed").addEventListener("click", () =>
    download("alignments.bed", "application/octet-stream", rowsAsBed(table.rows)));
  byId("save-tsv").addEventListener("click", () =>
    download("alignments.tsv", "text/tab-separated-values", rowsAsTsv(table.rows, model)));
  window.addEventListener("resize", redrawAll);
}

fillHeader();
connectControls();
setThreshold(model.lowest);
if (model.alignments.length > 0) select(model.alignments[0]);

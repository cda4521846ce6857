// Joins the parts: one state, and one redraw a frame.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const model = loadModel(data);

const state = {
  threshold: model.lowest,
  visible: model.alignments,
  selected: null,
  showBands: true,
  passes(alignment) {
    return this.threshold <= model.lowest || alignment.normalizedScore > this.threshold;
  },
};
const plot = new DotPlot(model, state, redraw, select);
const table = new Table(model, state, select);
const rows = new Rows(state);
let pendingFrame = 0;

function redraw() {
  pendingFrame ||= requestAnimationFrame(() => {
    pendingFrame = 0;
    plot.draw();
    drawConservation(byId("conservation"), state, plot.x);
  });
}

function redrawAll() {
  redraw();
  table.draw();
  rows.draw();
}

function select(alignment) {
  state.selected = alignment;
  table.scrollToSelected();
  redrawAll();
}

function setThreshold(threshold) {
  state.threshold = Math.max(threshold, model.lowest);
  state.visible = model.alignments.filter((alignment) => state.passes(alignment));
  if (state.selected && !state.passes(state.selected)) state.selected = null;
  byId("threshold").value = state.threshold;
  byId("count").textContent =
    `${formatInteger(state.visible.length)} of ${counted(model.alignments.length, "alignment")}`;
  table.filter();
  redrawAll();
}

function fillHeader() {
  const title = `${describeAxis(model.xAxis)} against ${describeAxis(model.yAxis)}`;
  document.title = byId("title").textContent = title;
  byId("summary").textContent = `${data.search} search, L = ${data.lengthOffset}, ` +
    `threshold ${data.threshold}, normalign ${data.version}`;
  byId("bands-control").hidden = data.bandCount === 0;
  byId("bands-label").textContent = model.bands.length < data.bandCount
    ? `The heaviest ${formatInteger(model.bands.length)} of ${counted(data.bandCount, "band")}`
    : counted(data.bandCount, "band");
  byId("key").hidden = model.alignments.length === 0;
  byId("key-low").textContent = model.lowest.toFixed(3);
  byId("key-high").textContent = model.highest.toFixed(3);
  byId("key-plus").style.background = `linear-gradient(to right, ${data.plusColors})`;
  byId("key-minus").style.background = `linear-gradient(to right, ${data.minusColors})`;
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
  window.addEventListener("resize", redrawAll);
}

fillHeader();
connectControls();
setThreshold(model.lowest);
if (model.alignments.length > 0) select(model.alignments[0]);

// The box that finds a gene by name, or a place such as chrI:1,000-2,000.

class Search {
  constructor(model, onFeature, onPlace) {
    Object.assign(this, { model, onFeature, onPlace });
    this.box = document.getElementById("search");
    this.status = document.getElementById("search-status");
    this.suggestions = document.getElementById("search-suggestions");
    this.turn = 0;
    if (model.features.length === 0) this.box.placeholder = "Go to name:start-end";
    this.box.addEventListener("input", (event) => {
      this.turn = 0;
      this.status.textContent = "";
      const wasPicked = !event.inputType || event.inputType === "insertReplacementText";
      if (wasPicked) this.go();
      else this.suggest();
    });
    this.box.addEventListener("keydown", (event) => event.key === "Enter" && this.go());
  }

  /** The features whose name or alias holds the text: whole names first, then beginnings. */
  matches() {
    const text = this.box.value.trim().toLowerCase();
    const ranked = [[], [], []];
    for (const feature of text ? this.model.genes.features : []) {
      const names = [feature.label.toLowerCase(), feature.alias.toLowerCase()];
      if (names.includes(text)) ranked[0].push(feature);
      else if (names.some((name) => name.startsWith(text))) ranked[1].push(feature);
      else if (names.some((name) => name.includes(text))) ranked[2].push(feature);
    }
    return ranked.flat();
  }

  suggest() {
    const MOST_SUGGESTIONS = 12;
    this.suggestions.replaceChildren(...this.matches().slice(0, MOST_SUGGESTIONS)
      .map(({ label, alias }) => new Option(alias, label)));
  }

  /** The stretch of the axis that the text names, if it is a record's name or a range. */
  place() {
    const text = this.box.value.trim();
    const { records } = this.model.xAxis;
    const whole = records.find(({ name }) => name === text);
    if (whole) return [whole.from, whole.to];
    const [, name, ...ends] = text.match(/^(?:(.*):)?(\d[\d,]*)(?:-|–|\.\.)(\d[\d,]*)$/) ?? [];
    const record = records.find((one) => one.name === name || (!name && records.length === 1));
    if (!record || ends.length === 0) return null;
    const [first, last] = ends.map((end) => Number(end.replaceAll(",", "")));
    if (first > last || first > record.end || last <= record.start) return null;
    return [first - 1, last].map((end) => placeOf(record, clamp(end, record.start, record.end)));
  }

  /** Each further Enter goes on to the next match. */
  go() {
    const place = this.place();
    const matches = place ? [] : this.matches();
    if (place) this.onPlace(...place);
    if (matches.length > 0) this.onFeature(matches[this.turn % matches.length]);
    this.status.textContent = matches.length > 0
      ? `${(this.turn++ % matches.length) + 1} of ${formatInteger(matches.length)}`
      : place || !this.box.value.trim() ? "" : "Not found";
  }
}

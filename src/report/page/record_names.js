// The names of the records along an axis, none over another, as record_names.cpp places them.

const NAME_PITCH = 12;
const LEADER_LENGTH = 6;
const NAME_OVERHANG = 8;

/**
 * Sets each label's place. Those that would touch move as one group, centred on their records.
 * Returns the farthest that one then lies outside its record, or Infinity if they do not fit.
 */
function spreadLabels(labels, pixels) {
  const groups = [];
  for (const { size, middle } of labels) {
    let group = { count: 1, size, wanted: middle - size / 2 };
    for (;;) {
      const last = pixels + NAME_OVERHANG - group.size;
      group.start = Math.max(-NAME_OVERHANG, Math.min(group.wanted / group.count, last));
      const before = groups.at(-1);
      if (!before || before.start + before.size <= group.start) break;
      groups.pop();
      group = {
        count: before.count + group.count,
        size: before.size + group.size,
        wanted: before.wanted + group.wanted - before.size * group.count,
      };
    }
    groups.push(group);
  }
  let [next, farthest] = [0, 0];
  for (let { count, start } of groups) {
    for (const label of labels.slice(next, (next += count))) {
      label.at = start + label.size / 2;
      start += label.size;
      farthest = Math.max(farthest, Math.abs(label.at - label.middle) - label.room / 2);
    }
  }
  return sumOf(labels, ({ size }) => size) > pixels + 2 * NAME_OVERHANG ? Infinity : farthest;
}

/**
 * The labels of the records in view, in pixels from the origin, and the room that they need beyond
 * one line. They stand across the axis if they must and `mayTurn`; else the shortest records lose
 * theirs.
 */
function placeRecordNames(context, scale, mayTurn) {
  const LONGEST = 18;
  const pixels = Math.abs(scale.pixels);
  const { records, prefix } = scale.axis;
  let labels = records.length === 1 ? [] : scale.visibleRecords().map(({ record, from, to }) => ({
    name: captionOf(record),
    middle: ((from + to) / 2 - scale.from) * scale.pixelsPerResidue,
    room: (to - from) * scale.pixelsPerResidue,
  }));
  for (const least of [0.004 * pixels, NAME_PITCH]) {
    if (labels.length * NAME_PITCH > pixels) labels = labels.filter(({ room }) => room >= least);
  }
  context.font = SMALL_FONT;
  const widthOf = (text) => context.measureText(text).width;
  const spread = (leftOut, across) => {
    for (const label of labels) {
      const most = Math.max(LONGEST, across ? 0 : Math.floor(label.room / 7));
      label.text = shorten(label.name.slice(leftOut), most);
      label.size = across ? NAME_PITCH : widthOf(label.text) + 6;
    }
    return spreadLabels(labels, pixels);
  };
  while (spread(0) > 0 && spread(prefix.length) > 2 * NAME_PITCH) {
    if (mayTurn) {
      spread(labels.some(({ name }) => name.length > LONGEST) ? prefix.length : 0, true);
      const widest = Math.max(...labels.map(({ text }) => widthOf(text)));
      return { labels, across: true, extra: Math.max(1, Math.ceil(widest) - NAME_PITCH) };
    }
    labels.splice(labels.indexOf(labels.reduce((a, b) => (b.room < a.room ? b : a))), 1);
  }
  return { labels, across: false, extra: 0 };
}

/** Makes room for the names of the whole axes, so that the frame stays put while one zooms. */
function fitMargins(context, xAxis, yAxis, { clientWidth, clientHeight }) {
  const { left, right, top, bottom } = LEAST_MARGIN;
  const extra = (axis, pixels) => {
    const whole = new Scale(axis);
    whole.place(0, Math.max(1, pixels));
    return placeRecordNames(context, whole, true).extra;
  };
  MARGIN.right = right + extra(yAxis, clientHeight - bottom - top);
  MARGIN.top = top + extra(xAxis, clientWidth - left - MARGIN.right);
  MARGIN.right = right + extra(yAxis, clientHeight - bottom - MARGIN.top);
}

/** `edge` is "top", "right" or "bottom", and lies at the pixel `line`. */
function drawRecordNames(context, scale, edge, line, extraRoom = 0) {
  const { labels, across } = placeRecordNames(context, scale, extraRoom > 0);
  const point = (along, away) => (edge === "right" ? [line + away, scale.origin - along]
    : [scale.origin + along, edge === "top" ? line - away : line + away]);
  const style = { align: across ? "left" : "center", upwards: across !== (edge === "right") };
  for (const { text, at, middle, room } of labels) {
    drawText(context, text, ...point(at, LEADER_LENGTH + (across ? 1 : 6)), style);
    if (Math.abs(at - middle) <= room / 2) continue;
    strokeLine(context, ...point(middle, 0), ...point(at, LEADER_LENGTH), FAINT_INK);
  }
}

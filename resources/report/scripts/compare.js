// One comparison's changes against another's, and the hits that they share.
import { formatted } from "./dom.js";
import { COLOURS, literal } from "./plots.js";
import { Scatter } from "./scatter.js";

export function comparableViews(analysis, view) {
  const isAlike = (other) => other.change && other.unit === view.unit && other.direction === view.direction;
  return view.change ? analysis.views.filter((other) => other !== view && isAlike(other)) : [];
}

// For each row of `view`, its row in `other`. A peptide that several proteins share has a row for each.
function partners(view, other) {
  const keys = ({ data }) => data.id.map((id, row) => `${id}\n${data.protein?.[row]}`);
  const rows = new Map(keys(other).map((key, row) => [key, row]));
  return keys(view).map((key) => rows.get(key));
}

function overlap(view, other, theirs) {
  const count = (hits) => hits.filter(Boolean).length;
  const shared = view.data.id.flatMap((_, row) => (view.data.hit[row] && theirs.hit[row] ? [row] : []));
  const agreeing = shared.filter((row) => view.data[view.direction][row] * theirs.change[row] > 0).length;
  const counts = [count(view.data.hit) - shared.length, count(other.data.hit) - shared.length, shared.length, agreeing];
  const [here, there, both, alike] = counts.map((each) => formatted(each, "count"));
  const shares = `Hits in both: ${both}, of which ${alike} go the same way.`;
  const alone = `Only in ${view.name}: ${here}. Only in ${other.name}: ${there}.`;
  return `${shares} ${alone} A hit in only one does not show that the two differ.`;
}

export class ComparingScatter extends Scatter {
  constructor(view, other, chosen) {
    const rows = partners(view, other);
    const taken = (key) => rows.map((row) => other.data[key]?.[row] ?? null);
    const theirs = { change: taken(other.direction), hit: taken("hit"), side: taken("only_side") };
    const [x_label, y_label] = [view, other].map((each) => `${each.name}: ${each.change.label}`);
    const plot = { title: "Two comparisons", caption: overlap(view, other, theirs), x_label, y_label };
    super(view, { ...plot, x: view.direction }, chosen);
    Object.assign(this, { other, theirs, y: theirs.change });
  }

  kinds() {
    const calls = (here, there) => (row) =>
      Boolean(this.view.data.hit[row]) === here && Boolean(this.theirs.hit[row]) === there;
    return [
      { name: "in neither", color: COLOURS.faint, has: calls(false, false) },
      { name: `in ${literal(this.view.name, 18)} alone`, color: "#0072b2", has: calls(true, false) },
      { name: `in ${literal(this.other.name, 18)} alone`, color: "#e69f00", has: calls(false, true) },
      { name: "hits in both", color: COLOURS.ink, has: calls(true, true) },
    ];
  }

  markOf(row) {
    const isOneSided = this.view.data.only_side?.[row] || this.theirs.side[row];
    return isOneSided ? { name: "seen on one side only", symbol: "diamond-open" } : null;
  }
}

// A view's plots, one at a time, and its plot against another comparison.
import { ComparingScatter, comparableViews } from "./compare.js";
import { chooser, element } from "./dom.js";
import { clearPlots } from "./plots.js";
import { Scatter } from "./scatter.js";

const COMPARE = "Compare";

export class PlotTabs {
  constructor(analysis, view, choose, chosen) {
    Object.assign(this, { view, chosen, others: comparableViews(analysis, view) });
    this.titles = [...view.plots.map((plot) => plot.title), ...(this.others.length ? [COMPARE] : [])];
    this.tabs = this.titles.map((plot, at) =>
      element("button", { type: "button", onclick: () => choose({ plot: at ? plot : "" }) }, plot),
    );
    const names = this.others.map((other) => other.name);
    this.against = chooser("Against", names, (index) => choose({ against: names[index] }));
    this.holder = element("div");
    const bar = element("div", { class: "tabs" }, ...(this.tabs.length > 1 ? this.tabs : []));
    if (this.others.length) bar.append(this.against);
    this.nodes = [bar, this.holder];
  }

  // Returns whether `scatter` is a new one, which has yet to be drawn.
  turnTo(state) {
    const at = Math.max(this.titles.indexOf(state.plot), 0);
    const other = this.others.find((each) => each.name === state.against) ?? this.others[0];
    const wanted = this.view.plots[at] ?? other;
    if (wanted === this.shown) return false;
    this.shown = wanted;
    for (const [place, tab] of this.tabs.entries()) tab.setAttribute("aria-pressed", place === at);
    this.against.hidden = wanted !== other;
    this.against.control.value = this.others.indexOf(other);
    clearPlots(this.holder);
    this.scatter = new (wanted === other ? ComparingScatter : Scatter)(this.view, wanted, this.chosen);
    this.holder.append(this.scatter.figure);
    return true;
  }
}

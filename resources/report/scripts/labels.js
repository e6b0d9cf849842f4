// Names beside points, each in the nearest place that no other name has taken.
import { COLOURS, literal } from "./plots.js";

export const MOST_LABELS = 60;
const [LETTER, LINE] = [6.6, 14]; // pixels
const RISES = [-1, 1, -2, 2, -3, 3, -4, 4, -5, 5, -6, 6, -7, 7].map((lines) => lines * LINE);

// `points` have x, y and a name. `xaxis` and `yaxis` are those of the plot as it is drawn.
export function pointLabels(points, { xaxis, yaxis }) {
  const [width, height] = [xaxis, yaxis].map((each) => each.l2p(each.range[1]) + each.l2p(each.range[0]));
  const taken = [];
  const isFree = ({ left, right, middle }) =>
    left >= 0 &&
    right <= width &&
    middle >= 0 &&
    middle <= height - LINE / 2 &&
    taken.every((box) => box.right < left || right < box.left || Math.abs(box.middle - middle) >= LINE);
  return points.slice(0, MOST_LABELS).map(({ x, y, name }) => {
    const [across, down, half] = [xaxis.l2p(x), yaxis.l2p(y), (Math.min(name.length, 20) * LETTER) / 2];
    const shifts = across < width / 2 ? [-half - 8, half + 8] : [half + 8, -half - 8];
    const places = RISES.flatMap((ay) =>
      shifts.map((ax) => ({ ax, ay, left: across + ax - half, right: across + ax + half, middle: down + ay })),
    );
    const place = places.find(isFree) ?? places[1];
    taken.push(place);
    const arrow = { ax: place.ax, ay: place.ay, arrowhead: 0, arrowwidth: 1, arrowcolor: COLOURS.muted, standoff: 2 };
    return { x, y, text: literal(name, 20), font: { size: 11 }, bgcolor: "#ffffffcc", borderpad: 0, ...arrow };
  });
}

/**
 * The strongly connected components of a bipartite graph, by Tarjan's method. The first `left`
 * nodes form one side, and the rest the other. Two nodes get the same label if each can reach the
 * other. The recursion is at most twice as deep as the smaller side is large.
 */
export function strongComponents(
  left: number,
  right: number,
  linked: (from: number, to: number) => boolean,
): Int32Array {
  const labels = new Int32Array(left + right).fill(-1);
  const order = new Int32Array(left + right);
  const open: number[] = [];
  let visits = 0;
  /** Returns the earliest open node that this one reaches. */
  const visit = (node: number): number => {
    order[node] = ++visits;
    const place = open.push(node) - 1;
    const [first, end] = node < left ? [left, left + right] : [0, left];
    let earliest = order[node];
    for (let next = first; next < end; next++) {
      const useless = labels[next] >= 0 || order[next] >= earliest;
      if (!useless && linked(node, next)) earliest = Math.min(earliest, order[next] || visit(next));
    }
    if (earliest === order[node]) for (const member of open.splice(place)) labels[member] = node;
    return earliest;
  };
  for (let node = 0; node < labels.length; node++) if (order[node] === 0) visit(node);
  return labels;
}

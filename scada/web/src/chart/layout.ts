// Places a chart's steps and transitions on a grid. The longest path runs down the first column.
import type { Step, Transition } from "../protocol";

export interface Cell {
  /** A step, or the number of a transition in the catalog. */
  is: Step | number;
  row: number;
  column: number;
  /** The steps that a transition leads to by an arrow and a name, and not by a line. */
  jumps: { step: Step; back: boolean }[];
}

export interface Link {
  from: Cell;
  to: Cell;
  /** Where a link between two columns crosses over. One `aside` runs down the margin, clear of other cells. */
  turns: "early" | "late" | "aside";
  /** Part of a simultaneous divergence or convergence, which IEC 61131-3 draws with a double line. */
  simultaneous: boolean;
}

export interface Layout {
  cells: Cell[];
  links: Link[];
  columns: number;
}

/** A step with more ways in, such as one that every other may abort to, is jumped to: lines would cross. */
const MOST_LINES_IN = 2;

type Successors = Map<Cell, Cell[]>;

function graphOf(steps: Step[], transitions: Transition[]): Successors {
  const cell = (is: Step | number): Cell => ({ is, row: 0, column: -1, jumps: [] });
  const initialFirst = steps.toSorted((a, b) => Number(b.initial) - Number(a.initial));
  const byName = new Map(initialFirst.map((step) => [step.name, cell(step)]));
  const named = (names: string[]) => names.flatMap((name) => byName.get(name) ?? []);
  const next: Successors = new Map([...byName.values()].map((step) => [step, []]));
  transitions.forEach(({ sources, targets }, number) => {
    const transition = cell(number);
    next.set(transition, named(targets));
    for (const source of named(sources)) next.get(source)!.push(transition);
  });
  return next;
}

/** Turns each way back into a jump, and gives the cells in an order in which every link leads forward. */
function cutLoops(next: Successors): Cell[] {
  const finished = new Set<Cell>();
  const path = new Set<Cell>();
  function visit(cell: Cell): void {
    if (finished.has(cell)) return;
    path.add(cell);
    const successors = next.get(cell)!;
    next.set(cell, []);
    for (const to of successors) {
      // Only a step can be jumped to, so a loop that closes at a transition is cut at the step before that.
      if (typeof to.is !== "number" && [to, ...next.get(to)!].some((each) => path.has(each))) {
        cell.jumps.push({ step: to.is, back: true });
      } else {
        next.get(cell)!.push(to);
        visit(to);
      }
    }
    path.delete(cell);
    finished.add(cell);
  }
  for (const cell of [...next.keys()]) visit(cell);
  return [...finished].reverse();
}

export function layOut(steps: Step[], transitions: Transition[]): Layout {
  const next = graphOf(steps, transitions);
  const order = cutLoops(next);
  const after = (cell: Cell) => next.get(cell)!;
  for (const cell of order) for (const to of after(cell)) to.row = Math.max(to.row, cell.row + 1);
  const depth = new Map<Cell, number>();
  for (const cell of order.toReversed()) depth.set(cell, 1 + Math.max(0, ...after(cell).map((to) => depth.get(to)!)));
  const deepestFirst = (cells: Cell[]) => cells.toSorted((a, b) => depth.get(b)! - depth.get(a)!);

  const links: Link[] = [];
  const taken: [top: number, bottom: number][][] = [];

  function link(from: Cell, to: Cell, turns: Link["turns"]): void {
    const forks = typeof from.is === "number" && after(from).length > 1;
    const joins = typeof to.is === "number" && transitions[to.is]!.sources.length > 1;
    links.push({ from, to, turns, simultaneous: forks || joins });
  }

  function jumpToCrowdedSteps(transition: Cell): void {
    for (const to of after(transition)) {
      const step = to.is;
      if (typeof step === "number") continue;
      if (transitions.filter(({ targets }) => targets.includes(step.name)).length <= MOST_LINES_IN) continue;
      transition.jumps.push({ step, back: false });
      next.set(transition, after(transition).filter((other) => other !== to));
    }
  }

  /** Gives the longest unplaced run from `head` a column that is free from where it forks to where it joins. */
  function placeRun(head: Cell, parent?: Cell): void {
    const run: Cell[] = [];
    for (let cell: Cell | undefined = head; cell; cell = deepestFirst(after(cell)).find((to) => to.column < 0)) {
      run.push(cell);
    }
    if (run.length === 1) jumpToCrowdedSteps(head);
    const tail = run.at(-1)!;
    const top = parent ? parent.row + 1 : head.row;
    const bottom = Math.max(tail.row, ...after(tail).map((to) => to.row - 1));
    let column = parent ? parent.column + 1 : 0;
    while (taken[column]?.some(([first, last]) => first <= bottom + 1 && top - 1 <= last)) column++;
    (taken[column] ??= []).push([top, bottom]);
    for (const cell of run) cell.column = column;
    if (parent) link(parent, head, "early");

    // From the bottom up, so that an outer branch goes round the inner ones.
    for (const [index, cell] of [...run.entries()].reverse()) {
      for (const to of deepestFirst(after(cell))) {
        if (to.column < 0) placeRun(to, cell);
        else link(cell, to, to === run[index + 1] || cell === tail ? "late" : "aside");
      }
    }
  }
  for (const cell of next.keys()) if (cell.column < 0 && cell.row === 0) placeRun(cell);

  const cells = order.toSorted((a, b) => a.row - b.row || a.column - b.column);
  return { cells, links, columns: taken.length };
}

// Package pack searches networks that pack intervals into capacity over time.
//
// Such a network has these parts, and nothing else:
//
//   - A line is a path of consecutive nodes with rising times. Each of its arcs is a row, whose
//     upper bound is the room in that stretch of time.
//   - An option is an arc that leads back along a line and carries 0 or 1, often as a lump. A task
//     is a set of options of which a limit allows one. A second limit may require one.
//   - A shelf is a node with an arc to the sink. A limit holds that arc's items to a number of slots
//     times the flow of a further back arc, which reserves room for them.
//   - An order is a node that supplies items. They reach shelves through fans, or the sink through a
//     bypass. The order is whole if the bypass is one lump, and required if it is closed.
//
// A plan picks options and puts items on shelves. Once the options and whole orders are decided, the
// best items are a minimum-cost flow. The search improves a plan one window at a time: it frees a few
// neighbouring tasks, prices the room that they may use, and solves that small problem with a beam,
// by annealing or by branch and bound.
//
// The search first explores, with a fixed amount of work, and then settles. What a window yields
// depends only on what is in it, and only strict improvements count. Settling ends when no window of
// a fixed list yields any. So the result is a fixed point, and an edit wakes only the windows that see it.
//
// A small problem that was not solved in one piece is also restarted, in ways that ignore the lock:
// from a thinned plan, and by a ladder of walkers that may break the rules for a fine.
package pack

package pack

import "context"

// ladder is parallel tempering: walkers at falling heats, of which neighbours now and then change
// places. A hot one crosses between good plans that have little in common, and a cold one finds the
// best of its kind.
type ladder struct {
	walkers [rungs]*walker
	heats   [rungs]int64
	turns   int
}

const (
	rungs = 6
	// turnMoves is how many moves a walker makes in one turn.
	turnMoves = 32
	// walkSteps is how many rows or options a walker looks at in one unit of work.
	walkSteps = 6
)

// newLadder takes its heats from the worth of a demand: the one at so many quarters of the way from the least to the most.
func (t *terrain) newLadder(seed uint64, quarters int) *ladder {
	l, heat := new(ladder), t.worths[len(t.worths)*quarters/4]/8
	for i := range l.walkers {
		l.walkers[i], l.heats[i] = t.newWalker(mix(seed, int64(i))), heat
		heat -= heat / 3
	}
	return l
}

// aimAbove makes the walkers look for any plan that is better than x, or with nil for the best.
//
// A plan that is only a little better but much tighter is otherwise hard to meet: at fines low enough
// to leave x for it, the walkers would rather overfill the rows with every task.
func (l *ladder) aimAbove(x *plan) {
	for _, w := range l.walkers {
		if w.aim = 0; x != nil {
			w.aim, w.prize = (w.p.worth(x)+w.p.step/2)>>w.shift, 4*l.heats[0]
		}
	}
}

// climb goes on for some work. It returns the decisions of the best plan that it has met on the way, or nil.
func (l *ladder) climb(ctx context.Context, work int) *plan {
	for _, w := range l.walkers {
		w.best, w.bestWorth = nil, -huge
	}
	for left := int64(work) * walkSteps; left > 0 && ctx.Err() == nil; l.turns++ {
		for i, w := range l.walkers {
			before := w.spent()
			for range turnMoves {
				w.step(l.heats[i])
			}
			w.adapt()
			left -= int64(w.spent() - before)
		}
		for i := l.turns % 2; i+1 < rungs; i += 2 {
			if hot, cold := l.walkers[i], l.walkers[i+1]; (cold.height()-hot.height())/3 < cold.noise(l.heats[i+1]) {
				l.walkers[i], l.walkers[i+1] = cold, hot
			}
		}
	}
	best := l.walkers[0]
	for _, w := range l.walkers {
		if w.bestWorth > best.bestWorth {
			best = w
		}
	}
	return best.best
}

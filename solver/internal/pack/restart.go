package pack

import (
	"cmp"
	"slices"
)

const (
	// A small problem gets up to mostRestarts, each of about restartWork at the default effort.
	mostRestarts = 96
	restartWork  = 4_000_000
	// When so many that owe nothing to the best plan have come back to its score, only lastRestarts more follow.
	enoughReturns = 8
	lastRestarts  = 2 * batch
	// ladders is how many restarts of a batch climb a ladder, if the problem suits that.
	ladders = batch / 2
)

// small says that the problem has few decisions, and that its items are soon placed.
func (p *problem) small() bool {
	n := p.decisions()
	return 0 < n && n <= fewDecisions && p.fillWork() <= restartWork/64
}

// restarts are the last resort for a small problem that could not be solved in one piece. Its best
// plan may have little in common with a good one, so they start nearly afresh.
type restarts struct {
	// from has all that is required. found holds what has come of it so far, which only saves time.
	from    *plan
	found   []restarted
	ladders []*ladder
}

// restarted is the end of a restart.
type restarted struct {
	*plan
	// afresh says that it did not build on the best plan so far.
	afresh bool
}

func (p *problem) newRestarts(from *plan) *restarts {
	r := &restarts{from: from.clone()}
	if t := newTerrain(p); t != nil {
		for i, quarters := range [ladders]int{2, 3, 2, 1} {
			r.ladders = append(r.ladders, t.newLadder(uint64(i), quarters))
		}
	}
	return r
}

// restart takes the best of the restarts, if it is better.
func (e *engine) restart(s *state, r *restarts, enough func() bool) {
	p, returns := s.p, 0
	for first, end := 0, mostRestarts; first < end && !enough(); first += batch {
		if first == len(r.found) {
			e.extend(p, r)
		}
		for _, x := range r.found[first : first+batch] {
			if x.plan == nil {
				return
			}
			if gain := p.score(x.plan).compare(p.score(s.x), e.lasting); gain == 0 {
				returns += int(flag(x.afresh))
			} else if gain > 0 {
				returns, end = int(flag(x.afresh)), mostRestarts
				s.set(x.clone())
				e.report(s)
			}
		}
		if returns >= enoughReturns {
			end = min(end, first+batch+lastRestarts)
		}
	}
}

// ranking lists the restarts so far from the best to the worst, the latest first among equals. It also
// says whether enough of them agree on the best.
func (r *restarts) ranking(p *problem) (ranked []restarted, agreed bool) {
	ranked = slices.Clone(r.found)
	slices.Reverse(ranked)
	slices.SortStableFunc(ranked, func(x, y restarted) int { return cmp.Compare(p.worth(y.plan), p.worth(x.plan)) })
	returns := 0
	for _, x := range ranked {
		returns += int(flag(x.afresh && p.worth(x.plan) == p.worth(ranked[0].plan)))
	}
	return ranked, returns >= enoughReturns
}

// extend adds a batch of restarts. The first few climb on: one aims above the best so far, and all do
// once that is agreed on. Of the others, every second one keeps more, and of one of the best.
func (e *engine) extend(p *problem, r *restarts) {
	first := len(r.found)
	ranked, agreed := r.ranking(p)
	for i, l := range r.ladders {
		if l.aimAbove(nil); first > 0 && (i == 0 || agreed) {
			l.aimAbove(ranked[0].plan)
		}
	}
	// With a handful of decisions there is little to find.
	n := min(p.decisions(), 16)
	work := percent(restartWork/(16*16)*n*n, e.effort)
	r.found = append(r.found, make([]restarted, batch)...)
	e.inParallel(batch, func(_, i int) {
		e, round, found := e.aside(e.lasting), first+i, &r.found[first+i]
		seed := uint64(round)
		switch {
		case i < len(r.ladders):
			*found = restarted{e.climb(p, r.ladders[i], r.from, work, round), true}
		case first == 0 || i%2 == 0:
			*found = restarted{e.rebuild(p, p.thinned(r.from, 1, seed), work, round), true}
		case i%4 == 1:
			*found = restarted{e.rebuild(p, p.thinned(ranked[mix(seed, 0)%uint64(first/4)].plan, 2, seed), work, round), false}
		default:
			*found = restarted{e.rebuild(p, p.thinned(ranked[0].plan, 3, seed), work, round), false}
		}
	})
}

// climb polishes the best plan that a ladder meets, or else another. It returns nil after an error.
func (e *engine) climb(p *problem, l *ladder, other *plan, work, round int) *plan {
	s := &state{p: p}
	s.set(other.clone())
	if x := l.climb(e.ctx, work); x != nil {
		if x, _ = e.fill(p.decided(x), x.pick, byGoals); x != nil {
			s.set(x)
		}
	}
	return e.polish(s, work/2, round)
}

// rebuild improves a thinned plan. It returns nil after an error.
func (e *engine) rebuild(p *problem, x *plan, work, round int) *plan {
	if x, _ = e.fill(p.decided(x), x.pick, byGoals); x == nil {
		return nil
	}
	s := &state{p: p}
	if s.set(x); len(p.tasks) > 0 {
		// Annealing holds the orders still, so it is of less use beside them. Bit 2 of a salt would cool it.
		e.sweep(s, &sweep{method: byAnnealing, size: 96, work: work / 2 >> (2 * flag(len(p.orders) > 0)), salt: salt(round, 0) &^ 4})
	}
	return e.polish(s, work, round)
}

// polish solves small windows until they yield nothing, or the engine has spent so much.
func (e *engine) polish(s *state, work, round int) *plan {
	kinds, patience := s.p.rebuildingKinds(), 2*min(s.p.decisions(), 16)
	for turn, idle := 0, 0; idle < patience && e.spent.Load() < int64(work) && e.ctx.Err() == nil; turn++ {
		w := kinds[turn%len(kinds)]
		w.salt = salt(turn/len(kinds), 1+round)
		if idle++; e.sweep(s, &w).improved {
			idle = 0
		}
		e.spend(len(s.p.options))
	}
	return s.x
}

// thinned returns a plan's decisions with about so many quarters of its optional tasks and whole orders.
func (p *problem) thinned(x *plan, quarters, seed uint64) *plan {
	y := p.emptyPlan()
	for i, t := range p.tasks {
		if t.required || mix(seed, int64(i))%4 < quarters {
			y.pick[i] = x.pick[i]
		}
	}
	for i, made := range x.made {
		y.made[i] = made * flag(mix(seed, int64(-1-i))%4 < quarters)
	}
	return y
}

// rebuildingKinds lists sweeps whose windows are small enough to be solved exactly, or nearly.
func (p *problem) rebuildingKinds() []sweep {
	few := sweep{size: 12, work: 30_000, scattered: true}
	switch {
	case len(p.orders) == 0:
		return []sweep{few, {size: 96, lines: 1, work: 100_000}, {size: 96, lines: 2, work: 300_000}}
	case len(p.tasks) == 0:
		return []sweep{{method: byOrders, size: 12, shelves: 256, work: 100_000, scattered: true}}
	case p.cells() > mostCells:
		return []sweep{few, {method: byFlips, size: 64, lines: 8, shelves: 1024, work: 400_000}}
	}
	return []sweep{few, {method: byProgram, size: 10, shelves: 96, work: 100_000, scattered: true}}
}

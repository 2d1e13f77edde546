package mend

import (
	"context"
	"math/big"
	"slices"

	"github.com/allot-sched/allot/solver/flow"
	"github.com/allot-sched/allot/solver/internal/search"
)

// searcher decides what to try next, and when to stop.
type searcher struct {
	*walker
	search.Options
	// floors is nil, or the relaxation's cost by goal.
	floors []int64
	// potential is nil, or proves the first floor.
	potential []int64
	// reported is nil, or the cost that Progress was told last.
	reported *int64
}

// The brancher gets this much for each percent of effort.
const (
	listingTries  = 5_000
	branchingWork = 3_000_000
)

// mostBranched is the number of columns beyond which branching seldom gets anywhere.
const mostBranched = 2048

// brancher returns nil unless the network suits one. What it finds may have nothing in common with the
// start, so only a search that roams has one for more than a small network.
func (s *searcher) brancher(costed bool) *brancher {
	if len(s.columns) > small && (!s.Roam || len(s.columns) > mostBranched) {
		return nil
	}
	return newBrancher(s.state, costed, listingTries*s.effort())
}

// findFlow walks to a flow. Where that fails in a small network, it branches. It also says whether
// there is known to be none.
func (s *searcher) findFlow(ctx context.Context) (found, impossible bool, err error) {
	if found, err = s.repair(ctx, len(s.net.Goals), 4*s.patience()); found || err != nil {
		return found, false, err
	}
	b := s.brancher(false)
	if b == nil {
		return false, false, nil
	}
	proved := b.beat(ctx, s.state, 1, branchingWork*s.effort())
	return s.broken.empty(), proved && !s.broken.empty(), ctx.Err()
}

// optimize goes from a flow to the fixed point.
func (s *searcher) optimize(ctx context.Context) error {
	if len(s.cost) == 0 {
		return nil
	}
	if err := s.roam(ctx); err != nil {
		return err
	}
	var b *brancher
	if !s.atFloor(0) {
		b = s.brancher(true)
	}
	for {
		cost := s.cost[0]
		if b != nil && !s.atFloor(0) && b.beat(ctx, s.state, cost, branchingWork*s.effort()) {
			s.Floor = big.NewInt(s.cost[0])
		}
		if err := s.settle(ctx); err != nil {
			return err
		}
		if b == nil || s.cost[0] == cost || s.atFloor(0) {
			return ctx.Err()
		}
	}
}

func (s *searcher) effort() int64 { return int64(min(s.Effort, 1<<24)) }

// patience is how much work without a gain ends a pass.
func (s *searcher) patience() int64 {
	size := int64(len(s.columns)) + 16
	return s.effort() * (min(2*size*size, 300*size, 400_000) + 2*size)
}

func (s *searcher) findFloors(ctx context.Context, relax Relax) error {
	if len(s.net.Lumps) > 0 {
		return nil
	}
	plain := flow.Network{Supply: s.net.Supply, Arcs: s.net.Arcs, Goals: s.net.Goals}
	var guess []int64
	if len(s.columns) > small {
		guess = s.flow()
	}
	solution, err := relax(ctx, &plain, guess)
	if err == nil {
		s.floors, s.potential = costs(s.net, solution.Flow), solution.Potential
	}
	return err
}

// small is a number of columns at which annealing is cheap, and no change is a large one.
const small = 400

// roam anneals, and keeps what is cheaper in the first goal. In a small network nothing of that
// depends on the start, so doing it again from its result finds nothing.
func (s *searcher) roam(ctx context.Context) error {
	if !s.Roam && len(s.columns) > small {
		return nil
	}
	effort := s.effort()
	sweeps := min(effort*10_000_000/int64(len(s.entries)+1), effort*min(40, 1+int64(len(s.columns))/16))
	for _, t := range tempos {
		if s.report(); s.atFloor(0) {
			break
		}
		before, cost := s.flow(), s.cost[0]
		if err := s.anneal(ctx, s.potential, sweeps, t); err != nil {
			return err
		}
		found, err := s.repair(ctx, min(s.Lasting, len(s.cost)), s.patience()/4)
		if err != nil {
			return err
		}
		if !found || s.cost[0] >= cost {
			s.load(before)
		}
	}
	return nil
}

// atFloor says whether the goal's cost is known to be the least, given those above it.
func (s *searcher) atFloor(goal int) bool {
	if goal == 0 && s.Floor != nil && s.Floor.Cmp(big.NewInt(s.cost[0])) >= 0 {
		return true
	}
	return s.floors != nil && slices.Equal(s.cost[:goal+1], s.floors[:goal+1])
}

// settle runs passes until each goal has had one that found nothing in the final flow.
func (s *searcher) settle(ctx context.Context) error {
	leads := newIndexSet(len(s.rows))
	s.report()
	for goal, idle := 0, 0; idle < len(s.cost); {
		s.goal, s.seen = goal, 1<<max(goal+1, min(s.Lasting, len(s.cost)))-1
		p := pass{walker: s.walker, leads: &leads, done: func() bool { return s.atFloor(goal) }, improved: s.report}
		better, err := p.run(ctx, s.patienceFor(goal))
		switch {
		case err != nil:
			return err
		case better:
			idle = 0
		default:
			goal, idle = (goal+1)%len(s.cost), idle+1
		}
	}
	return nil
}

// patienceFor gives the patience of a pass with so many leads.
func (s *searcher) patienceFor(goal int) func(leads int) int64 {
	return func(leads int) int64 {
		switch {
		case goal >= s.Lasting:
			// A small distance from the start has few ways to shrink.
			return s.patience() / 64 * int64(min(leads, 64))
		case goal > 0 && len(s.columns) > small && s.floors != nil && s.cost[0] > s.floors[0]:
			// Where the first goal is hard, the others go on finding crumbs for a very long time.
			return s.patience() / 8
		}
		return s.patience()
	}
}

func (s *searcher) report() {
	if s.Progress == nil || s.reported != nil && *s.reported == s.cost[0] {
		return
	}
	s.reported = new(s.cost[0])
	bound := big.NewInt(s.leastCost())
	if s.Floor != nil && s.Floor.Cmp(bound) > 0 {
		bound = s.Floor
	}
	s.Progress(big.NewInt(s.cost[0]), bound)
}

// leastCost is a bound on the first goal.
func (s *searcher) leastCost() (least int64) {
	if s.floors != nil {
		return s.floors[0]
	}
	for i, c := range s.net.Goals[0].Cost {
		least += min(c*s.net.Arcs[i].Lower, c*s.net.Arcs[i].Upper)
	}
	return least
}

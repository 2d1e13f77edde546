// Package mend searches any network with lumps or limits for a good flow.
//
// Flow moves round the cycles that a spanning forest leaves, so it is always conserved, while
// bounds and limits may be broken for a while. A walk mends one broken row at a time, and weights
// that grow on stubborn rows drive it out of dead ends. The first walk finds a flow. After that, an
// episode forces one edge to get cheaper and walks until all is mended: replacements, swaps and
// longer chains all arise this way. What an episode finds is kept only if it is better, goal by goal.
//
// Two more means serve the first goal. From a mere guess, annealing looks far afield before the
// episodes begin. A small network that falls into blocks is solved exactly, by branch and bound,
// which also looks for a first flow where the walk finds none.
//
// Passes of episodes take the goals in turn until none improves. A pass on a lasting goal sees no
// other kind, so the result is a fixed point: started from it, the search returns it.
//
// All numbers are integers, and effort is counted in entries looked at. Each goal's and each limit's
// sum of size × upper bound must stay below 2^61.
package mend

import (
	"context"
	"errors"
	"math/bits"
	"slices"

	"github.com/allot-sched/allot/solver/flow"
	"github.com/allot-sched/allot/solver/internal/search"
)

// Relax solves a network without side constraints, as solver.Solve does.
type Relax func(ctx context.Context, net *flow.Network, start []int64) (*flow.Solution, error)

var (
	errShape    = errors.New("the search takes a network without fans and with at most 30 goals")
	errTooLarge = errors.New("the penalties, lengths or counts add up to more than can be searched exactly; " +
		"use a larger unit, or fewer decimal places")
)

// Search returns the best flow that it finds. The effort must be positive.
func Search(ctx context.Context, net *flow.Network, opts search.Options, relax Relax) (*search.Result, error) {
	if err := validate(net); err != nil {
		return nil, err
	}
	p, err := newProgram(ctx, net)
	if err != nil {
		return nil, err
	}
	s := &searcher{walker: newWalker(newState(p, opts.Start)), Options: opts}
	found, impossible, err := s.findFlow(ctx)
	if err != nil {
		return nil, err
	}
	if !found {
		return &search.Result{Nearest: s.flow(), Exhaustive: impossible}, nil
	}
	if opts.AnyFlow {
		return &search.Result{Flow: s.flow()}, nil
	}
	if err := s.findFloors(ctx, relax); err != nil {
		return nil, err
	}
	if err := s.optimize(ctx); err != nil {
		return nil, err
	}
	result := &search.Result{Flow: s.flow(), Exhaustive: len(net.Goals) == 0 || s.atFloor(0)}
	if opts.Start != nil && isFlow(net, opts.Start) && slices.Equal(costs(net, opts.Start), s.cost) {
		result.Flow = opts.Start
	}
	return result, nil
}

func costs(net *flow.Network, flows []int64) []int64 {
	total := make([]int64, len(net.Goals))
	for k, g := range net.Goals {
		for a, c := range g.Cost {
			total[k] += c * flows[a]
		}
	}
	return total
}

func isFlow(net *flow.Network, flows []int64) bool {
	left, moved := slices.Clone(net.Supply), slices.Clone(flows)
	for _, l := range net.Lumps {
		moved[l.Arc] *= l.Size
	}
	for i, a := range net.Arcs {
		if flows[i] < a.Lower || flows[i] > a.Upper {
			return false
		}
		left[a.From] -= moved[i]
		left[a.To] += moved[i]
	}
	for _, l := range net.Limits {
		sum := int64(0)
		for _, t := range l.Terms {
			sum += t.Weight * flows[t.Arc]
		}
		if sum > l.Max {
			return false
		}
	}
	return !slices.ContainsFunc(left, func(n int64) bool { return n != 0 })
}

// validate refuses a network in which a sum could overflow.
func validate(net *flow.Network) error {
	if len(net.Fans) > 0 || len(net.Goals) > 30 {
		return errShape
	}
	var sum, overflow uint64
	add := func(weight int64, arc flow.ArcID) {
		high, low := bits.Mul64(uint64(abs(weight)), uint64(net.Arcs[arc].Upper))
		sum += low
		overflow |= high | low>>61 | sum>>61
	}
	for a := range net.Arcs {
		add(1, flow.ArcID(a))
	}
	for _, l := range net.Lumps {
		add(l.Size, l.Arc)
	}
	for _, g := range net.Goals {
		sum = 0
		for a, c := range g.Cost {
			add(c, flow.ArcID(a))
		}
	}
	for _, l := range net.Limits {
		sum = 0
		for _, t := range l.Terms {
			add(t.Weight, t.Arc)
		}
	}
	if overflow != 0 {
		return errTooLarge
	}
	return nil
}

package pack

import (
	"cmp"
	"context"
	"math/big"
	"slices"
	"sync/atomic"

	"github.com/allot-sched/allot/solver/flow"
	"github.com/allot-sched/allot/solver/internal/search"
)

// Solver solves a network without side constraints.
type Solver func(ctx context.Context, net *flow.Network, start []int64) (*flow.Solution, error)

// engine is what all parts of a search share. Its context ends with the first error.
type engine struct {
	ctx     context.Context
	fail    context.CancelCauseFunc
	solver  Solver
	effort  int
	lasting int
	report  func(*state)
	// barren holds the digests of windows and attempts that yielded nothing. It only saves time.
	barren map[uint64]bool
	beams  [batch]beam
	spent  atomic.Int64
}

func (e *engine) spend(work int) { e.spent.Add(int64(work)) }

// aside returns an engine for another problem, whose progress is not reported.
func (e *engine) aside(lasting int) *engine {
	return &engine{
		ctx: e.ctx, fail: e.fail, solver: e.solver, effort: e.effort, lasting: lasting,
		report: func(*state) {}, barren: map[uint64]bool{},
	}
}

// solve returns nil if there is no flow, or after an error.
func (e *engine) solve(net *flow.Network) *flow.Solution {
	solution, err := e.solver(e.ctx, net, nil)
	if err != nil {
		e.fail(err)
	}
	if err != nil || solution.Cut != nil {
		return nil
	}
	return solution
}

// Search has the contract of solver.Search.
func (n *Network) Search(ctx context.Context, opts search.Options, solver Solver) (*search.Result, error) {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	e := (&engine{ctx: ctx, fail: fail, solver: solver, effort: opts.Effort}).aside(opts.Lasting)
	result := e.search(n, opts)
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return result, nil
}

// search returns nil only after an error.
func (e *engine) search(n *Network, opts search.Options) *search.Result {
	p := n.p
	shift := p.weigh(1, 1)
	r := e.price(p)
	s := &state{p: p}
	if opts.Start != nil {
		s.lock = n.wish(opts.Start)
	}
	fresh := e.build(p, p.emptyPlan(), r)
	x, m := e.begin(s, fresh, r)
	if m != nil {
		return &search.Result{Nearest: n.flow(m.nearest), Exhaustive: m.certain, Prices: n.duals(m.problem, m.price, m.shift)}
	}
	if x == nil {
		return nil
	}
	bound := new(big.Int).Rsh(new(big.Int).Lsh(big.NewInt(r.bound), uint(max(-shift, 0))), uint(max(shift, 0)))
	if opts.Progress != nil {
		e.report = func(s *state) { opts.Progress(n.cost(&p.score(s.x)[0]), n.cost(bound)) }
	}
	proved := func() bool { return shift >= 0 && p.worth(s.x)+p.step > r.bound }
	s.set(x)
	e.report(s)
	best := e.improve(s, fresh, func() bool { return e.lasting == 1 && proved() })
	return &search.Result{Flow: n.flow(s.x), Exhaustive: best || proved(), Prices: n.duals(p, r.price, shift)}
}

// The prices of a whole problem get this much, at the default effort.
const (
	priceRounds = 1000
	priceWork   = 64_000_000
)

func (e *engine) relaxWhole(p *problem, reached int64) relaxed {
	effort := min(e.effort+25, 1000)
	return e.relax(p, reached, min(percent(priceRounds, effort), 50+10*(len(p.tasks)+len(p.orders))), percent(priceWork, effort))
}

// price solves the relaxation of the whole problem.
func (e *engine) price(p *problem) relaxed {
	empty := p.emptyPlan()
	free := relaxed{price: make([]int64, len(p.rows)), share: slices.Repeat([]int64{unit}, len(p.tasks))}
	empty.pick = p.greedy(empty, free)
	r := e.relaxWhole(p, p.worth(empty)-p.step)
	if r.exact || len(p.rows) == 0 || p.cells() > mostCells/4 {
		return r
	}
	// Trade only comes near the best prices. Where a program can be had, it gets there.
	if f, _ := newProgram(p).relax(-huge); f != nil && f.bound < r.bound {
		r.price, r.bound = f.tariff.price, f.bound
	}
	return r
}

// improve takes a plan to a fixed point, and reports whether it is known to be the best for the
// lasting goals. From a lock it only settles, which changes little, unless the lock proves a poor
// guide: if much has changed anyway, or if the fresh plan is clearly better.
func (e *engine) improve(s *state, fresh *plan, enough func() bool) bool {
	p, afresh, origin := s.p, s.lock == nil, fresh
	if fresh != nil {
		origin = fresh.clone()
	}
	if !afresh {
		if e.rest(s, enough) {
			return true
		}
		if afresh = fresh != nil && p.worth(fresh)-p.worth(s.x) > p.worth(s.x)/256; afresh {
			s.set(fresh)
		}
	}
	if afresh || s.farFromLock() {
		if e.explore(s, enough); e.rest(s, enough) {
			return true
		}
	}
	// A small problem deserves its very best plan. This too ends in a fixed point.
	var others *restarts
	for p.small() {
		before := p.score(s.x)
		if fresh == nil || others == nil {
			others = p.newRestarts(cmp.Or(origin, s.x))
		}
		if e.restart(s, others, enough); p.score(s.x).compare(before, e.lasting) == 0 {
			return false
		}
		if e.rest(s, enough) {
			return true
		}
	}
	return false
}

// rest settles the lasting goals and the churn in turn, until neither gains.
func (e *engine) rest(s *state, enough func() bool) (best bool) {
	lasting, churn := s.p.pass(e.effort, false), s.p.pass(e.effort, true)
	for {
		if _, best = e.settle(s, lasting, enough); s.lock == nil {
			return best
		}
		if changed, _ := e.settle(s, churn, func() bool { return false }); !changed {
			return best
		}
	}
}

package mend

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/allot-sched/allot/solver/flow"
)

// blockNetwork fans out from a hub to a few blocks, from each to every demand, and back. The arcs from
// the blocks come first, block after block. Each block has limits of its own, and two gates.
func blockNetwork(r *rand.Rand, blocks, demands int) *flow.Network {
	net := &flow.Network{Supply: make([]int64, 1+blocks+demands)}
	for i := range blocks * demands {
		net.AddArc(flow.Node(1+i/demands), flow.Node(1+blocks+i%demands), 0, 1)
	}
	for d := range demands {
		lower := r.Int64N(int64(blocks))
		net.AddArc(flow.Node(1+blocks+d), 0, lower, lower+r.Int64N(2))
	}
	costly := len(net.Arcs)
	for b := range blocks {
		net.AddArc(0, flow.Node(1+b), 0, int64(demands-r.IntN(2)))
		for range 3 {
			limit := flow.Limit{Max: 2 + r.Int64N(5)}
			for _, d := range r.Perm(demands)[:3] {
				limit.Terms = append(limit.Terms, flow.Term{Arc: flow.ArcID(b*demands + d), Weight: r.Int64N(6) - 1})
			}
			net.Limits = append(net.Limits, limit)
		}
		either := flow.Limit{Max: 1 + r.Int64N(2)}
		for d := 0; d < 4; d += 2 {
			gate, first := net.AddArc(0, 0, 0, 1), flow.ArcID(b*demands+d)
			net.Limits = append(net.Limits, flow.Limit{Terms: []flow.Term{{Arc: first, Weight: 1}, {Arc: first + 1, Weight: 1}, {Arc: gate, Weight: -2}}})
			either.Terms = append(either.Terms, flow.Term{Arc: gate, Weight: 1})
		}
		net.Limits = append(net.Limits, either)
	}
	for a, cost := 0, net.AddGoal("cost"); a < costly; a++ {
		cost[a] = r.Int64N(9) - 5
	}
	return net
}

// leastOfAll tries every setting of the columns.
func leastOfAll(s *state, next int32) (least int64) {
	if int(next) == len(s.columns) {
		if isFlow(s.net, s.flow()) {
			return costs(s.net, s.flow())[0]
		}
		return boundless
	}
	if least = leastOfAll(s, next+1); s.columns[next].lower < s.columns[next].upper {
		s.apply(move{next, 1})
		least = min(least, leastOfAll(s, next+1))
		s.apply(move{next, -1})
	}
	return least
}

func TestBranchingAloneFindsTheCheapestFlowOrThatThereIsNone(t *testing.T) {
	const networks = 150
	possible := 0
	for seed := range uint64(networks) {
		p, err := newProgram(t.Context(), blockNetwork(rand.New(rand.NewPCG(seed, 0)), 2+int(seed%2), 6-2*int(seed%2)))
		if err != nil {
			t.Fatal(err)
		}
		s := newState(p, nil)
		want := leastOfAll(s, 0)
		if !newBrancher(s, false, 1e6).beat(t.Context(), s, 1, 1e8) || isFlow(s.net, s.flow()) != (want != boundless) {
			t.Fatalf("seed %d: the least cost is %d, and the search for any flow ends at %v", seed, want, s.flow())
		}
		if want == boundless {
			continue
		}
		possible++
		if !newBrancher(s, true, 1e6).beat(t.Context(), s, s.cost[0], 1e8) || !isFlow(s.net, s.flow()) || s.cost[0] != want {
			t.Errorf("seed %d: the cost is %d, not %d", seed, s.cost[0], want)
		}
	}
	if possible < networks/4 || possible > networks*9/10 {
		t.Errorf("%d of %d networks have a flow", possible, networks)
	}
}

func (d diagram) patterns(from int32) []uint64 {
	if from <= end {
		return make([]uint64, from)
	}
	with := d.patterns(d[from].with)
	for i := range with {
		with[i] |= 1 << d[from].bit
	}
	return slices.Sorted(slices.Values(append(d.patterns(d[from].without), with...)))
}

func TestADiagramKeepsThePatternsThatAreAskedFor(t *testing.T) {
	dropped := 0
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 0))
		p, err := newProgram(t.Context(), blockNetwork(r, 2, 9))
		if err != nil {
			t.Fatal(err)
		}
		b := newBrancher(newState(p, nil), true, 1e6)
		d := slices.MaxFunc(b.blocks, func(x, y block) int { return len(x.patterns) - len(y.patterns) }).patterns
		var cost [64]int64
		for i := range cost {
			cost[i] = r.Int64N(21) - 10
		}
		price := func(pattern uint64) (sum int64) {
			for i, c := range cost {
				sum += c * int64(pattern>>i&1)
			}
			return sum
		}
		all, slack := d.patterns(d.root()), r.Int64N(12)
		best, least := b.cheapest(d, &cost)
		near := b.near(d, &cost, slack)
		kept := near.patterns(near.root())
		for _, pattern := range all {
			if price(pattern) < least || price(pattern) <= least+slack && !slices.Contains(kept, pattern) {
				t.Fatalf("seed %d: %b costs %d, the least is said to be %d, and %b are kept", seed, pattern, price(pattern), least, kept)
			}
		}
		if price(best) != least || slices.ContainsFunc(append(kept, best), func(k uint64) bool { return !slices.Contains(all, k) }) {
			t.Fatalf("seed %d: %b at %d and %b are not from %b", seed, best, least, kept, all)
		}
		dropped += len(all) - len(kept)
		for bit := range 9 {
			with := slices.DeleteFunc(slices.Clone(all), func(k uint64) bool { return k>>bit&1 == 0 })
			if split := 0 < len(with) && len(with) < len(all); split != (d.undecided()>>bit&1 == 1) {
				t.Fatalf("seed %d: the undecided bits of %b are not %b", seed, all, d.undecided())
			} else if split {
				if having := b.having(d, bit, true); !slices.Equal(having.patterns(having.root()), with) {
					t.Fatalf("seed %d: of %b, others than %b have bit %d", seed, all, with, bit)
				}
			}
		}
	}
	if dropped == 0 {
		t.Error("no pattern was dropped")
	}
}

package pack

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/allot-sched/allot/solver/flow"
	"github.com/allot-sched/allot/solver/internal/mincost"
)

func TestTreeAgreesWithAList(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	for n := int32(1); n < 40; n++ {
		values := make([]int64, n)
		for i := range values {
			values[i] = rng.Int64N(100)
		}
		tree := newTree(values)
		for range 200 {
			from := rng.Int32N(n)
			s, amount := span{from, from + 1 + rng.Int32N(n-from)}, rng.Int64N(21)-10
			if got, want := tree.least(s), slices.Min(values[s.from:s.to]); got != want {
				t.Fatalf("the least of %v in %v is %d, not %d", s, values, want, got)
			}
			tree.add(s, amount)
			for i := s.from; i < s.to; i++ {
				values[i] += amount
			}
		}
	}
}

// The beam takes states with equal hashes for equal, and keys tasks and ends by small seeds.
func TestSmallSeedsAndValuesDoNotCollide(t *testing.T) {
	seen := map[uint64]bool{}
	for seed := range uint64(4) {
		for value := int64(-64); value < 64; value++ {
			if seen[mix(seed, value)] {
				t.Fatalf("the hash of %d and %d is that of another pair", seed, value)
			}
			seen[mix(seed, value)] = true
		}
	}
}

// randomNetwork has a few tasks with a few options each, on lines of eight rows.
func randomNetwork(rng *rand.Rand) (net *flow.Network, time []int64) {
	const rows = 8
	net, lines, even := new(flow.Network), 1+rng.IntN(3), rng.IntN(2) == 0
	for range lines {
		for i := range int64(rows + 1) {
			time = append(time, i)
			if node := net.AddNode(0); i > 0 {
				net.AddArc(node-1, node, 0, 4-flag(!even)*rng.Int64N(3))
			}
		}
	}
	cost := make([]int64, len(net.Arcs))
	for range 6 {
		size, value, length := 1+rng.Int64N(3), rng.Int64N(20), 1+rng.IntN(4)
		start, starts := rng.IntN(rows-length), 1+rng.IntN(2)
		var terms []flow.Term
		for k := range lines * starts {
			from := flow.Node(k%lines*(rows+1) + start + k/lines)
			arc := net.AddArc(from+flow.Node(length), from, 0, 1)
			net.Lumps, cost = append(net.Lumps, flow.Lump{Arc: arc, Size: size}), append(cost, -value)
			terms = append(terms, flow.Term{Arc: arc, Weight: 1})
		}
		net.Limits = append(net.Limits, flow.Limit{Terms: terms, Max: 1})
	}
	net.Goals = []flow.Goal{{Cost: cost}}
	return net, time
}

// bruteForce is the most that the tasks from the given one on can add.
func bruteForce(p *problem, room tree, task int) int64 {
	if task == len(p.tasks) {
		return 0
	}
	best := bruteForce(p, room, task+1)
	for _, o := range p.options[p.tasks[task].from:p.tasks[task].to] {
		if room.least(o.span) >= o.size {
			room.add(o.span, -o.size)
			best = max(best, o.worth+bruteForce(p, room, task+1))
			room.add(o.span, o.size)
		}
	}
	return best
}

func TestEachMethodFindsTheBestOfASmallProblem(t *testing.T) {
	for seed := range uint64(200) {
		p := Recognize(randomNetwork(rand.New(rand.NewPCG(seed, 0)))).p
		p.weigh(1, 1)
		want := bruteForce(p, newTree(p.roomAfterTasks(nil)), 0)
		for _, m := range []method{byBeam, byProgram, byAnnealing} {
			ctx, fail := context.WithCancelCause(t.Context())
			e, s := (&engine{ctx: ctx, fail: fail, solver: mincost.Solve, effort: 100}).aside(1), &state{p: p}
			s.set(p.emptyPlan())
			result := e.sweep(s, &sweep{method: m, work: 200_000 >> (3 * flag(m == byAnnealing)), salt: seed})
			if fail(nil); slices.Min(p.roomAfter(s.x)) < 0 {
				t.Fatalf("seed %d: method %d overbooks", seed, m)
			}
			if got := p.worth(s.x); m == byAnnealing && got < want-want/8 || m != byAnnealing && (got != want || !result.best) {
				t.Fatalf("seed %d: method %d finds %d of %d, and takes it for the best: %v", seed, m, got/p.step, want/p.step, result.best)
			}
		}
	}
}

func TestTradeComesNearTheSimplexBound(t *testing.T) {
	for seed := range uint64(50) {
		p := Recognize(randomNetwork(rand.New(rand.NewPCG(seed, 0)))).p
		p.weigh(1, 1)
		f, _ := newProgram(p).relax(-huge)
		exact, best := f.bound, bruteForce(p, newTree(p.roomAfterTasks(nil)), 0)
		start := relaxed{price: make([]int64, len(p.rows)), bound: huge, share: make([]int64, len(p.tasks))}
		near := (&engine{ctx: t.Context()}).trade(p, start, 0, 500).bound
		if min(exact, near) < best || abs(near-exact) > exact/100 {
			t.Errorf("seed %d: the best worth is %d, and the bounds are %d and %d", seed, best, exact, near)
		}
	}
}

func TestOtherNetworksAreNotRecognized(t *testing.T) {
	for name, spoil := range map[string]func(*flow.Network){
		"a limit of two":      func(n *flow.Network) { n.Limits[0].Max = 2 },
		"a weighted limit":    func(n *flow.Network) { n.Limits[0].Terms[0].Weight = 2 },
		"an option in two":    func(n *flow.Network) { n.Limits = append(n.Limits, n.Limits[0]) },
		"a row with a cost":   func(n *flow.Network) { n.Goals[0].Cost[0] = 1 },
		"a row with a floor":  func(n *flow.Network) { n.Arcs[0].Lower = 1 },
		"an option for two":   func(n *flow.Network) { n.Arcs[len(n.Arcs)-1].Upper = 2 },
		"a supply on a line":  func(n *flow.Network) { n.Supply[0], n.Supply[3] = 1, -1 },
		"a fan along a line":  func(n *flow.Network) { n.Fans = []flow.Fan{{From: 0, First: 2, Last: 3}} },
		"an arc that skips":   func(n *flow.Network) { n.Arcs[0].To++ },
		"more goals than fit": func(n *flow.Network) { n.Goals = slices.Repeat(n.Goals, maxGoals+1) },
	} {
		net, time := randomNetwork(rand.New(rand.NewPCG(1, 0)))
		if spoil(net); Recognize(net, time) != nil {
			t.Errorf("a network with %s is recognized", name)
		}
	}
}

func TestSolvingByUnitsCostsTheSame(t *testing.T) {
	const rows = 8
	solved := 0
	for seed := range uint64(200) {
		rng, net := rand.New(rand.NewPCG(seed, 0)), &flow.Network{Supply: make([]int64, rows+1)}
		for i := range flow.Node(rows) {
			net.AddArc(i, i+1, 0, 3+rng.Int64N(6))
		}
		cost := make([]int64, rows)
		for range 10 {
			from, size := rng.IntN(rows), 1+rng.Int64N(4)
			net.AddArc(flow.Node(from+1+rng.IntN(rows-from)), flow.Node(from), size*flag(rng.IntN(5) == 0), size)
			cost = append(cost, -rng.Int64N(20))
		}
		net.Goals = []flow.Goal{{Cost: cost}}
		e := &engine{ctx: t.Context(), solver: mincost.Solve}
		total := func(s *flow.Solution) (sum int64) {
			if s == nil {
				return huge
			}
			for i, x := range s.Flow {
				sum += x * cost[i]
			}
			return sum
		}
		got, want := total(e.solveByUnits(net)), total(e.solve(net))
		if solved += int(flag(want != huge)); got != want {
			t.Errorf("seed %d: the cost is %d, not %d", seed, got, want)
		}
	}
	if solved < 50 || solved == 200 {
		t.Errorf("%d of 200 networks have a flow", solved)
	}
}

package mend

import (
	"context"
	"math/bits"
	"slices"
)

const (
	// fine is a cost of 1 in the brancher's fixed-point numbers.
	fine = 1 << 12
	// steepest is the highest cost of a unit at which their sums are safe.
	steepest = 1 << 24
)

// brancher finds the least cost in the first goal by branch and bound, in a network of small
// blocks. It puts prices on the shared rows, at which each block picks its cheapest pattern. That
// bound is much tighter than the flow's, since it keeps all of a block's own rules.
type brancher struct {
	blocks []block
	shared []sharedRow
	// terms and priced are by block and column. priced is the cost at the last prices.
	terms  [][]term
	priced [][64]int64
	// base is the cost with every column at its lower bound.
	base int64

	// cost is the one to beat. best has the patterns that reach it, once it has been beaten.
	cost int64
	best []uint64
	// left is the work that may still be done.
	left int64

	measurer
	picks  []uint64
	values []int64
}

type sharedRow struct{ base, lower, upper int64 }

// term is what raising a column does. The entries are those in shared rows, by their index among them.
type term struct {
	cost    int64
	entries []entry
	// picked is how often the column was raised of late.
	picked int
}

// newBrancher returns nil unless the network suits it. The state is left as it is. Unless it is
// costed, the brancher takes all flows to cost nothing.
func newBrancher(s *state, costed bool, tries int64) *brancher {
	unitCost := func(r int32) int64 {
		if !costed || s.rows[r].goals&1 == 0 {
			return 0
		}
		return s.net.Goals[0].Cost[s.edges[s.rows[r].edge].first]
	}
	if len(s.net.Lumps) > 0 {
		return nil
	}
	blocks := s.findBlocks()
	convex := func(r row) bool { return r.goals&1 != 0 && s.edges[r.edge].count > 1 }
	if blocks == nil || costed && slices.ContainsFunc(s.rows, convex) {
		return nil
	}
	defer s.load(s.flow())
	if s.load(nil); !s.listPatterns(blocks, tries) {
		return nil
	}
	b := &brancher{blocks: blocks, picks: make([]uint64, len(blocks)), priced: make([][64]int64, len(blocks))}
	index := map[int32]int32{}
	for i, r := range s.rows {
		if abs(r.value) > 1<<12 && (unitCost(int32(i)) != 0 || s.isShared(int32(i))) || abs(unitCost(int32(i))) > steepest {
			return nil
		}
		if b.base += unitCost(int32(i)) * r.value; s.isShared(int32(i)) {
			index[int32(i)] = int32(len(b.shared))
			b.shared = append(b.shared, sharedRow{r.value, max(r.lower, r.value-small), min(r.upper, r.value+small)})
		}
	}
	for _, block := range blocks {
		terms := make([]term, len(block.columns))
		for i, c := range block.columns {
			for _, e := range s.entriesOf(c) {
				if terms[i].cost += unitCost(e.row) * e.rate; s.isShared(e.row) {
					terms[i].entries = append(terms[i].entries, entry{index[e.row], e.rate})
				}
			}
		}
		b.terms = append(b.terms, terms)
	}
	b.values = make([]int64, len(b.shared))
	return b
}

// beat moves the state to the cheapest flow below a cost that it finds, and reports whether none is
// cheaper. What it finds depends on that cost alone.
func (b *brancher) beat(ctx context.Context, s *state, cost, work int64) (proved bool) {
	b.cost, b.best, b.left = cost, nil, work
	var open []diagram
	for _, block := range b.blocks {
		if open = append(open, block.patterns); block.patterns == nil {
			return true
		}
	}
	b.explore(ctx, open, make([]int64, len(b.shared)), 16)
	for i, pattern := range b.best {
		for bit, c := range b.blocks[i].columns {
			s.apply(move{c, s.columns[c].lower + int64(pattern>>bit&1) - s.columns[c].value})
		}
	}
	s.keep()
	return b.left > 0 && ctx.Err() == nil
}

// explore looks among the open patterns of each block.
func (b *brancher) explore(ctx context.Context, open []diagram, prices []int64, patience int) {
	open, prices = slices.Clone(open), slices.Clone(prices)
	if b.left <= 0 || ctx.Err() != nil || !b.tighten(open, prices, patience) {
		return
	}
	block, bit, raise := b.chooseColumn(open)
	if block == none {
		b.bound(open, prices)
		return
	}
	all := open[block]
	for _, set := range [...]bool{raise, !raise} {
		open[block] = b.having(all, bit, set)
		b.explore(ctx, open, prices, 4)
	}
}

// tighten raises the bound by subgradient steps, which halve after so many without a gain. It drops
// the patterns that cannot be part of a cheaper flow, and reports whether there may be such a flow at all.
func (b *brancher) tighten(open []diagram, prices []int64, patience int) bool {
	const halvings = 6
	for _, terms := range b.terms {
		for i := range terms {
			terms[i].picked = 0
		}
	}
	highest, best := int64(-boundless), slices.Clone(prices)
	for idle, steps, dropped := 0, 0, -patience; idle < halvings*patience && steps < 32*patience && b.left > 0; steps++ {
		bound := b.bound(open, prices)
		room := (b.cost-1)*fine - bound
		if room < 0 {
			return false
		}
		if bound > highest {
			highest = bound
			copy(best, prices)
			if steps >= dropped+patience {
				b.dropDearer(open, room)
				dropped = steps
			}
		} else {
			idle++
		}
		b.reprice(prices, 2*(room+fine)>>(idle/patience))
	}
	copy(prices, best)
	return true
}

// bound lets each block pick at the prices, and notes the picks if they are a cheaper flow.
func (b *brancher) bound(open []diagram, prices []int64) int64 {
	bound, cost, fits := b.base*fine, b.base, true
	for r, row := range b.shared {
		b.values[r] = row.base
		bound += prices[r]*row.base - max(prices[r]*row.lower, prices[r]*row.upper)
	}
	for i, terms := range b.terms {
		bound += b.pick(i, open[i], prices)
		for rest := b.picks[i]; rest != 0; rest &= rest - 1 {
			t := &terms[bits.TrailingZeros64(rest)]
			cost, t.picked = cost+t.cost, t.picked+pickWeight
			for _, e := range t.entries {
				b.values[e.row] += e.rate
			}
		}
	}
	for r, row := range b.shared {
		fits = fits && row.lower <= b.values[r] && b.values[r] <= row.upper
	}
	if fits && cost < b.cost {
		b.cost, b.best = cost, slices.Clone(b.picks)
	}
	return bound
}

// A column's count of picks fades by a sixteenth at each step, so one that is always picked nears always.
const (
	pickWeight = 64
	always     = 16 * pickWeight
)

// pick lets a block pick its cheapest pattern, and returns what that costs at the prices.
func (b *brancher) pick(block int, patterns diagram, prices []int64) (cost int64) {
	terms, priced := b.terms[block], &b.priced[block]
	for i := range terms {
		t := &terms[i]
		priced[i], t.picked = t.cost*fine, t.picked-t.picked/16
		for _, e := range t.entries {
			priced[i] += prices[e.row] * e.rate
		}
	}
	b.left -= int64(len(patterns) + 4*len(terms))
	b.picks[block], cost = b.cheapest(patterns, priced)
	return cost
}

// dropDearer drops patterns that cost more than room above their block's pick.
func (b *brancher) dropDearer(open []diagram, room int64) {
	for i := range open {
		b.left -= 4 * int64(len(open[i]))
		open[i] = b.near(open[i], &b.priced[i], room)
	}
}

// reprice takes the step that would raise the bound by so much, if it were linear.
func (b *brancher) reprice(prices []int64, rise int64) {
	const dearest = 1 << 40
	norm := int64(0)
	for r, row := range b.shared {
		wanted := min(max(b.values[r], row.lower), row.upper)
		if prices[r] > 0 {
			wanted = row.upper
		} else if prices[r] < 0 {
			wanted = row.lower
		}
		b.values[r] -= wanted
		norm += b.values[r] * b.values[r]
	}
	for r, row := range b.shared {
		price := prices[r] + min(rise, dearest)*b.values[r]/max(1, norm)
		if row.lower < row.upper && sign(price)*sign(prices[r]) < 0 {
			price = 0
		}
		prices[r] = min(max(price, -dearest), dearest)
	}
}

// chooseColumn returns the open column on which the blocks have wavered most, and the way they lean.
func (b *brancher) chooseColumn(open []diagram) (block, bit int, raise bool) {
	block, most := none, -1
	for i, patterns := range open {
		for rest := patterns.undecided(); rest != 0; rest &= rest - 1 {
			j := bits.TrailingZeros64(rest)
			if picked := b.terms[i][j].picked; min(picked, max(0, always-picked)) > most {
				block, bit, raise, most = i, j, 3*picked > always, min(picked, max(0, always-picked))
			}
		}
	}
	return block, bit, raise
}

package mend

// diagram is a set of patterns, as a zero-suppressed decision diagram. A pattern has a bit for each
// column of a block, and is a path from the last node to the end. Patterns that can go on in the same
// ways share their nodes, so a million of them take a few thousand.
type diagram []node

// node decides a bit. Its children come before it, and the bits that a path skips are 0.
type node struct {
	bit, without, with int32
}

// The first two nodes of a diagram end the paths that are no pattern, and those that are one.
const (
	deadEnd = iota
	end
)

func newDiagram(capacity int) diagram { return make(diagram, end+1, end+1+capacity) }

func (d diagram) root() int32 { return int32(len(d) - 1) }

// measurer prices the patterns of diagrams.
type measurer struct {
	// below and above are by node: the cost of the cheapest path to the end, and from the root.
	below, above []int64
	renamed      []int32
}

// cheapest returns the pattern whose bits cost the least, and that cost.
func (m *measurer) cheapest(d diagram, cost *[64]int64) (pattern uint64, least int64) {
	if len(m.below) < len(d) {
		m.below, m.above, m.renamed = make([]int64, len(d)), make([]int64, len(d)), make([]int32, len(d))
	}
	below := m.below
	below[deadEnd], below[end] = boundless, 0
	for i := end + 1; i < len(d); i++ {
		n := d[i]
		below[i] = min(below[n.without], below[n.with]+cost[n.bit&63])
	}
	for i := d.root(); i != end; {
		if n := d[i]; below[n.without] == below[i] {
			i = n.without
		} else {
			pattern, i = pattern|1<<n.bit, n.with
		}
	}
	return pattern, below[d.root()]
}

// near keeps the steps of the patterns that cost at most slack more than the cheapest.
func (m *measurer) near(d diagram, cost *[64]int64, slack int64) diagram {
	_, least := m.cheapest(d, cost)
	above, below, most := m.above[:len(d)], m.below, least+slack
	for i := range above {
		above[i] = boundless
	}
	above[d.root()] = 0
	count := 0
	for i := d.root(); i > end; i-- {
		if n := d[i]; above[i] <= most-below[i] {
			above[n.without] = min(above[n.without], above[i])
			above[n.with] = min(above[n.with], above[i]+cost[n.bit])
			count++
		}
	}
	kept, renamed := newDiagram(count), m.renamed
	renamed[deadEnd], renamed[end] = deadEnd, end
	for i := int32(end + 1); i <= d.root(); i++ {
		n := d[i]
		if renamed[i] = deadEnd; above[i] <= most-below[n.without] {
			renamed[i] = renamed[n.without]
		}
		if above[i] <= most-below[n.with]-cost[n.bit] {
			kept = append(kept, node{n.bit, renamed[i], renamed[n.with]})
			renamed[i] = kept.root()
		}
	}
	return kept
}

// having keeps the patterns in which a bit is set, or clear. There must be some.
func (m *measurer) having(d diagram, bit int, set bool) diagram {
	var cost [64]int64
	if cost[bit] = 1; set {
		cost[bit] = -1
	}
	return m.near(d, &cost, 0)
}

// undecided has the bits that are set in some patterns, but not in all.
func (d diagram) undecided() uint64 {
	some, always := uint64(0), make([]uint64, len(d))
	always[deadEnd] = ^uint64(0)
	for i := end + 1; i < len(d); i++ {
		n := d[i]
		some, always[i] = some|1<<n.bit, always[n.without]&(always[n.with]|1<<n.bit)
	}
	return some &^ always[d.root()]
}

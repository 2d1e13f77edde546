package mend

import (
	"slices"

	"github.com/allot-sched/allot/solver/flow"
)

// block is a set of columns that share no row with any other, except for shared rows.
type block struct {
	columns []int32
	// patterns holds every setting that the block's own rows allow, with a bit for each column above
	// its lower bound. It is nil if there is none.
	patterns diagram
}

// isShared says whether a row is one of those that tie the blocks together: the edges that lead
// back to a root. In a network that fans out from a hub and in again, these are the demands.
func (p *program) isShared(r int32) bool {
	e := p.rows[r].edge
	return e != none && p.edges[e].inward
}

// findBlocks returns nil unless every column has at most two values, and every block at most 64 columns.
func (p *program) findBlocks() []block {
	sets := newSets(len(p.columns))
	for r := range int32(len(p.rows)) {
		if movers := p.moversOf(r); !p.isShared(r) {
			for _, m := range movers {
				sets.join(flow.Node(max(m, ^m)), flow.Node(max(movers[0], ^movers[0])))
			}
		}
	}
	var blocks []block
	index := map[flow.Node]int{}
	for c, column := range p.columns {
		root := sets.find(flow.Node(c))
		if _, known := index[root]; !known {
			index[root], blocks = len(blocks), append(blocks, block{})
		}
		b := &blocks[index[root]]
		closesGate := func(e entry) bool { return p.rows[e.row].gate != none && e.rate < 0 }
		if b.columns = append(b.columns, int32(c)); len(b.columns) > 64 || column.upper-column.lower > 1 ||
			slices.ContainsFunc(p.entriesOf(int32(c)), closesGate) {
			return nil
		}
	}
	return blocks
}

package mend

import (
	"encoding/binary"
	"slices"
)

// lister finds the patterns of blocks, from a state in which every column is at its lower bound.
type lister struct {
	*state
	// fall and rise are by row: how far the columns that are still open could move it, at most.
	fall, rise []int64
	// left is how many more settings may be tried.
	left int64

	block *block
	// live is by column of the block: the rows that depend both on earlier columns and on it or later ones.
	live [][]int32
	// futures has the node for each state of the live rows that has been met, and known each node's index.
	futures map[string]int32
	known   map[node]int32
	key     []byte
}

// listPatterns reports whether it got through all blocks within so many tries.
func (s *state) listPatterns(blocks []block, tries int64) bool {
	l := &lister{state: s, fall: make([]int64, len(s.rows)), rise: make([]int64, len(s.rows)), left: tries}
	for c := range int32(len(s.columns)) {
		l.open(c, 1)
	}
	for i := range blocks {
		l.block, l.futures, l.known = &blocks[i], map[string]int32{}, map[node]int32{}
		l.block.patterns = newDiagram(0)
		if l.findLive(); l.list(0) == deadEnd {
			l.block.patterns = nil
		}
	}
	return l.left >= 0
}

// eachEntry visits a column's entries, and those of the gates that it may open.
func (l *lister) eachEntry(c int32, visit func(entry)) {
	for _, e := range l.entriesOf(c) {
		if visit(e); l.rows[e.row].gate != none {
			for _, behind := range l.gates[l.rows[e.row].gate].entries {
				visit(behind)
			}
		}
	}
}

func (l *lister) findLive() {
	columns, last := l.block.columns, map[int32]int{}
	for i, c := range columns {
		l.eachEntry(c, func(e entry) { last[e.row] = i })
	}
	l.live = make([][]int32, len(columns))
	for i, c := range columns[:len(columns)-1] {
		rows := slices.Clone(l.live[i])
		l.eachEntry(c, func(e entry) { rows = append(rows, e.row) })
		slices.Sort(rows)
		l.live[i+1] = slices.DeleteFunc(slices.Compact(rows), func(r int32) bool { return last[r] <= i || l.isShared(r) })
	}
}

// open counts a column in with those that are still open, or with -1 out.
func (l *lister) open(c int32, times int64) {
	times *= l.columns[c].upper - l.columns[c].lower
	l.eachEntry(c, func(e entry) {
		l.fall[e.row] += times * max(0, -e.rate)
		l.rise[e.row] += times * max(0, e.rate)
	})
}

// list returns the node for the ways to set the block's columns from the next one on.
func (l *lister) list(next int) int32 {
	if next == len(l.block.columns) {
		return end
	}
	if l.left--; l.left < 0 {
		return deadEnd
	}
	if at, met := l.futures[string(l.describe(next))]; met {
		return at
	}
	key, c, n := string(l.key), l.block.columns[next], node{bit: int32(next)}
	l.open(c, -1)
	if l.hopeful(l.entriesOf(c)) {
		n.without = l.list(next + 1)
	}
	if l.columns[c].lower < l.columns[c].upper {
		if l.apply(move{c, 1}); l.hopeful(l.entriesOf(c)) {
			n.with = l.list(next + 1)
		}
		l.apply(move{c, -1})
	}
	l.open(c, 1)
	l.futures[key] = l.add(n)
	return l.futures[key]
}

// describe says all that matters to the columns from the next one on.
func (l *lister) describe(next int) []byte {
	l.key = append(l.key[:0], byte(next))
	for _, i := range l.live[next] {
		switch r := &l.rows[i]; {
		case r.gate != none:
			l.key = binary.AppendVarint(l.key, min(r.value, 1))
		case r.lower <= r.value-l.fall[i] && r.value+l.rise[i] <= r.upper:
			l.key = append(l.key, 0)
		default:
			l.key = binary.AppendVarint(append(l.key, 1), r.value)
		}
	}
	return l.key
}

func (l *lister) add(n node) int32 {
	if n.with == deadEnd {
		return n.without
	}
	if _, known := l.known[n]; !known {
		l.block.patterns = append(l.block.patterns, n)
		l.known[n] = l.block.patterns.root()
	}
	return l.known[n]
}

// hopeful says whether the block's own rows can still end within their bounds.
func (l *lister) hopeful(entries []entry) bool {
	for _, e := range entries {
		r := &l.rows[e.row]
		if l.isShared(e.row) {
			continue
		}
		if r.value-l.fall[e.row] > r.upper || r.value+l.rise[e.row] < r.lower || r.gate != none && !l.hopeful(l.gates[r.gate].entries) {
			return false
		}
	}
	return true
}

package pack

import (
	"cmp"
	"math/bits"
	"slices"
)

// terrain is what the walkers of one problem share. Its worths are scaled down until fines can be
// added to them safely.
type terrain struct {
	p *problem
	// spots is by option, and each by order: what an item is worth.
	spots []spot
	each  []int64
	// starting and ending are by task and row: its option on that line whose first or last row is nearest, or none.
	starting, ending [][]int32
	// movable lists the tasks that leave a choice, and open the whole orders that do.
	movable, open []int32
	// worths has those of the demands that have one, in order.
	worths []int64
	// area is the most room that all demands can take, row by row. A fine is at most highestFine.
	area, highestFine int64
	// shift is the power of two by which the worths are scaled down.
	shift int
}

// spot is an option as a walker sees it.
type spot struct {
	span
	shelves     span
	size, worth int64
}

// A walker's move takes time by the rows and options, and its sums grow with the area.
const (
	mostWalked = 1 << 15
	mostArea   = 1 << 40
)

// newTerrain returns nil unless the problem suits a walker.
func newTerrain(p *problem) *terrain {
	t := &terrain{p: p, area: p.area()}
	if len(p.orders) > mostStocked || len(p.rows)+len(p.options) > mostWalked || t.area > mostArea {
		return nil
	}
	shift := max(0, bits.Len64(uint64(t.area))+worthBits-60)
	t.shift, t.highestFine = shift, 1<<(worthBits-shift)
	for _, o := range p.options {
		first, _ := slices.BinarySearchFunc(p.shelves, o.from+1, func(s shelf, r int32) int { return cmp.Compare(s.to, r) })
		after, _ := slices.BinarySearchFunc(p.shelves, o.to, func(s shelf, r int32) int { return cmp.Compare(s.from, r) })
		t.spots = append(t.spots, spot{o.span, span{int32(first), int32(after)}, o.size, o.worth >> shift})
	}
	t.starting, t.ending = make([][]int32, len(p.tasks)), make([][]int32, len(p.tasks))
	for i, k := range p.tasks {
		if k.from < k.to && !k.fixed() {
			t.movable, t.worths = append(t.movable, int32(i)), append(t.worths, t.spots[k.from].worth)
			t.starting[i] = p.nearest(&k, func(o *option) int32 { return o.from })
			t.ending[i] = p.nearest(&k, func(o *option) int32 { return o.to - 1 })
		}
	}
	for i, o := range p.orders {
		if t.each, t.worths = append(t.each, o.worth>>shift/o.quantity), append(t.worths, o.worth>>shift); o.open() {
			t.open = append(t.open, int32(i))
		}
	}
	if t.worths = slices.DeleteFunc(t.worths, func(w int64) bool { return w <= 0 }); len(t.worths) == 0 {
		t.worths = []int64{t.highestFine / 64}
	}
	if slices.Sort(t.worths); len(t.movable)+len(t.open) == 0 {
		return nil
	}
	return t
}

func (p *problem) area() (area int64) {
	for _, k := range p.tasks {
		var most int64
		for _, o := range p.options[k.from:k.to] {
			most = max(most, times(o.size, int64(o.to-o.from)))
		}
		area = min(huge, area+most)
	}
	for _, o := range p.orders {
		area = min(huge, area+min(huge, o.quantity))
	}
	return area
}

// nearest is by row: the task's option on that line that has the nearest mark, or none.
func (p *problem) nearest(k *task, mark func(*option) int32) []int32 {
	nearest := slices.Repeat([]int32{none}, len(p.rows))
	for i := k.from; i < k.to; i++ {
		nearest[mark(&p.options[i])] = i
	}
	distance := func(r, option int32) int64 { return abs(int64(mark(&p.options[option]) - r)) }
	spread := func(from, to int32) {
		if i := nearest[from]; i != none && (nearest[to] == none || distance(to, i) < distance(to, nearest[to])) {
			nearest[to] = i
		}
	}
	for _, line := range p.lines {
		for r := line.from + 1; r < line.to; r++ {
			spread(r-1, r)
		}
		for r := line.to - 1; r > line.from; r-- {
			spread(r, r-1)
		}
	}
	return nearest
}

// density is about what a unit of room in a row is worth.
func (t *terrain) density() (sum int64) {
	for _, worth := range t.worths {
		sum += worth
	}
	return max(leastFine, sum/t.area)
}

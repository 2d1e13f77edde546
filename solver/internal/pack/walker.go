package pack

import (
	"math/bits"
	"slices"
)

// walker is a random walk over the decisions of a problem, with the best items for each. It may
// overfill rows and leave whole or required orders short, for a fine. So it passes between tight
// plans that no small change connects. The fines rise on what stays broken, and fall while nothing is.
type walker struct {
	*terrain
	seed uint64

	// pick is by task. wanted is by order, and false only for a whole order that is turned away or a barred one.
	pick   []int32
	wanted []bool
	// room and fine are by row, and holds by shelf: how many items fit. An order's fine is what the
	// stock takes its items to be worth, beyond what they are.
	room, fine, holds []int64
	stock             *stock
	// worth is that of the picks and the wanted orders. lost is that of the items that are short.
	worth, fines, lost int64

	// aim, unless it is 0, is the worth to reach. The walker gets the prize for that, and nothing for more.
	aim, prize int64

	// price and short are the stock's after the last move that was kept. rent is the price by row.
	price, short, rent []int64
	// journal and toggled hold what the present move has replaced, and the orders that it is to toggle.
	journal []change
	toggled []int32
	// before and crowd are scratch.
	before []int64
	crowd  []int32

	// best is nil, or the decisions of the best plan so far that broke nothing.
	best      *plan
	bestWorth int64
	work      int
}

// A fine changes by one part in finePace, and so is at least that.
const (
	finePace  = 32
	leastFine = finePace
)

// newWalker starts from what is required, anywhere.
func (t *terrain) newWalker(seed uint64) *walker {
	p, density := t.p, t.density()
	w := &walker{
		terrain: t, seed: seed, pick: p.emptyPlan().pick, wanted: make([]bool, len(p.orders)), stock: newStock(p),
		room: p.roomAfterTasks(nil), fine: slices.Repeat([]int64{2 * density}, len(p.rows)), holds: make([]int64, len(p.shelves)),
		short: make([]int64, len(p.orders)), rent: make([]int64, len(p.rows)), before: make([]int64, len(p.rows)+1), bestWorth: -huge,
	}
	w.price = make([]int64, len(w.stock.price))
	for i, k := range p.tasks {
		if k.required {
			w.set(int32(i), k.from+w.below(int(k.to-k.from)))
		}
	}
	w.reshelve(span{0, int32(len(p.shelves))})
	for i, o := range p.orders {
		if w.stock.each[i] = t.each[i] + density*flag(o.whole || o.required); !o.open() && !o.barred {
			w.toggle(int32(i))
		}
	}
	w.restock()
	return w
}

// random is wyrand, whose sequence no release of Go can change.
func (w *walker) random() uint64 {
	w.seed += 0xa0761d6478bd642f
	hi, lo := bits.Mul64(w.seed, w.seed^0xe7037ed1a0b428db)
	return hi ^ lo
}

func (w *walker) below(n int) int32 {
	hi, _ := bits.Mul64(w.random(), uint64(n))
	return int32(hi)
}

// noise is about the heat times -log2 of a uniform number.
func (w *walker) noise(heat int64) int64 {
	r := w.random()
	return heat * int64(bits.LeadingZeros64(r|1<<32)<<4+int(r&15)) >> 4
}

// height is what the walk climbs.
func (w *walker) height() int64 { return w.merit(w.worth-w.lost) - w.fines }

// merit is what the walker makes of a worth.
func (w *walker) merit(worth int64) int64 {
	if w.aim > 0 && worth >= w.aim {
		return w.aim + w.prize
	}
	return worth
}

func (w *walker) spent() int { return w.work + w.stock.work }

func (w *walker) set(task, option int32) {
	w.load(w.pick[task], -1)
	w.load(option, 1)
	w.pick[task] = option
}

func (w *walker) load(option int32, sign int64) {
	if option == none {
		return
	}
	s := &w.spots[option]
	room, fine, size, fines := w.room[s.from:s.to], w.fine[s.from:s.to], sign*s.size, w.fines
	for r, left := range room {
		room[r] = left - size
		fines += fine[r] * (min(left, 0) - min(left-size, 0))
	}
	w.fines, w.worth = fines, w.worth+sign*s.worth
	w.work += 4 + len(room)
}

func (w *walker) toggle(order int32) {
	quantity := w.p.orders[order].quantity
	if w.wanted[order] = !w.wanted[order]; w.wanted[order] {
		w.stock.short[order], w.worth = quantity, w.worth+w.each[order]*quantity
	} else {
		w.stock.withdraw(order)
		w.worth -= w.each[order] * quantity
	}
}

// reshelve tells the stock what some shelves now hold. It returns the most that the items can gain by that.
func (w *walker) reshelve(shelves span) (gain int64) {
	for i := shelves.from; i < shelves.to; i++ {
		s, bin := &w.p.shelves[i], w.stock.bin[i]
		more := min(w.area, times(max(0, slices.Min(w.room[s.from:s.to])), s.slots)) - w.holds[i]
		w.holds[i] += more
		w.stock.spare[bin] += more
		gain += more * w.price[bin]
	}
	w.work += 2 * int(shelves.to-shelves.from)
	return gain
}

// reshelveJournal reshelves where the present move has changed the room.
func (w *walker) reshelveJournal() (gain int64) {
	for _, c := range w.journal {
		for _, option := range [...]int32{c.option, w.pick[c.task]} {
			if option != none {
				gain += w.reshelve(w.spots[option].shelves)
			}
		}
	}
	return gain
}

// toggleGain is the most that toggling an order can gain.
func (w *walker) toggleGain(order int32) int64 {
	cheapest := w.stock.each[order]
	for _, bin := range w.stock.reach[order] {
		cheapest = min(cheapest, w.price[bin])
	}
	return (w.each[order] - cheapest) * w.p.orders[order].quantity * (1 - 2*flag(w.wanted[order]))
}

// step makes a move, and takes it back if it loses more than the heat happens to allow.
func (w *walker) step(heat int64) {
	w.journal, w.toggled, w.work = w.journal[:0], w.toggled[:0], w.work+24
	floor := w.height() - w.noise(heat)
	hopeful := w.propose(heat) && (len(w.toggled) > 0 || w.merit(w.worth)-w.fines >= floor)
	stocked := hopeful && len(w.wanted) > 0
	if stocked && w.itemsReach(floor) || hopeful && !stocked {
		w.keep()
		return
	}
	for i, c := range slices.Backward(w.journal) {
		w.journal[i].option = w.pick[c.task]
		w.set(c.task, c.option)
	}
	if stocked {
		w.reshelveJournal()
	}
}

// itemsReach finishes a move with the toggles and the items, if that leaves the height at the floor
// or above. Most moves fail by the prices, which spares the flow.
func (w *walker) itemsReach(floor int64) bool {
	gain := w.reshelveJournal()
	for _, order := range w.toggled {
		gain += w.toggleGain(order)
	}
	if w.merit(w.worth-w.lost+gain)-w.fines < floor {
		return false
	}
	for _, order := range w.toggled {
		w.toggle(order)
	}
	if lost := w.stock.mend(); w.merit(w.worth-lost)-w.fines >= floor {
		w.lost = lost
		return true
	}
	for _, order := range w.toggled {
		w.toggle(order)
	}
	return false
}

// keep takes note of the present state, for which the stock has just been mended.
func (w *walker) keep() {
	if copy(w.short, w.stock.short); !slices.Equal(w.price, w.stock.price) {
		copy(w.price, w.stock.price)
		for i, s := range w.p.shelves {
			rent := min(w.highestFine, scaled(w.price[w.stock.bin[i]], s.slots, int64(s.to-s.from)))
			for r := s.from; r < s.to; r++ {
				w.rent[r] = rent
			}
		}
		w.work += 4 * len(w.p.shelves)
	}
	if w.worth-w.lost > w.bestWorth && w.sound() {
		w.best, w.bestWorth = w.decisions(), w.worth-w.lost
	}
}

// decisions is the present plan, without its items.
func (w *walker) decisions() *plan {
	x := w.p.emptyPlan()
	copy(x.pick, w.pick)
	for i, wanted := range w.wanted {
		x.made[i] = w.p.orders[i].quantity * flag(wanted)
	}
	return x
}

// sound says that nothing is broken.
func (w *walker) sound() bool {
	if w.fines > 0 {
		return false
	}
	for i, short := range w.short {
		if o := &w.p.orders[i]; short > 0 && (o.whole || o.required) {
			return false
		}
	}
	return true
}

// adapt raises the fines of what is broken, or lowers all if nothing is.
func (w *walker) adapt() {
	sound := w.sound()
	next := func(fine int64, broken bool) int64 {
		return max(leastFine, min(fine+fine/finePace*(flag(broken)-flag(sound)), w.highestFine))
	}
	w.fines = 0
	for r, left := range w.room {
		w.fine[r] = next(w.fine[r], left < 0)
		w.fines -= w.fine[r] * min(left, 0)
	}
	for i := range w.p.orders {
		if o := &w.p.orders[i]; w.wanted[i] && (o.whole || o.required) {
			w.stock.each[i] = w.each[i] + next(w.stock.each[i]-w.each[i], w.short[i] > 0)
		}
	}
	w.work += 4 * len(w.room)
	w.restock()
}

// restock follows a change to what the items are worth.
func (w *walker) restock() {
	w.stock.rank()
	w.lost = w.stock.mend()
	w.keep()
}

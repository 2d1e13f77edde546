package pack

import (
	"cmp"
	"math/bits"
	"slices"
)

// mostStocked is how many orders a stock can hold: one for each bit of a word.
const mostStocked = 64

// stock keeps the best items for a few orders while the room and the orders change. It is a flow of
// its own, since it is mended millions of times. Shelves that the same orders reach are one bin.
type stock struct {
	// bin is by shelf. reach is by order, and lists bins.
	bin   []int32
	reach [][]int32

	// each is by order: what an item is worth. ranked has the highest first.
	each   []int64
	ranked []int32
	// short is by order: the items that are wanted and not made.
	short []int64
	// spare is by bin, and negative until the stock is mended. holders has a bit for each order with items there.
	spare   []int64
	holders []uint64
	// items is by bin and then by order.
	items []int64
	// price is by bin. No change of room gains more than it would at these prices.
	price []int64

	// The search for a chain notes by order where it would give way, and to whom.
	via, from [mostStocked]int32
	work      int
}

func newStock(p *problem) *stock {
	n := len(p.orders)
	k := &stock{reach: make([][]int32, n), each: make([]int64, n), short: make([]int64, n)}
	reachers := make([]uint64, len(p.shelves))
	for i, o := range p.orders {
		k.ranked = append(k.ranked, int32(i))
		for _, reach := range o.reach {
			for s := reach.from; s < reach.to; s++ {
				reachers[s] |= 1 << i
			}
		}
	}
	bins := map[uint64]int32{}
	for _, orders := range reachers {
		if _, known := bins[orders]; !known {
			for rest := orders; rest != 0; rest &= rest - 1 {
				o := bits.TrailingZeros64(rest)
				k.reach[o] = append(k.reach[o], int32(len(bins)))
			}
			bins[orders] = int32(len(bins))
		}
		k.bin = append(k.bin, bins[orders])
	}
	k.spare, k.price, k.holders = make([]int64, len(bins)), make([]int64, len(bins)), make([]uint64, len(bins))
	k.items = make([]int64, n*len(bins))
	return k
}

// rank must follow a change to what items are worth.
func (k *stock) rank() {
	slices.SortStableFunc(k.ranked, func(a, b int32) int { return cmp.Compare(k.each[b], k.each[a]) })
}

func (k *stock) held(bin, order int32) *int64 { return &k.items[int(bin)*len(k.each)+int(order)] }

// put makes more items of an order in a bin, or fewer.
func (k *stock) put(bin, order int32, items int64) {
	held := k.held(bin, order)
	*held, k.spare[bin], k.short[order] = *held+items, k.spare[bin]-items, k.short[order]-items
	k.holders[bin] = k.holders[bin]&^(1<<order) | uint64(flag(*held > 0))<<order
}

// withdraw takes back all of an order's items, and wants none.
func (k *stock) withdraw(order int32) {
	for _, bin := range k.reach[order] {
		k.put(bin, order, -*k.held(bin, order))
	}
	k.short[order] = 0
}

// mend makes the best items that fit, sets the prices, and returns the worth of what is short.
func (k *stock) mend() (lost int64) {
	for bin := range int32(len(k.spare)) {
		for k.price[bin] = 0; k.spare[bin] < 0; {
			order := int32(bits.TrailingZeros64(k.holders[bin]))
			k.put(bin, order, -min(-k.spare[bin], *k.held(bin, order)))
		}
	}
	k.work += len(k.spare) + len(k.ranked)
	var stuck uint64
	for _, order := range k.ranked {
		for k.short[order] > 0 && stuck>>order&1 == 0 {
			stuck |= k.serve(order, stuck)
		}
		lost += k.short[order] * k.each[order]
	}
	return lost
}

// serve makes more items of an order, by a chain of others that give way. It ends in spare room or
// at an order that is worth less. If there is none, serve returns the orders that it has met: their
// bins are full of items that are worth no less.
func (k *stock) serve(order int32, stuck uint64) uint64 {
	met := uint64(1) << order
	for open := met; open != 0; {
		o := int32(bits.TrailingZeros64(open))
		open &= open - 1
		k.work += 4 + len(k.reach[o])
		var found uint64
		for _, bin := range k.reach[o] {
			if k.spare[bin] > 0 {
				k.pass(order, o, bin, k.spare[bin])
				return 0
			}
			for others := k.holders[bin] &^ (met | found | stuck); others != 0; others &= others - 1 {
				other := bits.TrailingZeros64(others)
				k.via[other], k.from[other], found = bin, o, found|1<<other
			}
		}
		for others := found; others != 0; others &= others - 1 {
			if other := int32(bits.TrailingZeros64(others)); k.each[other] < k.each[order] {
				bin := k.via[other]
				items := k.passable(order, o, *k.held(bin, other))
				k.put(bin, other, -items)
				k.pass(order, o, bin, items)
				return 0
			}
		}
		met, open = met|found, open|found
	}
	for rest := met; rest != 0; rest &= rest - 1 {
		for _, bin := range k.reach[bits.TrailingZeros64(rest)] {
			k.price[bin] = max(k.price[bin], k.each[order])
		}
	}
	return met
}

// passable is how many items, up to most, the chain from first to last can pass on.
func (k *stock) passable(first, last int32, most int64) int64 {
	for o := last; o != first; o = k.from[o] {
		most = min(most, *k.held(k.via[o], o))
	}
	return min(most, k.short[first])
}

// pass moves items along the chain from first to last, which puts them in a bin.
func (k *stock) pass(first, last, bin int32, most int64) {
	items := k.passable(first, last, most)
	for o := last; ; o, bin = k.from[o], k.via[o] {
		k.work += 8
		if k.put(bin, o, items); o == first {
			return
		}
		k.put(k.via[o], o, -items)
	}
}

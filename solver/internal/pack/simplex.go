package pack

import (
	"math/bits"
	"slices"
)

// A tableau solves a small linear program with the dual simplex method, in fixed point. It
// maximizes, every constraint is an equation with a slack and the right side 1, and every variable
// lies between 0 and an upper bound of 0 or 1. So any basis is dual feasible once each variable
// outside it stands at the right bound, and bounds can change freely between solves.
//
// Rounding errors are tolerated rather than ruled out. Callers take nothing on trust: they use the
// duals and the rays only as prices, which give a true bound whatever they are.
type tableau struct {
	// cells[i][j] is how much the basic variable of row i falls when that of column j rises.
	cells [][]int64
	// basic and value are by row. free, level and profit are by column.
	basic, free          []int32
	value, level, profit []int64
	// length is by row: an estimate of its norm, as in the Devex rule.
	length []int64
	// total is the profit of the present values.
	total int64
	// upper is by variable: first the columns as they were given, then the slacks.
	upper []int64

	nonzero []int32
	// work counts the cells that have been touched.
	work int
}

const (
	fractionBits = 40
	one          = 1 << fractionBits
	// noise is rounded to 0, nothing below slight is pivoted on, and a bound may be missed by tolerance.
	noise     = one >> 33
	slight    = one >> 19
	tolerance = one >> 23
)

// product multiplies two fixed-point numbers.
func product(a, b int64) int64 {
	hi, lo := bits.Mul64(uint64(a), uint64(b))
	hi -= uint64(a>>63&b) + uint64(b>>63&a)
	return int64(hi<<(64-fractionBits) | lo>>fractionBits)
}

// newTableau starts from the basis of all slacks.
func newTableau(cells [][]int64, profit []int64) *tableau {
	rows, columns := len(cells), len(profit)
	t := &tableau{
		cells: cells, profit: profit, level: make([]int64, columns), work: rows * columns,
		value: slices.Repeat([]int64{one}, rows), upper: slices.Repeat([]int64{one}, columns+rows),
	}
	for v := range int32(columns + rows) {
		if int(v) < columns {
			t.free = append(t.free, v)
		} else {
			t.basic = append(t.basic, v)
		}
	}
	return t
}

// solve returns a ray if there seems to be no solution. It may stop short of the optimum, and does
// once that is sure to be below floor.
func (t *tableau) solve(floor int64) (ray []int64) {
	t.length = slices.Repeat([]int64{one}, len(t.basic))
	for j, v := range t.free {
		if t.profit[j] > noise || t.profit[j] >= -noise && t.level[j] > 0 {
			t.shift(j, t.upper[v]-t.level[j])
		} else {
			t.shift(j, -t.level[j])
		}
	}
	for range 20 * (len(t.basic) + 1) {
		r, excess := t.worstRow()
		if r == none || t.total < floor {
			break
		}
		j, reach := t.entering(r, excess)
		if j == none && abs(excess) > reach+slight {
			return t.ray(r, excess)
		}
		if j == none {
			break
		}
		length := scaled(t.length[r], one, abs(t.cells[r][j]))
		for i, row := range t.cells {
			if row[j] != 0 {
				t.length[i] = max(t.length[i], scaled(length, abs(row[j]), one))
			}
		}
		t.length[r] = max(one, length)
		t.exchange(r, j, excess)
	}
	return nil
}

// ray is by variable: the direction in which the costs can grow without end, if row r cannot be mended.
func (t *tableau) ray(r int, excess int64) []int64 {
	ray, sign := make([]int64, len(t.upper)), 1-2*flag(excess > 0)
	for j, v := range t.free {
		ray[v] = sign * t.cells[r][j]
	}
	ray[t.basic[r]] = sign * one
	return ray
}

// shift moves the variable of a column.
func (t *tableau) shift(j int, by int64) {
	if by == 0 {
		return
	}
	t.level[j], t.total = t.level[j]+by, t.total+product(t.profit[j], by)
	for i, row := range t.cells {
		t.value[i] -= product(row[j], by)
	}
}

// worstRow finds the basic variable that is furthest out of bounds for the length of its row, and by how much it is too large.
func (t *tableau) worstRow() (worst int, excess int64) {
	worst = none
	for i, value := range t.value {
		e := value - max(0, min(value, t.upper[t.basic[i]]))
		if abs(e) > tolerance && (worst == none || ratioLess(abs(excess), t.length[worst], abs(e), t.length[i])) {
			worst, excess = i, e
		}
	}
	return worst, excess
}

// entering is the ratio test of Harris: of the columns that mend row r at nearly the least cost, it
// takes the steepest. If there is none, reach is how far the slight ones could mend it.
func (t *tableau) entering(r int, excess int64) (best int, reach int64) {
	row, cost, slope := t.cells[r], int64(1), int64(0)
	t.nonzero = t.nonzero[:0]
	for j, c := range row {
		if c == 0 || t.upper[t.free[j]] == 0 || (c > 0) == (excess > 0) == (t.level[j] > 0) {
			continue
		}
		if abs(c) < slight {
			reach += abs(c)
			continue
		}
		t.nonzero = append(t.nonzero, int32(j))
		if ratioLess(abs(t.profit[j])+noise, abs(c), cost, slope) {
			cost, slope = abs(t.profit[j])+noise, abs(c)
		}
	}
	best = none
	for _, j := range t.nonzero {
		if !ratioLess(cost, slope, abs(t.profit[j]), abs(row[j])) && (best == none || abs(row[j]) > abs(row[best])) {
			best = int(j)
		}
	}
	return best, reach
}

// exchange moves the variable of column j until that of row r has fallen by excess, and swaps the two.
func (t *tableau) exchange(r, j int, excess int64) {
	row := t.cells[r]
	inverse := scaled(one, one, abs(row[j]))
	if row[j] < 0 {
		inverse = -inverse
	}
	bound := t.value[r] - excess
	t.shift(j, product(excess, inverse))
	t.value[r], t.level[j] = t.level[j], bound
	t.basic[r], t.free[j] = t.free[j], t.basic[r]

	row[j], t.nonzero = one, t.nonzero[:0]
	for k, c := range row {
		if abs(c) <= noise {
			row[k] = 0
		} else {
			row[k], t.nonzero = product(c, inverse), append(t.nonzero, int32(k))
		}
	}
	t.eliminate(t.profit, row, j)
	for i, other := range t.cells {
		if i != r {
			t.eliminate(other, row, j)
		}
	}
	t.work += 3*len(row) + 4*len(t.cells)
}

func (t *tableau) eliminate(row, pivotRow []int64, j int) {
	factor := row[j]
	if row[j] = 0; abs(factor) <= noise {
		return
	}
	for _, k := range t.nonzero {
		row[k] -= product(factor, pivotRow[k])
	}
	t.work += len(t.nonzero)
}

// solution returns the value of each variable, and what a rise in each would cost.
func (t *tableau) solution() (value, cost []int64) {
	value, cost = make([]int64, len(t.upper)), make([]int64, len(t.upper))
	for i, v := range t.basic {
		value[v] = t.value[i]
	}
	for j, v := range t.free {
		value[v], cost[v] = t.level[j], -t.profit[j]
	}
	return value, cost
}

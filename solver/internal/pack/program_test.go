package pack

import (
	"math/rand/v2"
	"testing"
)

// Rounding errors can make the simplex say anything. That may cost time, but must not cut off a plan.
func TestASpoiltInverseCutsOffNothing(t *testing.T) {
	fitting, refuted := 0, 0
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 0))
		p := Recognize(randomNetwork(rng)).p
		p.weigh(1, 1)
		for i := range p.tasks {
			p.tasks[i].required = rng.IntN(3) > 0
		}
		want, _ := newProgram(p).relax(-huge)
		g := newProgram(p)
		for _, row := range g.cells {
			for j := range row {
				row[j] *= flag(rng.IntN(3) > 0)
			}
		}
		got, _ := g.relax(-huge)
		if want == nil {
			refuted++
			continue
		}
		if fitting++; got == nil {
			t.Fatalf("seed %d: nothing is said to fit", seed)
		}
		if got.bound < want.bound-p.step {
			t.Errorf("seed %d: the bound is %d, below %d", seed, got.bound/p.step, want.bound/p.step)
		}
	}
	if fitting < 50 || refuted < 5 {
		t.Errorf("%d relaxations have a solution, and %d none", fitting, refuted)
	}
}

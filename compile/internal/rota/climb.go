package rota

import (
	"context"
	"slices"

	"github.com/allot-sched/allot/lang/model"
	"github.com/allot-sched/allot/solver"
	"github.com/allot-sched/allot/solver/flow"
)

// climb looks for a valid schedule at the highest level, under side constraints. The levels that it
// tries and how it tries them do not depend on the lock, so a second plan finds no level that the first missed.
type climb struct {
	*network
	top relaxation
	// known is the best valid schedule so far, and reached its level; or nil and none.
	known   []bool
	reached int64
	// highest is the highest level that is not ruled out.
	highest int64
	// ceilings has the weights that rule out a level, and every level above it.
	ceilings map[int64][]model.Amount
	// nearest is the last miss. hopeless says that the search has ruled out its level.
	nearest  []bool
	hopeless bool
}

func (n *network) newClimb(ctx context.Context) (*climb, error) {
	top, err := n.relax(ctx, 0)
	c := &climb{network: n, top: top, reached: none, highest: n.level, ceilings: map[int64][]model.Amount{}}
	if n.maximized != nil {
		c.ceilings[n.level+1] = n.weights(n.demanding(top.bottleneck, n.level+1))
	}
	return c, err
}

func (c *climb) findLevel(ctx context.Context) error {
	for c.highest >= 0 {
		c.setLevel(c.highest)
		if !c.ruleOut(c.disproveQuickly()) {
			break
		}
	}
	if c.highest < 0 {
		return nil
	}
	// At the highest level a lock that can be mended leaves nothing to climb to.
	lockLevel, tried := c.levelOf(c.staffing(c.lockedOptions())), c.highest+1
	if lockLevel >= c.highest {
		tried = c.highest
		if mended, err := c.mendLock(ctx, c.highest); err != nil || mended {
			return err
		}
	}
	if err := c.fromScratch(ctx); err != nil {
		return err
	}
	for level := min(max(lockLevel, c.reached), tried-1, c.highest); level >= max(0, c.reached); level-- {
		mended, err := c.mendLock(ctx, level)
		if err != nil {
			return err
		}
		if mended {
			break
		}
	}
	return c.askEngine(ctx)
}

// ruleOut notes weights against the network's level, if there are any.
func (c *climb) ruleOut(weights []model.Amount) bool {
	if weights != nil {
		c.ceilings[c.level], c.highest = weights, c.level-1
	}
	return weights != nil
}

// mendLock reports whether it found a schedule near the lock, at the level or above.
func (c *climb) mendLock(ctx context.Context, level int64) (bool, error) {
	if !c.Locked {
		return false, nil
	}
	c.setLevel(level)
	lock, completed := c.lockedOptions(), c.sketch(brief{keep: true})
	if !c.valid(lock) {
		if len(c.Lock) == 0 {
			return false, nil
		}
		return c.attempt(ctx, completed, c.Goals, c.Effort)
	}
	// A lock that merely leaves many new shifts open is valid, but a poor start.
	if !c.nearLock(completed) {
		found, err := c.attempt(ctx, completed, c.Goals, (c.Effort+15)/16)
		if err != nil || found && !c.nearLock(c.known) && c.cost(c.flowOf(c.known)) < c.cost(c.flowOf(lock)) {
			return found, err
		}
	}
	c.note(lock)
	return true, nil
}

// fromScratch bisects with little effort, and then climbs on with all of it.
func (c *climb) fromScratch(ctx context.Context) error {
	try := func(level int64, effort int) (bool, error) {
		c.setLevel(level)
		if found, err := c.attempt(ctx, c.sketch(brief{}), c.Goals[:c.lasting], (effort+3)/4); found || err != nil {
			return found, err
		}
		return c.attempt(ctx, c.sketch(brief{rigid: true}), c.Goals[:c.lasting], effort)
	}
	for level, limit := c.highest, c.highest; c.highest > 0 && level > c.reached; level = (c.reached + limit + 1) / 2 {
		found, err := try(level, (c.Effort+15)/16)
		if err != nil {
			return err
		}
		if !found {
			if limit = level - 1; limit <= 0 {
				break
			}
		}
	}
	// More guards can make a schedule easier where a shift may join two others into a run. The climb
	// then goes past one miss, and past all levels that the search can rule out, as in a small roster.
	joins := slices.ContainsFunc(c.guards, func(g guard) bool { return g.MaxRun.Set && g.MinRest > 0 })
	misses := 1
	if joins {
		misses = 2
	}
	for level := c.reached + 1; level <= c.highest && misses > 0; level = max(level, c.reached) + 1 {
		found, err := try(level, c.Effort)
		if err != nil {
			return err
		}
		if !found {
			if !joins || !c.hopeless {
				misses--
			}
			c.ruleOut(c.disprove(ctx, c.shortShifts(c.nearest)))
		}
	}
	return ctx.Err()
}

// attempt looks for any valid schedule at the network's level. The goals only steer it.
func (c *climb) attempt(ctx context.Context, start []bool, goals []flow.Goal, effort int) (bool, error) {
	net := c.Network
	net.Goals = goals
	result, err := solver.Search(ctx, &net, solver.SearchOptions{Start: c.flowOf(start), Effort: effort, AnyFlow: true})
	switch {
	case err != nil:
		return false, err
	case result.Flow != nil:
		c.note(c.workedIn(result.Flow))
	case result.Nearest != nil:
		c.nearest = c.workedIn(result.Nearest)
	default:
		c.nearest = start
	}
	c.hopeless = result.Flow == nil && result.Exhaustive
	return result.Flow != nil, nil
}

func (c *climb) note(worked []bool) { c.known, c.reached = worked, c.levelOf(c.staffing(worked)) }

// shortShifts lists the shifts that lack guards once the options that break rules are taken out.
func (n *network) shortShifts(worked []bool) (short []int) {
	kept, t := make([]bool, len(worked)), n.newTally()
	for o := range int32(len(worked)) {
		if kept[o] = worked[o] && t.fits(o) && n.allowed(o, kept); kept[o] {
			t.add(o, 1)
		}
	}
	for s, staff := range n.staffing(kept) {
		if s >= n.firstOpen && staff < n.Arcs[n.shiftArc(s)].Lower {
			short = append(short, s)
		}
	}
	return short
}

package pack

// propose changes some picks, and may list orders to toggle. It reports whether that is a move.
func (w *walker) propose(heat int64) bool {
	switch {
	case len(w.open) > 0 && (len(w.movable) == 0 || w.below(10) == 0):
		return w.changeOrders(heat)
	case w.below(4) == 0:
		return w.relocate(w.anyTask(), heat)
	}
	return w.displace(w.anyTask(), w.anyTask(), heat)
}

func (w *walker) anyTask() int32 { return w.movable[w.below(len(w.movable))] }

func (w *walker) change(task, option int32) {
	w.journal = append(w.journal, change{task, w.pick[task]})
	w.set(task, option)
}

// changeOrders toggles one or two whole orders, and half the time drops or moves a task as well.
func (w *walker) changeOrders(heat int64) bool {
	w.toggled = append(w.toggled, w.open[w.below(len(w.open))])
	if other := w.open[w.below(len(w.open))]; other != w.toggled[0] && w.below(2) == 0 {
		w.toggled = append(w.toggled, other)
	}
	if len(w.movable) == 0 || w.below(2) == 0 {
		return true
	}
	task := w.anyTask()
	if w.pick[task] == none || w.p.tasks[task].required || w.below(2) == 0 {
		return w.relocate(task, heat)
	}
	w.change(task, none)
	return true
}

// relocate gives a task another option, or none.
func (w *walker) relocate(task int32, heat int64) bool {
	old := w.pick[task]
	w.change(task, none)
	return w.place(task, old, old != none, 0, heat)
}

// displace puts one task where the other starts or ends, and places that anew, mostly with a third that is in the way.
func (w *walker) displace(task, other int32, heat int64) bool {
	if w.pick[other] == none {
		task, other = other, task
	}
	if task == other || w.pick[other] == none {
		return false
	}
	old := w.spots[w.pick[other]].span
	option := w.starting[task][old.from]
	if w.below(2) == 0 {
		option = w.ending[task][old.to-1]
	}
	if option == none || option == w.pick[task] || !w.spots[option].meets(old) {
		return false
	}
	w.change(other, none)
	w.change(task, option)
	third := int32(none)
	if w.below(10) < 7 {
		third = w.beside(task)
	}
	if third == none {
		return w.place(other, none, true, 0, heat)
	}
	pending := w.spots[w.pick[third]].worth
	w.change(third, none)
	return w.place(other, none, true, pending, heat) && w.place(third, none, true, 0, heat)
}

func (s span) meets(t span) bool { return s.from < t.to && t.from < s.to }

// beside is any task that shares a row with the given one, or none.
func (w *walker) beside(task int32) int32 {
	rows := w.spots[w.pick[task]].span
	w.crowd, w.work = w.crowd[:0], w.work+len(w.movable)
	for _, other := range w.movable {
		if i := w.pick[other]; i != none && other != task && w.spots[i].meets(rows) {
			w.crowd = append(w.crowd, other)
		}
	}
	if len(w.crowd) == 0 {
		return none
	}
	return w.crowd[w.below(len(w.crowd))]
}

// place gives a task that has no option the one that gains the most, give or take the heat, other than
// the barred one. It reports whether there was any, or else whether the task may stay out. The move
// has yet to place what is worth pending.
func (w *walker) place(task, barred int32, mayStayOut bool, pending, heat int64) bool {
	k := &w.p.tasks[task]
	size, before, fine, rent := w.spots[k.from].size, w.before[1:len(w.room)+1], w.fine[:len(w.room)], w.rent[:len(w.room)]
	var sum int64
	for r, left := range w.room {
		fits := max(0, min(left, size))
		sum += fine[r]*(size-fits) + rent[r]*fits
		before[r] = sum
	}
	best, most := int32(none), int64(-huge)
	if mayStayOut = mayStayOut && !k.required; mayStayOut {
		without, worth := w.worth-w.lost+pending, w.spots[k.from].worth
		most = worth - (w.merit(without+worth) - w.merit(without)) + w.noise(heat)
	}
	for i := k.from; i < k.to; i++ {
		s := &w.spots[i]
		if gain := s.worth - (w.before[s.to] - w.before[s.from]) + w.noise(heat); gain > most && i != barred {
			best, most = i, gain
		}
	}
	if w.work += len(w.room) + 2*int(k.to-k.from); best != none {
		w.change(task, best)
	}
	return best != none || mayStayOut
}

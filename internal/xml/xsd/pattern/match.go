package pattern

import (
	"math"
	"sync"
)

// The state in which a string has matched.
const accept = 0

// state reads one of chars and goes to next, or forks to next and other.
type state struct {
	chars       set
	next, other int32
	fork        bool

	// distance is the fewest characters from here to a match.
	distance int32
}

type automaton struct {
	states  []state
	start   int32
	walkers sync.Pool
}

func build(root *expr) *automaton {
	a := &automaton{states: make([]state, 1)}
	a.start = a.emit(root, accept)
	a.walkers.New = func() any { return &walker{states: a.states, seen: make([]uint64, len(a.states))} }
	return a
}

func (a *automaton) add(s state) int32 {
	s.distance = a.states[s.next].distance + 1
	if s.fork {
		s.distance = min(s.distance-1, a.states[s.other].distance)
	}
	a.states = append(a.states, s)
	return int32(len(a.states) - 1)
}

// emit builds back to front: it returns a state that matches e and goes on to next.
func (a *automaton) emit(e *expr, next int32) int32 {
	switch e.op {
	case opChars:
		return a.add(state{chars: e.chars, next: next})
	case opSequence:
		for i := len(e.parts) - 1; i >= 0; i-- {
			next = a.emit(e.parts[i], next)
		}
		return next
	case opChoice:
		start := a.emit(e.parts[0], next)
		for _, part := range e.parts[1:] {
			start = a.add(state{fork: true, next: start, other: a.emit(part, next)})
		}
		return start
	default:
		return a.emitRepeat(e, next)
	}
}

func (a *automaton) emitRepeat(e *expr, next int32) int32 {
	start := next
	if e.max == unbounded {
		start = a.add(state{fork: true, next: next, other: next})
		body := a.emit(e.parts[0], start)
		a.states[start].next = body
	}
	for range e.max - e.min {
		start = a.add(state{fork: true, next: a.emit(e.parts[0], start), other: next})
	}
	for range e.min {
		start = a.emit(e.parts[0], start)
	}
	return start
}

// walker holds the scratch space for one pass over an automaton.
type walker struct {
	states                   []state
	seen                     []uint64
	round                    uint64
	stack, current, upcoming []int32
}

// reach appends the states behind the forks at from that this round has not seen.
func (w *walker) reach(list []int32, from int32) []int32 {
	w.stack = append(w.stack[:0], from)
	for len(w.stack) > 0 {
		i := w.stack[len(w.stack)-1]
		w.stack = w.stack[:len(w.stack)-1]
		if w.seen[i] == w.round {
			continue
		}
		w.seen[i] = w.round
		if s := &w.states[i]; s.fork {
			w.stack = append(w.stack, s.next, s.other)
		} else {
			list = append(list, i)
		}
	}
	return list
}

// Match reports whether the whole of text matches, in time linear in its length.
func (p *Pattern) Match(text string) bool {
	a := p.automaton()
	w := a.walkers.Get().(*walker)
	defer a.walkers.Put(w)
	w.round++
	w.current = w.reach(w.current[:0], a.start)
	for _, r := range text {
		w.round++
		w.upcoming = w.upcoming[:0]
		for _, i := range w.current {
			if s := &a.states[i]; s.chars.has(r) {
				w.upcoming = w.reach(w.upcoming, s.next)
			}
		}
		w.current, w.upcoming = w.upcoming, w.current
		if len(w.current) == 0 {
			return false
		}
	}
	return w.seen[accept] == w.round
}

// AnyLength is the Shape.Max that sets no limit.
const AnyLength = math.MaxInt32

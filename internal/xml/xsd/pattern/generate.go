package pattern

import (
	"cmp"
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"sync"
	"unicode"
)

// MaxSearchSteps bounds the search for one string.
const MaxSearchSteps = 1 << 18

// Shape says what kind of string is wanted.
type Shape struct {
	// Min and Max bound the length in characters. Aim is the length to prefer.
	Min, Max, Aim int

	// Varied gives up the preference for letters and digits, for a caller who
	// needs many different strings.
	Varied bool
}

// alphabets go from the characters that read best to all that XML allows.
var alphabets = []func() set{
	func() set { return alphanumeric },
	func() set { return set{{'!', '~'}} },
	func() set { return set{{' ', '~'}} },
	// Validators differ in their Unicode tables, so the characters that all know come first.
	sync.OnceValue(func() set {
		return fromTables(unicode.L).intersect(set{{0xC0, 0x17F}, {0x391, 0x3C9}, {0x410, 0x44F}})
	}),
	func() set {
		return set{{0xA2, 0xA5}, {0x5D0, 0x5EA}, {0x627, 0x63A}, {0x905, 0x939}, {0xE01, 0xE2E}, {0x3041, 0x3093}, {0x30A1, 0x30F6}}
	},
	func() set { return set{{0x4E00, 0x9FA5}, {0xAC00, 0xD7A3}} },
	func() set {
		return set{{0x1C5, 0x1C5}, {0x2B0, 0x2B8}, {0x300, 0x345}, {0x200C, 0x2027}, {0x2153, 0x2182}, {0x2600, 0x2613}, {0xE000, 0xE000}}
	},
	sync.OnceValue(func() set {
		return fromTables(unicode.L, unicode.M, unicode.N, unicode.P, unicode.S).intersect(set{{0xA0, 0xFFFD}})
	}),
	func() set {
		return set{{'\t', '\n'}, {'\r', '\r'}, {' ', 0xD7FF}, {0xE000, 0xFFFD}, {0x10000, unicode.MaxRune}}
	},
}

var alphanumeric = set{{'0', '9'}, {'A', 'Z'}, {'a', 'z'}}

// The alphabets up to this one are ASCII.
const lastASCII = 2

// Generate returns a random string that every pattern matches. It searches
// the product of their automata, so it finds one however rare it is.
func Generate(r *rand.Rand, shape Shape, patterns ...*Pattern) (string, bool) {
	s := searches.Get().(*search)
	defer s.recycle()
	s.rand, s.shape = r, shape
	for _, p := range patterns {
		a := p.automaton()
		w := a.walkers.Get().(*walker)
		defer a.walkers.Put(w)
		s.walkers = append(s.walkers, w)
		s.states = append(s.states, a.start)
	}
	found := s.extend(s.states)
	return string(s.text), found
}

type search struct {
	rand    *rand.Rand
	shape   Shape
	walkers []*walker
	text    []rune
	steps   int

	// tried holds, by key, the length of the shortest text that has reached those states.
	tried map[string]int

	// stack holds the moves of the calls of extend that are running, states what those
	// lead to, and spans their characters.
	stack  []move
	states []int32
	spans  set
}

// searches keeps the buffers, since a fake view may need a million strings.
var searches = sync.Pool{New: func() any { return &search{tried: map[string]int{}} }}

func (s *search) recycle() {
	const small = 256 // clearing a large map would slow every later search
	if len(s.tried) > small {
		return
	}
	clear(s.tried)
	*s = search{tried: s.tried, walkers: s.walkers[:0], text: s.text[:0], stack: s.stack[:0], states: s.states[:0], spans: s.spans[:0]}
	searches.Put(s)
}

// move is one character that takes every automaton a step on.
type move struct {
	chars    set
	to       []int32
	distance int
}

func (s *search) narrow(m move, chars set) set {
	if m.to == nil {
		return chars
	}
	return s.intersect(m.chars, chars)
}

// intersect returns a set that is valid until the running call of extend ends.
func (s *search) intersect(a, b set) set {
	first := len(s.spans)
	s.spans = appendIntersection(s.spans, a, b)
	return s.spans[first:]
}

func (s *search) extend(at []int32) bool {
	key := s.key(at)
	if length, again := s.tried[key]; again && length <= len(s.text) || s.steps > MaxSearchSteps {
		return false
	}
	s.tried[key] = len(s.text)
	stack, states, spans := len(s.stack), len(s.states), len(s.spans)
	defer func() { s.stack, s.states, s.spans = s.stack[:stack], s.states[:states], s.spans[:spans] }()
	moves, matched := s.moves(at)
	matched = matched && len(s.text) >= s.shape.Min
	longEnough := len(s.text) >= max(s.shape.Aim, s.shape.Min)
	if matched && longEnough {
		return true
	}
	s.rand.Shuffle(len(moves), func(i, j int) { moves[i], moves[j] = moves[j], moves[i] })
	if longEnough && !s.shape.Varied {
		slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(a.distance, b.distance) })
	}
	for _, m := range moves {
		char, ok := s.pick(m.chars)
		if !ok || len(s.text)+1+m.distance > s.shape.Max {
			continue
		}
		s.text = append(s.text, char)
		if s.extend(m.to) {
			return true
		}
		s.text = s.text[:len(s.text)-1]
	}
	return matched
}

// key identifies the states and the text's length. Lengths past the aim count as one, since more text gains nothing.
func (s *search) key(at []int32) string {
	key := binary.AppendUvarint(make([]byte, 0, 32), uint64(min(len(s.text), max(s.shape.Aim, s.shape.Min))))
	for _, i := range at {
		key = binary.AppendUvarint(key, uint64(i))
	}
	return string(key)
}

// moves lists the characters that every automaton can read next, and reports whether all could stop here.
func (s *search) moves(at []int32) (moves []move, matched bool) {
	s.stack = append(s.stack, move{})
	moves, matched = s.stack[len(s.stack)-1:], true
	for i, w := range s.walkers {
		w.round++
		w.current = w.reach(w.current[:0], at[i])
		matched = matched && w.seen[accept] == w.round
		first := len(s.stack)
		for _, m := range moves {
			s.steps += len(w.current)
			if s.steps > MaxSearchSteps {
				return nil, false
			}
			for _, index := range w.current {
				st := &w.states[index]
				if chars := s.narrow(m, st.chars); len(chars) > 0 {
					distance := max(m.distance, int(w.states[st.next].distance))
					s.states = append(append(s.states, m.to...), st.next)
					s.stack = append(s.stack, move{chars, s.states[len(s.states)-i-1:], distance})
				}
			}
		}
		moves = s.stack[first:]
	}
	return moves, matched
}

func (s *search) pick(chars set) (rune, bool) {
	choices := alphabets
	if s.shape.Varied {
		choices = alphabets[lastASCII:]
	}
	for _, alphabet := range choices {
		if usable := s.intersect(chars, alphabet()); len(usable) > 0 {
			return usable.at(s.rand.IntN(usable.size())), true
		}
	}
	return 0, false
}

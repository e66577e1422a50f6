package echo

// automaton is Aho-Corasick over tokens in place of bytes. So every match is of whole
// words, and it needs only one state for each word of each value.
type automaton struct {
	tokens map[string]int32
	edges  map[edge]int32
	// states starts with the one in which nothing is matched.
	states []state
	// linked says that the states' fallbacks are up to date.
	linked bool

	folded []byte
	starts []int
}

type edge struct{ from, token int32 }

type state struct {
	edge
	depth int32
	// fallback is the state of the longest end of this one's tokens, and longest that of the longest value among them.
	fallback, longest int32
	// value is nil unless one ends here.
	value *value
}

// match is a stretch of text that is hidden behind the replacement of the longest value in it.
type match struct {
	start, end int
	value      *value
	// spelling is how that value stands in the text.
	spelling string
}

// add returns the state at the end of text.
func (a *automaton) add(text string) *state {
	if a.states == nil {
		a.tokens, a.edges, a.states = map[string]int32{}, map[edge]int32{}, make([]state, 1)
	}
	a.linked = false
	at := int32(0)
	for start := 0; start < len(text); {
		start = a.fold(text, start)
		token, known := a.tokens[string(a.folded)]
		if !known {
			token = int32(len(a.tokens))
			a.tokens[string(a.folded)] = token
		}
		e := edge{at, token}
		if a.edges[e] == 0 {
			a.edges[e] = int32(len(a.states))
			a.states = append(a.states, state{edge: e, depth: a.states[at].depth + 1})
		}
		at = a.edges[e]
	}
	return &a.states[at]
}

// fold leaves the token at start in a.folded, and returns its end.
func (a *automaton) fold(text string, start int) int {
	end, kind := tokenEnd(text, start)
	a.folded = appendFolded(a.folded[:0], text[start:end], kind)
	return end
}

func (a *automaton) link() {
	var byDepth [][]int32
	for i, s := range a.states {
		if int(s.depth) == len(byDepth) {
			byDepth = append(byDepth, nil)
		}
		byDepth[s.depth] = append(byDepth[s.depth], int32(i))
	}
	for _, level := range byDepth {
		for _, i := range level {
			s := &a.states[i]
			if s.depth > 1 {
				s.fallback = a.step(a.states[s.from].fallback, s.token)
			}
			s.longest = a.states[s.fallback].longest
			if s.value != nil {
				s.longest = i
			}
		}
	}
	a.linked = true
}

func (a *automaton) step(at, token int32) int32 {
	for {
		if next := a.edges[edge{at, token}]; next != 0 || at == 0 {
			return next
		}
		at = a.states[at].fallback
	}
}

// search returns the matches in text, which stands at offset in a longer one.
func (a *automaton) search(text string, offset int) (matches []match) {
	if !a.linked {
		a.link()
	}
	at := int32(0)
	for start, end := 0, 0; start < len(text); start = end {
		end = a.fold(text, start)
		token, known := a.tokens[string(a.folded)]
		if !known {
			at = 0
			continue
		}
		if at == 0 {
			a.starts = a.starts[:0]
		}
		a.starts = append(a.starts, start)
		at = a.step(at, token)
		if found := &a.states[a.states[at].longest]; found.value != nil {
			first := a.starts[len(a.starts)-int(found.depth)]
			matches = merged(matches, match{offset + first, offset + end, found.value, text[first:end]})
		}
	}
	return matches
}

// merged adds a match that ends last. Those that overlap become one, so that no part of either is left.
func merged(matches []match, m match) []match {
	for len(matches) > 0 && matches[len(matches)-1].end > m.start {
		earlier := matches[len(matches)-1]
		matches = matches[:len(matches)-1]
		m.start = min(m.start, earlier.start)
		if earlier.value.length >= m.value.length {
			m.value, m.spelling = earlier.value, earlier.spelling
		}
	}
	return append(matches, m)
}

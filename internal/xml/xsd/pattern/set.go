package pattern

import (
	"cmp"
	"slices"
	"sort"
	"strings"
	"sync"
	"unicode"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

type span struct{ lo, hi rune }

// set is a class of characters, as sorted spans that do not touch.
type set []span

func newSet(spans ...span) set {
	spans = slices.Clone(spans)
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.lo, b.lo) })
	merged := spans[:0]
	for _, s := range spans {
		if last := len(merged) - 1; last >= 0 && s.lo <= merged[last].hi+1 {
			merged[last].hi = max(merged[last].hi, s.hi)
		} else {
			merged = append(merged, s)
		}
	}
	return merged
}

func (s set) has(r rune) bool {
	i := sort.Search(len(s), func(i int) bool { return r <= s[i].hi })
	return i < len(s) && s[i].lo <= r
}

func (s set) complement() set {
	var rest set
	next := rune(0)
	for _, sp := range s {
		if next < sp.lo {
			rest = append(rest, span{next, sp.lo - 1})
		}
		next = sp.hi + 1
	}
	if next <= unicode.MaxRune {
		rest = append(rest, span{next, unicode.MaxRune})
	}
	return rest
}

func (s set) intersect(t set) set { return appendIntersection(nil, s, t) }

func appendIntersection(both, s, t set) set {
	for len(s) > 0 && len(t) > 0 {
		if lo, hi := max(s[0].lo, t[0].lo), min(s[0].hi, t[0].hi); lo <= hi {
			both = append(both, span{lo, hi})
		}
		if s[0].hi < t[0].hi {
			s = s[1:]
		} else {
			t = t[1:]
		}
	}
	return both
}

func (s set) size() int {
	total := 0
	for _, sp := range s {
		total += int(sp.hi-sp.lo) + 1
	}
	return total
}

func (s set) at(index int) rune {
	for ; index > int(s[0].hi-s[0].lo); s = s[1:] {
		index -= int(s[0].hi-s[0].lo) + 1
	}
	return s[0].lo + rune(index)
}

func fromTables(tables ...*unicode.RangeTable) set {
	var spans []span
	add := func(lo, hi, stride rune) {
		if stride == 1 {
			spans = append(spans, span{lo, hi})
			return
		}
		for r := lo; r <= hi; r += stride {
			spans = append(spans, span{r, r})
		}
	}
	for _, table := range tables {
		for _, r := range table.R16 {
			add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
		}
		for _, r := range table.R32 {
			add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
		}
	}
	return newSet(spans...)
}

// nameSet lists a class of name characters. Above the basic plane both
// classes are the same single span.
func nameSet(member func(rune) bool) set {
	spans := []span{{0x10000, 0xEFFFF}, {':', ':'}}
	for r := rune(0); r < 0x10000; r++ {
		if member(r) {
			lo := r
			for r < 0xFFFF && member(r+1) {
				r++
			}
			spans = append(spans, span{lo, r})
		}
	}
	return newSet(spans...)
}

var notLineBreak = newSet(span{'\n', '\n'}, span{'\r', '\r'}).complement()

// shorthands holds the classes \s, \i, \c, \d and \w.
var shorthands = map[rune]func() set{
	's': func() set { return set{{'\t', '\n'}, {'\r', '\r'}, {' ', ' '}} },
	'i': sync.OnceValue(func() set { return nameSet(dom.IsNameStart) }),
	'c': sync.OnceValue(func() set { return nameSet(dom.IsNameChar) }),
	'd': sync.OnceValue(func() set { return fromTables(unicode.Nd) }),
	'w': sync.OnceValue(func() set { return fromTables(unicode.L, unicode.M, unicode.N, unicode.S) }),
}

// property returns the class that \p{name} stands for.
func property(name string) (set, bool) {
	if block, ok := strings.CutPrefix(name, "Is"); ok {
		chars, known := blocks()[block]
		return chars, known
	}
	table, known := unicode.Categories[name]
	if !known || name == "LC" {
		return nil, false
	}
	return fromTables(table), true
}

package match

import (
	"cmp"
	"slices"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

const (
	// Fewer guards than these are quicker to try one by one. Substrings cost a look-up for each byte, so they need more.
	indexThreshold     = 3
	substringThreshold = 32

	// maxKeyLength is how much of the literal of a starts-with() or contains() serves as its key.
	maxKeyLength = 6
)

// index finds the few guards of an edge that can hold, by a value that each
// requires. A thousand rules like id[@root='…'] then cost one look-up. It only
// narrows the choice: the guards that it finds are still evaluated in full.
type index struct {
	probe
	guards map[string][]*guard
}

// probe reads keys from a node: one for each node that its steps lead to.
type probe struct {
	steps   []xpath.Step
	reads   reading
	width   int // of a prefix or a substring
	content bool
}

type reading uint8

const (
	readSubstrings reading = iota
	readPrefix
	readText
	readNumber
	readName
)

// lookUp adds the guards filed under the keys of n, unless their key was found before.
func (x *index) lookUp(n *dom.Node, found map[string]bool, guards []*guard) []*guard {
	var text string
	switch x.reads {
	case readName:
		text = n.Name.Local
	case readNumber:
		text = xpath.FormatNumber(xpath.ParseNumber(n.StringValue()))
	default:
		text = n.StringValue()
	}
	width := cmp.Or(x.width, len(text))
	for at := 0; at+width <= len(text) && (at == 0 || x.reads == readSubstrings); at++ {
		key := text[at : at+width]
		if filed := x.guards[key]; filed != nil && !found[key] {
			found[key] = true
			guards = append(guards, filed...)
		}
	}
	return guards
}

// requirement says that a guard can hold only if its probe finds the value.
type requirement struct {
	probe
	value string
}

type requirementKey struct {
	path  string
	reads reading
	width int
	value string
}

func (r requirement) identity() requirementKey {
	return requirementKey{xpath.Key(&xpath.Path{Steps: r.steps}), r.reads, r.width, r.value}
}

// buildIndexes files each guard under the requirement that the fewest others share.
func (e *edge) buildIndexes() {
	if len(e.guards) < indexThreshold {
		return
	}
	options := make([][]requirement, len(e.guards))
	sharers := map[requirementKey]int{}
	for i, g := range e.guards {
		options[i] = slices.DeleteFunc(g.requirements(), func(r requirement) bool { return r.reads == readSubstrings && len(e.guards) < substringThreshold })
		for _, r := range options[i] {
			sharers[r.identity()]++
		}
	}
	var unindexed []*guard
	indexes := map[requirementKey]*index{}
	for i, g := range e.guards {
		if len(options[i]) == 0 {
			unindexed = append(unindexed, g)
			continue
		}
		// Names are few, so a probe for them serves more guards than one for values.
		best := slices.MinFunc(options[i], func(a, b requirement) int {
			return cmp.Or(sharers[a.identity()]-sharers[b.identity()], int(b.reads)-int(a.reads))
		})
		id := requirement{probe: best.probe}.identity()
		if indexes[id] == nil {
			indexes[id] = &index{probe: best.probe, guards: map[string][]*guard{}}
			e.indexes = append(e.indexes, indexes[id])
		}
		indexes[id].guards[best.value] = append(indexes[id].guards[best.value], g)
	}
	e.guards = unindexed
}

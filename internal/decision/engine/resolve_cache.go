package engine

import (
	"encoding/binary"
	"slices"
)

// resolve gives a set its decision. Resolving looks only at the order of
// distances, so the sets of a deep document, which differ at every level, share the work.
func (m *Marker) resolve(set *markSet) {
	marks, distances := make([]Mark, len(set.marks)), make([]int32, len(set.marks))
	for i, mk := range set.marks {
		marks[i] = m.rules[mk.rule].mark(int(mk.level), int(mk.distance))
		distances[i] = mk.distance
	}
	slices.Sort(distances)
	var key []byte
	for i, mk := range set.marks {
		nearer, _ := slices.BinarySearch(distances, mk.distance)
		key = binary.AppendUvarint(key, uint64(mk.rule))
		key = binary.AppendUvarint(key, uint64(nearer))
		key = append(key, byte(marks[i].Priority))
	}
	if alike := m.resolved[string(key)]; alike != nil {
		set.decision = alike.withMarks(marks)
		return
	}
	set.decision = m.selection.Session.Resolve(marks)
	m.resolvedMarks += 8 + len(marks)
	if m.resolvedMarks < maxRememberedMarks {
		m.resolved[string(key)] = set.decision
	}
	for _, p := range set.decision.Final {
		m.final[p.ID] = true
	}
	if masking := set.decision.Masking; masking != nil {
		for _, p := range masking.Final {
			m.final[p.ID] = true
		}
	}
}

// withMarks returns a copy of d for marks that differ from its own only in their distances.
func (d *Decision) withMarks(marks []Mark) *Decision {
	access, masks := splitLayers(marks)
	other := *d
	other.Marks = withFatesOf(d.Marks, access)
	if d.Masking != nil {
		masking := *d.Masking
		masking.Marks = withFatesOf(masking.Marks, masks)
		other.setMasking(masking)
	}
	return &other
}

func withFatesOf(resolved, marks []Mark) []Mark {
	for i := range marks {
		marks[i].Fate = resolved[i].Fate
	}
	return marks
}

package echo

// Find returns, for each hidden value that stands in text, the replacement with which it was first added.
func (s *Set) Find(text string) (replacements []string) {
	if s.bySpelling == nil {
		return nil
	}
	for _, m := range s.automaton.search(text, 0) {
		replacements = append(replacements, *m.value.replacement)
	}
	return replacements
}

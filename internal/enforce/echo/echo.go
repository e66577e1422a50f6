// Package echo replaces hidden values wherever else they stand, in time that is
// linear in the text however many values there are.
package echo

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/xxacf/xxacf/internal/decision/mask"
)

// minLength is the number of characters of the shortest value that is looked for.
const minLength = 3

// maxEdges keeps the work linear. It is how often such a match may be cut inside its own words.
const maxEdges = 8

// Set holds hidden values. The zero value is empty. It is not safe for concurrent use.
type Set struct {
	automaton automaton
	// bySpelling lets Smith and SMITH each have their own replacement.
	bySpelling map[string]*string
}

// value stands for all the spellings that differ only in case and white space.
type value struct {
	length int
	// mask is nil if there is none, or if several disagree.
	mask *mask.Mask
	// replacement is that of the first spelling.
	replacement *string
}

// Add hides text behind its replacement, which m has made. With no mask, or where
// replacements of one value disagree, it is hidden behind the placeholder.
func (s *Set) Add(text string, m *mask.Mask, replacement string) {
	if utf8.RuneCountInString(text) < minLength || m != nil && replacement == text {
		return
	}
	if s.bySpelling == nil {
		s.bySpelling = map[string]*string{}
	}
	end := s.automaton.add(text)
	if end.value == nil {
		end.value = &value{utf8.RuneCountInString(strings.Join(strings.Fields(text), " ")), m, &replacement}
	}
	v := end.value
	if m == nil || v.mask != nil && v.mask.Identity != m.Identity && *v.replacement != replacement {
		v.mask = nil
	}
	if known := s.bySpelling[text]; known == nil {
		s.bySpelling[text] = &replacement
	} else if *known != replacement {
		v.mask = nil
	}
}

// Replace takes pieces of text that stand side by side, and returns them with the
// hidden values replaced, or nil if they hold none. A value may run over several
// pieces, and the end of a piece may end a word: something hidden stood there.
func (s *Set) Replace(pieces ...string) []string {
	if s.bySpelling == nil {
		return nil
	}
	text := strings.Join(pieces, "")
	matches := s.automaton.search(text, 0)
	if len(pieces) > 1 {
		matches = s.withMatchesInside(text, pieces, matches)
	}
	if matches == nil {
		return nil
	}
	replaced := make([]string, len(pieces))
	done, pieceEnd := 0, 0
	for i, piece := range pieces {
		pieceEnd += len(piece)
		var out strings.Builder
		for ; len(matches) > 0 && matches[0].start < pieceEnd; matches = matches[1:] {
			out.WriteString(text[done:matches[0].start])
			out.WriteString(s.replacement(matches[0]))
			done = matches[0].end
		}
		if done < pieceEnd {
			out.WriteString(text[done:pieceEnd])
			done = pieceEnd
		}
		replaced[i] = out.String()
	}
	return replaced
}

// withMatchesInside adds the matches that begin or end where two pieces meet inside a word.
func (s *Set) withMatchesInside(text string, pieces []string, found []match) (matches []match) {
	edges := []int{0}
	offset := 0
	for _, piece := range pieces {
		offset += len(piece)
		if offset > edges[len(edges)-1] && (offset == len(text) || isInsideToken(text, offset)) {
			edges = append(edges, offset)
		}
	}
	for i, start := range edges {
		for _, end := range edges[i+1 : min(len(edges), i+1+maxEdges)] {
			found = append(found, s.automaton.search(text[start:end], start)...)
		}
	}
	slices.SortStableFunc(found, func(a, b match) int { return a.end - b.end })
	for _, m := range found {
		matches = merged(matches, m)
	}
	return matches
}

func (s *Set) replacement(m match) string {
	v := m.value
	if v.mask == nil {
		return mask.Placeholder
	}
	replacement := v.replacement
	if exact := s.bySpelling[m.spelling]; exact != nil {
		replacement = exact
	}
	// What a mask keeps of one value may be another that is hidden.
	if v.mask.KeepsText && s.automaton.search(*replacement, 0) != nil {
		return mask.Placeholder
	}
	return *replacement
}

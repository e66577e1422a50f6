package match

import (
	"errors"
	"slices"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/source"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

const (
	// largeElement is the size, in nodes, from which an element is not held for a search.
	largeElement = 4096
	// bytesPerNode makes a long value count as several nodes.
	bytesPerNode = 100
	// stepsPerSearch is the XPath work that each search may add for each node.
	stepsPerSearch = 20
)

var errAllFound = errors.New("the rest of the document can change no answer")

// scout is the pass ahead.
type scout struct {
	*lookahead
	stream   *source.Document
	run      *Run
	findings findings

	// open has the true searches of the document node and of each open element.
	open [][]int
	hit  map[int]bool
	// size counts the nodes so far.
	size int
}

func (s *scout) document() error {
	root := s.stream.DOM().Root
	state, err := s.run.Root(root)
	if err != nil {
		return err
	}
	return s.parent(state, root, 0)
}

// parent takes the document node or an element. number is -1 if that is not known.
func (s *scout) parent(state *State, n *dom.Node, number int) error {
	depth, sizeBefore := len(s.open), s.size
	s.open = append(s.open, nil)
	err := s.inside(&Cursor{State: state}, n)
	found := s.open[depth]
	s.open = s.open[:depth]
	if number >= 0 && (depth <= 1 || s.size-sizeBefore >= largeElement) {
		s.findings[number] = found
	}
	for _, id := range found {
		if s.searches[id].deep && depth > 0 {
			s.note(id, depth-1)
		}
	}
	return err
}

func (s *scout) inside(at *Cursor, parent *dom.Node) error {
	for a := parent.Attr; a != nil && len(at.State.nodes) > 0; a = a.Next {
		if a.Kind != dom.Attribute {
			continue
		}
		if err := s.node(at, a); err != nil {
			return err
		}
	}
	for n := parent.First; n != nil; n = n.Next {
		if err := s.node(at, n); err != nil {
			return err
		}
	}
	doc, reader := s.stream.DOM(), s.stream.Stream()
	next := reader.Child
	if parent.Kind == dom.Root {
		next = reader.Trailer
	} else if !reader.IsOpen(parent) {
		return nil
	}
	for size := doc.Size(); ; doc.Truncate(size) {
		n, err := next()
		if n == nil {
			return err
		}
		if err := s.node(at, n); err != nil {
			return err
		}
	}
}

func (s *scout) node(at *Cursor, n *dom.Node) error {
	s.size += 1 + len(n.Value)/bytesPerNode
	s.run.eval.Allow(xpath.StepsPerNode + stepsPerSearch*len(s.searches))
	number, unread := s.stream.Unread(n)
	if !unread {
		number = -1
	} else if number%largeElement == 0 && s.run.eval.Cancelled() != nil {
		return s.run.eval.Cancelled()
	}
	state, err := s.run.Step(at, n)
	if err != nil {
		return err
	}
	for _, id := range state.Selects {
		s.note(id, len(s.open)-s.searches[id].levels)
		if s.onlyAtTop {
			s.hit[id] = true
		}
	}
	if len(s.hit) == len(s.searches) {
		return errAllFound
	}
	if n.Kind != dom.Element {
		return nil
	}
	return s.parent(state, n, number)
}

func (s *scout) note(id, depth int) {
	if !slices.Contains(s.open[depth], id) {
		s.open[depth] = append(s.open[depth], id)
	}
}

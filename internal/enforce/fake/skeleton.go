package fake

import (
	"slices"
	"strconv"
	"strings"

	"github.com/xxacf/xxacf/internal/enforce/view"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xsd"
)

// source is the real document. Only this file and minimal.go can see it.
type source struct {
	doc     *dom.Document
	typing  *xsd.Typing
	allowed func(*dom.Node) bool

	// masked is Options.Masked. misfits holds the attributes and elements whose masked values are faked.
	masked  func(*dom.Node) (string, bool)
	misfits map[*dom.Node]bool
	// setbacks counts the skeletons in which misfits were found.
	setbacks int

	// refusesText holds the allowed elements whose text would be refused if they had any.
	refusesText map[*dom.Node]bool

	// selection is nil unless the view is minimal.
	selection *selection

	// inPlace has the skeleton made of the nodes of doc, so there can be only one.
	inPlace bool
}

// skeleton is a view whose refused values are still blank.
type skeleton struct {
	*source
	view   *dom.Document
	blanks nodeSet

	// origins maps the elements of a minimal view to those of the source.
	origins map[*dom.Node]*dom.Node

	// maskedOrigins does so for the attributes and elements that hold a masked value.
	maskedOrigins map[*dom.Node]*dom.Node
}

func (src *source) skeleton() *skeleton {
	s := &skeleton{source: src, view: src.doc, origins: map[*dom.Node]*dom.Node{}, maskedOrigins: map[*dom.Node]*dom.Node{}}
	if !src.inPlace {
		s.view = dom.NewDocument()
	}
	s.view.DTD = nil
	notice := s.view.New(dom.ProcInst, s.view.Name("", noticeTarget, ""), noticeText)
	s.withoutText(s.view.Root, src.doc.Root, notice)
	if src.inPlace {
		s.view.Shuffled()
	}
	return s
}

// stays reports whether the view keeps n, which must not be text.
func (src *source) stays(n *dom.Node) bool {
	if n.Kind == dom.Element || n.Kind == dom.Attribute {
		return src.selection == nil || src.selection.kept[n.ID]
	}
	return n.Kind == dom.Namespace || src.allowed(n)
}

// shownValue is the only way to read the value of an allowed leaf.
func (src *source) shownValue(n *dom.Node) (value string, isMasked bool) {
	if src.masked != nil {
		value, isMasked = src.masked(n)
	}
	if !isMasked {
		return n.Value, false
	}
	return value, true
}

func (src *source) isRefusedText(n *dom.Node) bool {
	return n.Kind == dom.Text && !n.IsIndentation() && !src.allowed(n)
}

func (src *source) takesText(n *dom.Node) bool {
	info := src.typing.Of(n)
	return !info.Nil && (info.Type == nil || info.Type.Mixed || info.Type.Value != nil)
}

// text reports whether some of an element's own text is refused, and whether some is allowed.
func (src *source) text(n *dom.Node) (refused, shown bool) {
	for c := n.First; c != nil; c = c.Next {
		if c.Kind == dom.Text && !c.IsIndentation() {
			refused = refused || !src.allowed(c)
			shown = shown || src.allowed(c)
		}
	}
	return refused, shown
}

func (src *source) elementsWithoutText(yield func(*dom.Node) bool) {
	for n := src.doc.Element(); n != nil; n = n.Following(src.doc.Root) {
		if n.Kind != dom.Element || !src.allowed(n) || !src.takesText(n) {
			continue
		}
		if refused, shown := src.text(n); !refused && !shown && !yield(n) {
			return
		}
	}
}

// node returns the view's node for n, with this value. In place that is n itself,
// and appending it overwrites the links to its siblings.
func (s *skeleton) node(n *dom.Node, value string) *dom.Node {
	if !s.inPlace {
		return s.view.New(n.Kind, s.view.Adopt(n.Name), value)
	}
	if value != n.Value {
		n.SetValue(value)
	}
	return n
}

// textNode returns a text node for the view. spare is source text that is read no more, or something else.
func (s *skeleton) textNode(spare *dom.Node, value string) *dom.Node {
	if spare != nil && spare.Kind == dom.Text {
		return s.node(spare, value)
	}
	return s.view.New(dom.Text, nil, value)
}

// wipe clears a leaf that is read no more. In place the view's document still owns it.
func (s *skeleton) wipe(n *dom.Node) {
	if s.inPlace {
		n.Name, n.Value = nil, ""
	}
}

func (s *skeleton) copy(n *dom.Node) *dom.Node {
	value, isMasked := s.shownValue(n)
	made := s.node(n, value)
	if isMasked && n.Kind == dom.Attribute {
		s.maskedOrigins[made] = n
	}
	return made
}

func (s *skeleton) append(parent, n *dom.Node) {
	made := s.copy(n)
	parent.Append(made)
	if n.Kind != dom.Element {
		return
	}
	if s.selection != nil {
		s.origins[made] = n
	}
	attrs := dom.AttrList{Element: made}
	for a := n.Attr; a != nil; a = a.Next {
		if s.stays(a) {
			attrs.Add(s.attribute(a))
		}
	}
	if !s.takesText(n) || !s.hidesAllText(n) {
		s.content(made, n)
		return
	}
	// Neither the text nor the indentation may show between which children there was text.
	var blank *dom.Node
	if s.getsValue(n) {
		blank = s.textNode(n.First, "")
		s.blanks.add(blank)
	}
	s.withoutText(made, n, blank)
}

// withoutText gives made the node first, if that is not nil, and the children of n that stay and are not text.
func (s *skeleton) withoutText(made, n, first *dom.Node) {
	c := n.First
	if c != nil && c == first {
		c = c.Next
	}
	made.First, made.Last = nil, nil
	if first != nil {
		made.Append(first)
	}
	for c != nil {
		next := c.Next
		if c.Kind != dom.Text && s.stays(c) {
			s.append(made, c)
		} else {
			s.wipe(c)
		}
		c = next
	}
}

func (s *skeleton) attribute(a *dom.Node) *dom.Node {
	if a.Kind == dom.Namespace || s.allowed(a) && !s.misfits[a] {
		return s.copy(a)
	}
	if !s.typing.Of(a).Steers {
		blank := s.node(a, "")
		s.blanks.add(blank)
		return blank
	}
	// xsi:type and xsi:nil must keep their meaning for the view to be valid, but not their spelling.
	if a.Name.Local == "nil" {
		return s.node(a, strconv.FormatBool(s.typing.Of(a.Parent).Nil))
	}
	return s.node(a, strings.Trim(a.Value, dom.Space))
}

func (s *skeleton) keepsElements(n *dom.Node) bool {
	for c := range n.Elements() {
		if s.stays(c) {
			return true
		}
	}
	return false
}

// hidesAllText reports whether none of n's text is copied. That goes for an
// element that has none too, or the emptiness would show.
func (s *skeleton) hidesAllText(n *dom.Node) bool {
	if s.misfits[n] {
		return true
	}
	refused, shown := s.text(n)
	if shown {
		info := s.typing.Of(n)
		return refused && info.Type != nil && (info.Type.Value != nil || info.Fixed() != nil)
	}
	return refused || !s.allowed(n) || s.refusesText[n]
}

// getsValue reports whether a fake value stands for n's hidden text. Beside child
// elements it does so only where the schema says that the content is mixed.
func (s *skeleton) getsValue(n *dom.Node) bool {
	t := s.typing.Of(n).Type
	return !s.keepsElements(n) || t != nil && (t.Value != nil || t.Base != nil && s.selection == nil)
}

// content copies children one gap at a time. A gap is what lies between two nodes that stay.
func (s *skeleton) content(made, n *dom.Node) {
	gap := make([]*dom.Node, 0, 4)
	keepsLayout := s.takesText(n) && s.needsLayout(n)
	c := n.First
	made.First, made.Last = nil, nil
	for c != nil {
		next := c.Next
		if c.Kind == dom.Text || !s.stays(c) {
			gap = append(gap, c)
		} else {
			s.gap(made, gap, keepsLayout)
			s.append(made, c)
			gap = gap[:0]
		}
		c = next
	}
	s.gap(made, gap, keepsLayout)
}

// needsLayout reports whether a visible simple value is valid only with all its indentation.
func (s *skeleton) needsLayout(n *dom.Node) bool {
	info := s.typing.Of(n)
	if info.Type == nil || info.Type.Value == nil || n.First == n.Last {
		return false
	}
	var text strings.Builder
	for c := n.First; c != nil; c = c.Next {
		if c.Kind == dom.Text && !c.IsIndentation() {
			value, _ := s.shownValue(c)
			text.WriteString(value)
		}
	}
	_, err := info.Type.Value.Parse(text.String(), n)
	return err != nil || info.Fixed() != nil
}

// gap writes the text of a gap so that nothing shows where a node was taken out of it.
func (s *skeleton) gap(made *dom.Node, gap []*dom.Node, keepsLayout bool) {
	if len(gap) == 0 {
		return
	}
	// Beside refused text, indentation exists only where something split that text.
	hidesText := slices.ContainsFunc(gap, s.isRefusedText) && s.takesText(gap[0].Parent)
	pieces := make([]string, 0, 4)
	write := func(text *dom.Node) {
		if text == nil {
			return
		}
		value, isMasked := s.shownValue(text)
		pieces = append(pieces, value)
		if isMasked {
			s.maskedOrigins[made] = text.Parent
		}
	}
	siblings := view.Row{AnyShown: made.First != nil}
	for _, c := range gap {
		switch {
		case c.Kind != dom.Text:
		case c.IsIndentation() && keepsLayout:
			write(c)
		case c.IsIndentation() && !hidesText:
			siblings.Indentation(c)
		case !c.IsIndentation() && s.allowed(c):
			write(siblings.Shown())
			write(c)
		}
	}
	if gap[len(gap)-1].Next != nil {
		write(siblings.Shown())
	}
	write(siblings.End())
	for _, c := range gap {
		s.wipe(c)
	}
	if shown := strings.Join(pieces, ""); shown != "" {
		made.Append(s.textNode(gap[0], shown))
	}
}

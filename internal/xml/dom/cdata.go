package dom

// Section is the part of a text's value, in bytes, that is written as one CDATA section.
type Section struct{ Start, End int }

// CDATA remembers which parts of texts are written as CDATA sections. The nodes
// may be in any document. An entry holds while its node has the value that it
// had then, so it lapses with a change and is back after an undo.
//
// A nil *CDATA remembers nothing.
type CDATA struct{ sections map[textValue][]Section }

type textValue struct {
	node  *Node
	value string
}

// Of returns the sections of n, in order.
func (c *CDATA) Of(n *Node) []Section { return c.OfValue(n, n.Value) }

// OfValue returns the sections that n had when it had this value.
func (c *CDATA) OfValue(n *Node, value string) []Section {
	if c == nil {
		return nil
	}
	return c.sections[textValue{n, value}]
}

// Set records the sections of n, if it has any.
func (c *CDATA) Set(n *Node, sections []Section) {
	if c == nil || len(sections) == 0 {
		return
	}
	if c.sections == nil {
		c.sections = map[textValue][]Section{}
	}
	c.sections[textValue{n, n.Value}] = sections
}

// Copy gives each text in copied the sections of its counterpart in original.
func (c *CDATA) Copy(copied, original *Node) {
	if c == nil || len(c.sections) == 0 {
		return
	}
	to, from := copied, original
	for to != nil && from != nil {
		if to.Kind == Text {
			c.Set(to, c.OfValue(from, to.Value))
		}
		to, from = to.Following(copied), from.Following(original)
	}
}

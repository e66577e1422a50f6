package dom

// Append makes child the last child of n.
func (n *Node) Append(child *Node) {
	child.Parent, child.Prev, child.Next = n, n.Last, nil
	if n.Last == nil {
		n.First = child
	} else {
		n.Last.Next = child
	}
	n.Last = child
}

// InsertBefore puts child in front of next, or last when next is nil. An
// attribute or a namespace declaration goes into the attribute list.
func (n *Node) InsertBefore(child, next *Node) {
	switch {
	case child.InStartTag():
		child.Parent, child.Next = n, next
		*n.linkTo(next) = child
	case next == nil:
		n.Append(child)
	default:
		child.Parent, child.Prev, child.Next = n, next.Prev, next
		if next.Prev == nil {
			n.First = child
		} else {
			next.Prev.Next = child
		}
		next.Prev = child
	}
}

// Remove takes n out of its parent.
func (n *Node) Remove() {
	parent := n.Parent
	if n.InStartTag() {
		*parent.linkTo(n) = n.Next
	} else {
		if n.Prev == nil {
			parent.First = n.Next
		} else {
			n.Prev.Next = n.Next
		}
		if n.Next == nil {
			parent.Last = n.Prev
		} else {
			n.Next.Prev = n.Prev
		}
	}
	n.Parent, n.Prev, n.Next = nil, nil, nil
}

// InStartTag reports whether n is an attribute or a namespace declaration.
func (n *Node) InStartTag() bool { return n.Kind == Attribute || n.Kind == Namespace }

func (n *Node) linkTo(attr *Node) **Node {
	link := &n.Attr
	for *link != attr {
		link = &(*link).Next
	}
	return link
}

// AttrList builds the attribute list of a new element in linear time.
type AttrList struct {
	Element *Node
	last    *Node
}

// Add appends an attribute or a namespace declaration.
func (l *AttrList) Add(attr *Node) {
	attr.Parent = l.Element
	if l.last == nil {
		l.Element.Attr = attr
	} else {
		l.last.Next = attr
	}
	l.last = attr
}

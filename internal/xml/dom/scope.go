package dom

// LookupPrefix returns the URI that prefix is bound to at n. The empty prefix
// is always bound, to "" when there is no default namespace.
func (n *Node) LookupPrefix(prefix string) (uri string, bound bool) {
	if prefix == "xml" {
		return XMLNamespace, true
	}
	for e := n; e != nil; e = e.Parent {
		for a := e.Attr; a != nil; a = a.Next {
			if a.Kind == Namespace && a.Name.Local == prefix {
				return a.Value, true
			}
		}
	}
	return "", prefix == ""
}

// InScope returns the declared prefixes in scope at n, with "" for the default namespace.
func (n *Node) InScope() map[string]string {
	scope := map[string]string{}
	for e := n; e != nil; e = e.Parent {
		for a := e.Attr; a != nil; a = a.Next {
			if a.Kind != Namespace {
				continue
			}
			if _, shadowed := scope[a.Name.Local]; !shadowed {
				scope[a.Name.Local] = a.Value
			}
		}
	}
	return scope
}

// Scopes is InScope for many nodes that share their ancestors, while no
// declaration changes. The zero value is ready to use.
type Scopes struct {
	// declarer holds, for each element met, the nearest one at or above it that declares something.
	declarer map[*Node]*Node
	last     *Node
	scope    map[string]string
}

// Of returns the scope at n, which may be nil. The map must not be changed.
func (s *Scopes) Of(n *Node) map[string]string {
	n = s.nearestDeclarer(n)
	if n != s.last {
		s.last, s.scope = n, n.InScope()
	}
	return s.scope
}

func (s *Scopes) nearestDeclarer(n *Node) *Node {
	found, known := s.declarer[n]
	if known || n == nil {
		return found
	}
	for a := n.Attr; a != nil && found == nil; a = a.Next {
		if a.Kind == Namespace {
			found = n
		}
	}
	if found == nil {
		found = s.nearestDeclarer(n.Parent)
	}
	if s.declarer == nil {
		s.declarer = map[*Node]*Node{}
	}
	s.declarer[n] = found
	return found
}

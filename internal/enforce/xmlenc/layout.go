package xmlenc

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// runBytes is about the size at which a run is cut though its group goes on.
const runBytes = 16 << 20

// item is a node without its attributes and children. It says nothing about
// nodes that its readers cannot see: they see all its ancestors and declarations.
type item struct {
	node *dom.Node

	// depth counts the ancestor elements.
	depth int

	// before counts the namespace declarations that follow an attribute in its tag.
	before int
}

// layout cuts a document into the longest runs of nodes that have one group. It
// passes over the nodes that nobody sees, so they leave no trace in the cuts.
type layout struct {
	*grouping
	ctx  context.Context
	emit func(group, []item) error

	run          []item
	group        group
	bytes, nodes int
	err          error

	// attributes counts the attributes and declarations on the open elements.
	attributes int
}

func cut(ctx context.Context, doc *dom.Document, g *grouping, emit func(group, []item) error) error {
	l := &layout{grouping: g, ctx: ctx, emit: emit}
	l.children(doc.Root, 0)
	l.endRun()
	return l.err
}

func (l *layout) children(parent *dom.Node, depth int) {
	var pieces []*dom.Node
	for n := parent.First; n != nil && l.err == nil; n = n.Next {
		switch g := l.ofNode[n.ID]; {
		case g == nobody:
		case n.Kind == dom.Text:
			pieces = append(pieces, n)
		default:
			l.text(pieces, depth)
			pieces = pieces[:0]
			l.add(g, item{node: n, depth: depth})
			if n.Kind == dom.Element {
				l.element(n, depth)
			}
		}
	}
	l.text(pieces, depth)
}

func (l *layout) element(n *dom.Node, depth int) {
	declarations, above := 0, l.attributes
	for a := n.Attr; a != nil; a = a.Next {
		if a.Kind == dom.Namespace {
			declarations++
		}
		if a.Kind == dom.Namespace || l.ofNode[a.ID] != nobody {
			l.attributes++
		}
	}
	if depth >= maxDepth || l.attributes > maxAttributes {
		l.err = fmt.Errorf("an encrypted document is limited to a depth of %d, and to %d attributes on an element and its ancestors", maxDepth, maxAttributes)
		return
	}
	for a := n.Attr; a != nil; a = a.Next {
		if a.Kind == dom.Namespace {
			declarations--
		} else if g := l.ofNode[a.ID]; g != nobody {
			l.add(g, item{node: a, before: declarations})
		}
	}
	l.children(n, depth+1)
	l.attributes = above
}

// text adds pieces of text that are separated only by nodes that nobody sees. A seam
// would show where the hidden nodes were, so each view gets its pieces joined into one.
func (l *layout) text(pieces []*dom.Node, depth int) {
	if len(pieces) == 0 {
		return
	}
	first := l.ofNode[pieces[0].ID]
	if !slices.ContainsFunc(pieces, func(n *dom.Node) bool { return l.ofNode[n.ID] != first }) {
		l.add(first, item{node: joinText(pieces), depth: depth})
		return
	}
	for _, v := range l.variants(pieces) {
		l.add(v.group, item{node: joinText(v.pieces), depth: depth})
	}
}

// variant is a choice of pieces, and the views that hold just those.
type variant struct {
	group  group
	pieces []*dom.Node
}

// variants compares pieces by identity. Comparing their text would tell one
// reader what another sees.
func (l *layout) variants(pieces []*dom.Node) []*variant {
	held := map[int][]*dom.Node{}
	for _, piece := range pieces {
		for view := range l.views(l.ofNode[piece.ID]) {
			held[view] = append(held[view], piece)
		}
	}
	var variants []*variant
	byChoice := map[string]*variant{}
	for _, view := range slices.Sorted(maps.Keys(held)) {
		var choice []byte
		for _, piece := range held[view] {
			choice = binary.AppendUvarint(choice, uint64(piece.ID))
		}
		v := byChoice[string(choice)]
		if v == nil {
			v = &variant{pieces: held[view]}
			variants = append(variants, v)
			byChoice[string(choice)] = v
		}
		v.group = l.with(v.group, view)
	}
	return variants
}

func joinText(pieces []*dom.Node) *dom.Node {
	if len(pieces) == 1 {
		return pieces[0]
	}
	var text strings.Builder
	for _, piece := range pieces {
		text.WriteString(piece.Value)
	}
	return &dom.Node{Kind: dom.Text, Value: text.String()}
}

func (l *layout) add(g group, it item) {
	size := roughSize(it.node)
	if g != l.group || l.bytes+size > runBytes {
		l.endRun()
	}
	l.run = append(l.run, it)
	l.group = g
	l.bytes += size
	l.nodes++
	if l.nodes%nodesPerCheck == 0 {
		l.err = cmp.Or(l.err, l.ctx.Err())
	}
}

func (l *layout) endRun() {
	if len(l.run) == 0 || l.err != nil {
		return
	}
	l.err = l.emit(l.group, l.run)
	l.run, l.bytes = l.run[:0], 0
}

func roughSize(n *dom.Node) int {
	size := len(n.Value)
	if n.Name != nil {
		size += 2*len(n.Name.Qualified) + len("<></>")
	}
	for a := n.Attr; a != nil; a = a.Next {
		if a.Kind == dom.Namespace {
			size += roughSize(a)
		}
	}
	return size
}

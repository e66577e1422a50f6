// Package predicatedoc shows a document to a predicate, converting it only on demand.
package predicatedoc

import (
	"bytes"
	"sync"

	"github.com/antchfx/xmlquery"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/querytree"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
)

// Document implements predicates.Document.
type Document struct {
	Doc *dom.Document

	// WrittenNodes holds the nodes that a write adds, removes or replaces.
	WrittenNodes []*dom.Node

	mu   sync.Mutex
	tree *querytree.Tree
	xml  []byte
}

// TakeBack cuts d off from the document, keeping only what it has converted already.
// A predicate that outlives its deadline may still call d while the document changes.
func (d *Document) TakeBack() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.Doc, d.WrittenNodes = dom.NewDocument(), nil
}

// Tree returns the document node.
func (d *Document) Tree() *xmlquery.Node {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.exported().Root()
}

func (d *Document) exported() *querytree.Tree {
	if d.tree == nil {
		d.tree = querytree.Export(d.Doc)
	}
	return d.tree
}

// XML returns the document as text, without its DOCTYPE.
func (d *Document) XML() []byte {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.xml == nil {
		var out bytes.Buffer
		_ = xmlio.Write(&out, d.Doc) // a bytes.Buffer does not fail
		d.xml = out.Bytes()
	}
	return d.xml
}

// Written returns the written nodes, as parts of Tree.
func (d *Document) Written() []*xmlquery.Node {
	return eachWritten(d, func(n *dom.Node) *xmlquery.Node { return d.exported().Node(n) })
}

// WrittenXML returns each written node as text.
func (d *Document) WrittenXML() [][]byte { return eachWritten(d, xmlio.Fragment) }

// WrittenPaths returns the path of each written node.
func (d *Document) WrittenPaths() []string { return eachWritten(d, new(dom.Paths).Of) }

func eachWritten[T any](d *Document, convert func(*dom.Node) T) (all []T) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, n := range d.WrittenNodes {
		all = append(all, convert(n))
	}
	return all
}

package pep

import (
	"errors"
	"io"

	"github.com/antchfx/xmlquery"

	"github.com/xxacf/xxacf/internal/xml/querytree"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
)

// Parse reads a document strictly, under the default limits. Unlike
// xmlquery.Parse it expands internal entities, applies attribute defaults and
// normalises attribute values. It never opens an external entity or DTD.
func Parse(src io.Reader) (*xmlquery.Node, error) {
	stream, err := xmlio.Start(src, xmlio.Options{})
	if err != nil {
		return nil, err
	}
	return querytree.Parse(stream)
}

// Serialize writes a document with its DOCTYPE, or one node with the namespaces
// in scope at it, as UTF-8. It applies no policy.
func Serialize(dst io.Writer, node *xmlquery.Node) error {
	if node == nil {
		return errors.New("the node is nil")
	}
	if node.Type == xmlquery.DocumentNode {
		tree, err := querytree.Import(node, xmlio.Limits{})
		if err != nil {
			return err
		}
		return xmlio.WriteWithDoctype(dst, tree.Doc)
	}
	n, err := querytree.ImportFragment(node, xmlio.Limits{})
	if err != nil {
		return err
	}
	_, err = dst.Write(xmlio.Fragment(n))
	return err
}

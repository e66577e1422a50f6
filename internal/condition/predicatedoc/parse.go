package predicatedoc

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

// Parse makes the document for a predicate that runs with no policy set, as when
// someone tests a plugin. written, unless empty, is an XPath expression for the
// nodes being written, and may use any prefix that the document declares.
func Parse(ctx context.Context, xml []byte, written string) (*Document, error) {
	doc, err := xmlio.Parse(bytes.NewReader(xml), xmlio.Options{})
	if err != nil {
		return nil, err
	}
	d := &Document{Doc: doc}
	if written == "" {
		return d, nil
	}
	if d.WrittenNodes, err = find(ctx, doc, written); err != nil {
		return nil, fmt.Errorf("the written nodes %s: %w", written, err)
	}
	return d, nil
}

func find(ctx context.Context, doc *dom.Document, path string) ([]*dom.Node, error) {
	prefixes := map[string]string{}
	for n := range doc.Root.Subtree() {
		for a := n.Attr; a != nil; a = a.Next {
			if a.Kind == dom.Namespace && a.Name.Prefix != "" && prefixes[a.Name.Local] == "" {
				prefixes[a.Name.Local] = a.Value
			}
		}
	}
	expr, err := xpath.Compile(path, prefixes)
	if err != nil {
		return nil, err
	}
	found, err := xpath.NewEvaluator(ctx, doc, nil, 0).Evaluate(expr.Root, doc.Root)
	if err != nil {
		return nil, err
	}
	if len(found.Nodes) == 0 {
		return nil, errors.New("no node is selected")
	}
	return found.Nodes, nil
}

package policytest

import (
	"context"
	"fmt"
	"strings"

	"github.com/xxacf/xxacf/conformance"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

// checkQuery refuses a query with a misspelt path, which would count 0 in any view.
func checkQuery(ctx context.Context, q conformance.Question) error {
	if q.Action != conformance.Query {
		return nil
	}
	expr, errExpr := xpath.Compile(q.XPath, q.Namespaces)
	doc, errDoc := xmlio.Parse(strings.NewReader(q.Document), xmlio.Options{})
	if errExpr != nil || errDoc != nil {
		return nil // the query itself reports these
	}
	for _, path := range barePaths(expr.Root) {
		if found, err := xpath.NewEvaluator(ctx, doc, nil, 0).Evaluate(path, doc.Root); err == nil && len(found.Nodes) == 0 {
			return fmt.Errorf("a path in %s matches nothing in the document", q.XPath)
		}
	}
	return nil
}

// barePaths lists the outermost paths without their predicates, which can hold in a view and not in the source.
func barePaths(t xpath.Term) (paths []xpath.Term) {
	if path, ok := t.(*xpath.Path); ok && path.Start == nil {
		bare := &xpath.Path{Absolute: path.Absolute}
		for _, step := range path.Steps {
			bare.Steps = append(bare.Steps, xpath.Step{Axis: step.Axis, Test: step.Test})
		}
		return []xpath.Term{bare}
	}
	for _, operand := range xpath.Operands(t) {
		paths = append(paths, barePaths(operand)...)
	}
	return paths
}

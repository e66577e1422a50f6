package engine

import (
	"github.com/xxacf/xxacf/internal/condition/predicatedoc"
	"github.com/xxacf/xxacf/internal/xml/dom"
)

// Content is the unfiltered document that predicates may read.
type Content struct {
	Doc *dom.Document

	// Written holds the nodes that a write adds, removes or replaces.
	Written []*dom.Node
}

// lentContent adds what the built-in xpath predicate needs. That one runs on the
// caller's goroutine, so it takes no lock.
type lentContent struct {
	predicatedoc.Document
	steps int
}

func (c *lentContent) DOM() *dom.Document { return c.Doc }

func (c *lentContent) XPathSteps() int { return c.steps }

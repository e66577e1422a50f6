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

// predicateDocument adds what the built-in xpath predicate needs. That predicate
// runs on the caller's goroutine, so these methods take no lock.
type predicateDocument struct {
	predicatedoc.Document
	steps int
}

func (c *predicateDocument) DOM() *dom.Document { return c.Doc }

func (c *predicateDocument) XPathSteps() int { return c.steps }

// Package sdk turns a Go program into an xxacf plugin.
//
// Describe what you offer in a [Plugin] and pass it to [Serve] from main. A
// [Predicate] is a test that policies can name, a [Mask] changes a value that
// a subject reads, a [Provider] supplies attributes, and a [Generator] makes
// fake values. The host sends only what each declares that it needs.
//
// All functions are called concurrently, and should return once their context
// is done. An error or a panic makes the predicate undecided; its text reaches
// operators and never the requesting subject. Package plugintest tests a
// plugin, and docs/plugins.md is the guide.
package sdk

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"time"
)

// Plugin is all that one binary offers.
type Plugin struct {
	Predicates []Predicate
	Providers  []Provider
	Generators []Generator
	Masks      []Mask
}

// Predicate is a test that policies name in <predicate name="...">.
type Predicate struct {
	Name        string
	Description string
	Parameters  []Parameter

	// Needs lists attributes that each call gets. If one has no value, the
	// predicate is undecided and is not called.
	Needs []string
	// Optional lists attributes that a call gets if they have a value.
	Optional []string

	// TakesText allows text inside the <predicate> element.
	TakesText bool
	// ReadsDocument asks for Request.Document, and ReadsWritten for Request.Written.
	ReadsDocument, ReadsWritten bool
	// Stable promises that the answer depends on the Request alone. Other
	// predicates are undecided when a document is published encrypted.
	Stable bool

	// Validate, if set, checks the values of parameters when policies load.
	Validate func(use Use) error
	Evaluate func(ctx context.Context, r *Request) (bool, error)
}

// Parameter describes one <parameter>. The host refuses a policy that gives an
// undeclared one, lacks a required one, or repeats one that is not Repeated.
type Parameter struct {
	Name        string
	Description string
	Required    bool
	Repeated    bool
}

// Use is one <predicate> or <mask> element of a policy.
type Use struct {
	Parameters map[string][]string
	Text       string
}

// Parameter returns the first value of a parameter without surrounding space, or "".
func (u Use) Parameter(name string) string {
	if values := u.Parameters[name]; len(values) > 0 {
		return strings.TrimSpace(values[0])
	}
	return ""
}

// Request is one call of a predicate.
type Request struct {
	Use
	Attributes Attributes
	// Document is the unfiltered document in UTF-8: as it is after the change
	// for an add and for the post phase of a replace, and otherwise as it stands.
	Document []byte
	// Written is empty for a read.
	Written []Node
}

// Node is a node of the document that the request writes.
type Node struct {
	// Path is like /order[1]/ds:Signature[2], with the document's own prefixes.
	Path string
	// XML is the node alone, with the namespaces that are in scope.
	XML []byte
}

// Provider supplies attributes. Callers can no longer state the names that it owns.
type Provider struct {
	// Names are like "workflow.state", or patterns like "workflow.*".
	Names       []string
	Description string
	// Needs and Optional are as in Predicate.
	Needs, Optional []string

	// Get returns any value that encoding/json can write, or nil if the attribute has none.
	Get func(ctx context.Context, name string, request Attributes) (any, error)
}

// Generator makes fake values for fake reads.
type Generator struct {
	Name        string
	Description string
	// Generate must give equal answers to equal requests.
	Generate func(ctx context.Context, r Fake) (string, error)
}

// Fake asks for one value. It never holds the real one.
type Fake struct {
	// Type names the schema type, and BaseType the built-in type that it derives from.
	Type, BaseType string
	Path           string
	Seed           uint64
	// Attempt rises from 0 each time that a value is refused as invalid or repeated.
	Attempt int
}

// Rand returns a random source that depends only on Seed and Attempt.
func (f Fake) Rand() *rand.Rand { return rand.New(rand.NewPCG(f.Seed, uint64(f.Attempt))) }

// Attributes maps dotted names to JSON values. Whole numbers are ints.
type Attributes map[string]any

// Text returns an attribute that must be text.
func (a Attributes) Text(name string) (string, error) {
	if text, ok := a[name].(string); ok {
		return text, nil
	}
	return "", a.isNot(name, "text")
}

// Number returns an attribute that must be a number, or text that spells one.
func (a Attributes) Number(name string) (float64, error) {
	switch v := a[name].(type) {
	case int:
		return float64(v), nil
	case float64:
		return v, nil
	case string:
		if f, err := strconv.ParseFloat(strings.TrimSpace(v), 64); err == nil && !math.IsNaN(f) && !math.IsInf(f, 0) {
			return f, nil
		}
	}
	return 0, a.isNot(name, "a number")
}

// Time returns an attribute that must be an RFC 3339 time, as env.time is.
func (a Attributes) Time(name string) (time.Time, error) {
	text, _ := a[name].(string)
	if t, err := time.Parse(time.RFC3339, text); err == nil {
		return t, nil
	}
	return time.Time{}, a.isNot(name, "a time")
}

func (a Attributes) isNot(name, kind string) error {
	if a[name] == nil {
		return fmt.Errorf("attribute %s was not sent; list it in Needs", name)
	}
	return fmt.Errorf("attribute %s is not %s", name, kind)
}

package conformance

import (
	"errors"
	"slices"

	"github.com/antchfx/xmlquery"

	"github.com/xxacf/xxacf/predicates"
)

// maskObligation is in the decision on a masked node.
const maskObligation = "mask"

func (d Decision) isMasked() bool { return slices.Contains(d.Obligations, maskObligation) }

// canBeMasked is false for the nodes that every mask leaves as they are.
func (n *sourceNode) canBeMasked() bool {
	if n.real.Type == xmlquery.AttributeNode && n.real.NamespaceURI == "http://www.w3.org/2001/XMLSchema-instance" {
		return n.real.Data != "type" && n.real.Data != "nil"
	}
	return n.decided && n.real.Type != xmlquery.ElementNode
}

func (q Question) maskKey(name string) ([]byte, error) {
	secret, found := q.MaskKeys[name]
	if !found {
		return nil, errors.New("the case's mask_keys do not have it")
	}
	return []byte(secret), nil
}

// forwardMasks gives a registry of stubs the masks of base, which check their own parameters.
func (s survey) forwardMasks(registry, base *predicates.Registry) {
	for name, parameters := range s.masks {
		d := predicates.MaskDefinition{Name: name, Parameters: repeatable(parameters), TakesText: true}
		d.CompileBatch = func(spec predicates.Spec) (predicates.MaskBatchFunc, error) {
			compiled, err := base.CompileMask(name, spec)
			return compiled.Apply, err
		}
		_ = registry.RegisterMask(d) // a built-in mask fails and needs no entry, and the load reports a nameless one
	}
}

package predicates

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/pip"
)

// builtInMasks are the names that policies may use without registering them.
var builtInMasks = []string{"constant", "expr", "generalize", "hash", "partial", "pseudonym", "replace", "shift"}

// MaskDefinition describes a mask of your own.
type MaskDefinition struct {
	// Name is what policies write in <mask name="...">.
	Name        string
	Description string
	Parameters  []Parameter

	// TakesText allows text inside the <mask> element.
	TakesText bool

	// Compile is called for each use in a policy, once its parameters are known
	// to fit Parameters. An error stops the load.
	Compile func(spec Spec) (MaskFunc, error)

	// CompileBatch stands in place of Compile for a mask whose calls are costly.
	// A read then holds the document, and asks about many values at once.
	CompileBatch func(spec Spec) (MaskBatchFunc, error)
}

// MaskFunc returns what stands in place of a value, which has no white space
// around it and is never empty. After an error the value is withheld, and the
// error's text is shown to nobody, since it may quote the value.
//
// It must be safe for concurrent use, and should return once ctx is done.
type MaskFunc func(ctx context.Context, value string, attributes *pip.Context) (string, error)

// MaskBatchFunc is a [MaskFunc] for many values. It maps each to its masked
// value. One that it leaves out is withheld, and after an error all are.
type MaskBatchFunc func(ctx context.Context, values []string, attributes *pip.Context) (map[string]string, error)

// RegisterMask adds a mask. Do so before loading the policies that use it. A
// name that is taken is an error.
func (r *Registry) RegisterMask(d MaskDefinition) error {
	if d.Name == "" || (d.Compile == nil) == (d.CompileBatch == nil) {
		return fmt.Errorf("mask %q needs a Name, and either Compile or CompileBatch", d.Name)
	}
	s, err := newSignature("mask "+d.Name, d.Parameters, d.TakesText)
	if err != nil {
		return err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.masks[d.Name] != nil || slices.Contains(builtInMasks, d.Name) {
		return fmt.Errorf("mask %s is already registered", d.Name)
	}
	if r.masks == nil {
		r.masks = map[string]*maskEntry{}
	}
	r.masks[d.Name] = &maskEntry{d, s}
	return nil
}

type maskEntry struct {
	MaskDefinition
	signature
}

// CompileMask checks one use of a registered mask, as [Registry.Compile] does
// that of a predicate. The built-in masks need keys, so package pdp compiles them.
func (r *Registry) CompileMask(name string, spec Spec) (*CompiledMask, error) {
	e, err := r.lookupMask(name)
	if err != nil {
		return nil, err
	}
	c := &CompiledMask{definition: e}
	err = e.compile(spec, func() (made bool, err error) {
		if e.CompileBatch != nil {
			c.apply, err = e.CompileBatch(spec)
			return c.apply != nil, err
		}
		one, err := e.Compile(spec)
		c.apply = eachValue(one)
		return one != nil, err
	})
	if err != nil {
		return nil, err
	}
	return c, nil
}

func (r *Registry) lookupMask(name string) (*maskEntry, error) {
	r.mu.RLock()
	defer r.mu.RUnlock()
	if e := r.masks[name]; e != nil {
		return e, nil
	}
	return nil, unknown("mask", name, slices.AppendSeq(slices.Clone(builtInMasks), maps.Keys(r.masks)))
}

func eachValue(mask MaskFunc) MaskBatchFunc {
	return func(ctx context.Context, values []string, attributes *pip.Context) (map[string]string, error) {
		masked := make(map[string]string, len(values))
		for _, value := range values {
			if result, err := mask(ctx, value, attributes); err == nil {
				masked[value] = result
			}
		}
		return masked, nil
	}
}

// CompiledMask is a registered mask with its parameters checked. It is safe for concurrent use.
type CompiledMask struct {
	definition *maskEntry
	apply      MaskBatchFunc
}

// WantsBatches reports whether the mask was defined with CompileBatch.
func (c *CompiledMask) WantsBatches() bool { return c.definition.CompileBatch != nil }

// Apply maps values to their masked values, and leaves out those that the mask
// cannot handle. A mask that panics, or outlasts the request's time-out, gives
// an error. No error holds anything that the mask wrote.
func (c *CompiledMask) Apply(ctx context.Context, values []string, attributes *pip.Context) (map[string]string, error) {
	if attributes == nil {
		attributes = (*pip.Point)(nil).Begin(pip.Request{})
	}
	label := c.definition.label
	masked, err := fault.Guard(ctx, attributes, c.definition, label, func(ctx context.Context) (map[string]string, error) {
		return c.apply(ctx, values, attributes)
	})
	if err != nil {
		return nil, errors.New(fault.Safe(err, label).Error())
	}
	return masked, nil
}

package pip

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/condition/safeexpr"
)

// Derived returns a Provider that computes attributes from others. It maps
// each name to an expression in the language of the expr predicate. An
// expression that gives nil makes its attribute absent.
func Derived(expressions map[string]string) (Provider, error) {
	d := derived{}
	var errs []error
	for _, name := range slices.Sorted(maps.Keys(expressions)) {
		program, err := safeexpr.Compile(expressions[name], false)
		if err != nil {
			errs = append(errs, fmt.Errorf("derived attribute %s: %w", name, err))
		} else if strings.Contains(name, "*") {
			errs = append(errs, fmt.Errorf("derived attribute %s: a pattern cannot be derived", name))
		}
		d[name] = program
	}
	if len(errs) > 0 {
		return nil, errors.Join(errs...)
	}
	if _, err := New(0, d); err != nil {
		return nil, err
	}
	return d, nil
}

type derived map[string]*safeexpr.Program

func (derived) local() {}

func (d derived) Names() []string { return slices.Sorted(maps.Keys(d)) }

func (d derived) Get(ctx context.Context, name string, request *Context) (any, error) {
	if d[name] == nil {
		return nil, ErrAbsent
	}
	return d[name].Run(ctx, request)
}

// checkCycles follows derived attributes across all providers.
func (p *Point) checkCycles() error {
	finished := map[string]bool{}
	var visit func(name string, path []string) error
	visit = func(name string, path []string) error {
		name, provider := p.owner(name)
		if provider == nil {
			return nil
		}
		d, ok := uncached(provider.Provider).(derived)
		if !ok || finished[name] {
			return nil
		}
		if i := slices.Index(path, name); i >= 0 {
			return fmt.Errorf("derived attributes form a cycle: %s -> %s", strings.Join(path[i:], " -> "), name)
		}
		for _, input := range d[name].Reads {
			if err := visit(input, append(path, name)); err != nil {
				return err
			}
		}
		finished[name] = true
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(p.claims)) {
		if err := visit(name, nil); err != nil {
			return err
		}
	}
	return nil
}

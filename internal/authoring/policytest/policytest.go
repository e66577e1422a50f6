// Package policytest runs policy authors' own cases, and finds what they leave untested.
package policytest

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/xxacf/xxacf/conformance"
	"github.com/xxacf/xxacf/internal/config"
	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
)

// Findings is the result of a run.
type Findings struct {
	Report conformance.Report

	// Warnings names what a case states to no effect, each with the case's place.
	Warnings []string

	// Untested lists the policies that no case made final, each with its place.
	// Policies that a case spells out are not counted.
	Untested []string
}

// Run runs cases under a configuration.
func Run(ctx context.Context, c *config.Config, cases []conformance.Case) (f Findings) {
	var (
		loaded   *policy.Set
		warnings []string
		tested   coverage
	)
	subject := conformance.Builtin{
		Predicates:     c.Predicates,
		LoadOptions:    c.LoadOptions(),
		EnforceOptions: []pep.Option{pep.WithSchemaLocations(c.SchemaLocations)},
		Inspect: func(q conformance.Question, policies *pdp.PolicySet) error {
			set := (*engine.Set)(policies).Policies()
			if q.PolicyPath != "" {
				loaded, warnings = set, findWarnings(q, set, c.Providers)
			}
			return errors.Join(checkOperation(q, set), checkQuery(ctx, q))
		},
	}
	for i, one := range cases {
		loaded, warnings = nil, nil
		result := conformance.Run(ctx, subject, cases[i:i+1])[0]
		f.Report = append(f.Report, result)
		for _, warning := range warnings {
			f.Warnings = append(f.Warnings, fmt.Sprintf("%s:%d: warning: case %q: %s", one.File, one.Line, one.Name, warning))
		}
		if loaded != nil {
			tested.note(loaded, result.Final)
		}
	}
	f.Untested = tested.gaps()
	return f
}

// coverage spans case files, which may spell the path of one policy file in different ways.
type coverage struct {
	order []policyKey
	known map[policyKey]*policy.Policy
	final map[policyKey]bool
}

type policyKey struct{ file, id string }

func (c *coverage) note(set *policy.Set, final []string) {
	if c.known == nil {
		c.known, c.final = map[policyKey]*policy.Policy{}, map[policyKey]bool{}
	}
	for _, p := range set.Policies {
		file, _ := filepath.Abs(p.At.File) // without a working folder the file could not have been read
		key := policyKey{file, p.ID}
		if c.known[key] == nil {
			c.known[key], c.order = p, append(c.order, key)
		}
		if _, found := slices.BinarySearch(final, p.ID); found {
			c.final[key] = true
		}
	}
}

func (c *coverage) gaps() (gaps []string) {
	for _, key := range c.order {
		if !c.final[key] {
			gaps = append(gaps, fmt.Sprintf("%s: no case made policy %q final", c.known[key].At, key.id))
		}
	}
	return gaps
}

// Package engine is the decision algorithm that pdp and pep share. It takes the
// paper's first three steps, each in the file of that name: select the policies,
// mark the nodes, resolve each node's marks. Package pep executes the result.
//
//	session, _ := set.Begin(request, rootName)
//	selection, _ := session.Candidates(policy.Read).Select(ctx, content)
//	marker, _ := selection.Marker(ctx, doc, nil)
//	// then marker.Root and marker.Mark down the tree, or marker.Walk
package engine

import (
	"cmp"
	"errors"
	"time"

	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/pip"
	"github.com/xxacf/xxacf/predicates"
)

// Set is a policy set with all that deciding needs. pdp.PolicySet is this type
// under a public name, so (*engine.Set)(set) opens one up inside the module.
type Set struct {
	policies *policy.Set
	options  Options
	plans    *planCache
	timeless bool
}

// Options is what a Set is loaded with.
type Options struct {
	// Environment is behind a pointer, since a pdp.PolicySet must stay comparable.
	Environment *policy.Environment
	Attributes  *pip.Point
	Reader      xmlio.Limits
	XPathSteps  int
}

// Request has the fields of pdp.Request, so the two convert.
type Request struct {
	User       string
	NotUser    bool
	Roles      []string
	Activate   []string
	Operation  string
	Phase      string
	Document   string
	Schema     string
	Attributes pip.Attributes
	Time       time.Time
}

// Asked returns the operation that the request names: read unless it says
// otherwise, and for replace the phase pre.
func (r *Request) Asked() (policy.Operation, error) {
	op := policy.Operation{Name: cmp.Or(r.Operation, policy.Read.Name), Phase: r.Phase}
	switch {
	case op.Name == policy.ReplacePre.Name && op.Phase == "":
		return policy.ReplacePre, nil
	case op.Phase == "" || op == policy.ReplacePre || op == policy.ReplacePost:
		return op, nil
	}
	return op, errors.New("only the operation replace has phases, and they are pre and post")
}

// Load compiles policy files. The error is policy.Problems.
func Load(sources []policy.Source, options Options) (*Set, error) {
	env := *cmp.Or(options.Environment, &policy.Environment{})
	if env.Registry == nil {
		env.Registry = predicates.NewRegistry()
	}
	options.Environment = &env
	policies, err := policy.Load(sources, env)
	if err != nil {
		return nil, err
	}
	return &Set{policies: policies, options: options, plans: &planCache{}}, nil
}

// Policies returns the loaded policies, which must not be changed.
func (s *Set) Policies() *policy.Set { return s.policies }

// Options returns what the set was loaded with.
func (s *Set) Options() Options { return s.options }

// WithPolicies returns the set with other policies, which have come from its own.
func (s *Set) WithPolicies(policies *policy.Set) *Set {
	return &Set{policies: policies, options: s.options, plans: &planCache{}, timeless: s.timeless}
}

// Timeless returns the set with every condition that could change later undecided.
func (s *Set) Timeless() *Set {
	timeless := *s
	timeless.timeless = true
	return &timeless
}

package pdp

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/pip"
	"github.com/xxacf/xxacf/predicates"
)

// PolicySet is a loaded set of roles, users and policies.
type PolicySet engine.Set

// Load reads one policy file, or every *.xml directly in a folder. Mistakes in
// the files come as a [*LoadError].
func Load(path string, options ...Option) (*PolicySet, error) {
	sources, err := policy.ReadSources(path)
	if err != nil {
		return nil, err
	}
	return load(sources, options)
}

// Parse is Load for a policy file in memory. The name appears in errors, and
// locations in the file are relative to it.
func Parse(name string, data []byte, options ...Option) (*PolicySet, error) {
	return load([]policy.Source{{Name: name, Data: data}}, options)
}

// Version identifies the text that the set was loaded from.
func (s *PolicySet) Version() string { return s.engine().Policies().Version }

func (s *PolicySet) engine() *engine.Set { return (*engine.Set)(s) }

// An Option adjusts [Load] and [Parse].
type Option func(*settings)

type settings struct {
	predicates *predicates.Registry
	providers  []pip.Provider
	timeout    time.Duration
	limits     Limits
}

// WithPredicates lets conditions use a registry's predicates. The default has the built-in ones.
func WithPredicates(registry *predicates.Registry) Option {
	return func(s *settings) { s.predicates = registry }
}

// WithProviders adds sources of context attributes.
func WithProviders(providers ...pip.Provider) Option {
	return func(s *settings) { s.providers = append(s.providers, providers...) }
}

// WithTimeout sets the time that one provider or predicate gets. The default is [pip.DefaultTimeout].
func WithTimeout(timeout time.Duration) Option {
	return func(s *settings) { s.timeout = timeout }
}

// WithLimits bounds what a document may cost under this set.
func WithLimits(limits Limits) Option {
	return func(s *settings) { s.limits = limits }
}

// Limits bounds what a document may cost. A zero field takes the default that
// docs/limits.md gives.
type Limits struct {
	// Depth is how deep elements may nest.
	Depth int
	// Attributes is how many one element may have.
	Attributes int
	// TokenBytes is the size of one tag, text, comment or DOCTYPE.
	TokenBytes int
	// ExpansionBytes is what entities and attribute defaults may add.
	ExpansionBytes int
	// XPathSteps is the work that a request's paths, or one query, may do.
	XPathSteps int
}

func load(sources []policy.Source, options []Option) (*PolicySet, error) {
	var s settings
	for _, option := range options {
		option(&s)
	}
	l := s.limits
	if min(l.Depth, l.Attributes, l.TokenBytes, l.ExpansionBytes, l.XPathSteps) < 0 {
		return nil, errors.New("a limit is negative")
	}
	attributes, err := pip.New(s.timeout, s.providers...)
	if err != nil {
		return nil, err
	}
	set, err := engine.Load(sources, engine.Options{
		Predicates: s.predicates, Attributes: attributes, XPathSteps: l.XPathSteps,
		Reader: xmlio.Limits{Depth: l.Depth, Attributes: l.Attributes, TokenBytes: l.TokenBytes, ExpansionBytes: l.ExpansionBytes},
	})
	if problems := policy.Problems(nil); errors.As(err, &problems) {
		public := &LoadError{}
		for _, p := range problems {
			public.Problems = append(public.Problems, Problem{p.File, p.Line, p.Column, p.Message})
		}
		return nil, public
	}
	return (*PolicySet)(set), err
}

// LoadError holds every mistake in a policy set. Its text has one line for each.
type LoadError struct {
	Problems []Problem
}

// Problem is one mistake in a policy file.
type Problem struct {
	File         string
	Line, Column int
	Message      string
}

func (e *LoadError) Error() string {
	lines := make([]string, len(e.Problems))
	for i, p := range e.Problems {
		lines[i] = fmt.Sprintf("%s:%d:%d: %s", p.File, p.Line, p.Column, p.Message)
	}
	return strings.Join(lines, "\n")
}

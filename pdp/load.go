package pdp

import (
	"errors"
	"fmt"
	"strings"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/pip"
)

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

// File is the text of a policy file. Its name appears in errors, and locations in it are relative to that.
type File struct {
	Name string
	Data []byte
}

// ParseFiles is Load for several files in memory, which it merges as it does those of a folder.
func ParseFiles(files []File, options ...Option) (*PolicySet, error) {
	if len(files) == 0 {
		return nil, errors.New("there is no policy file")
	}
	sources := make([]policy.Source, len(files))
	for i, file := range files {
		sources[i] = policy.Source(file)
	}
	return load(sources, options)
}

// WithInstancePolicies returns a set that has the policies of file too. The file
// may hold only the <policy> and <document> elements of that one document.
func (s *PolicySet) WithInstancePolicies(document string, file File) (*PolicySet, error) {
	return published(s.engine().WithInstancePolicies(document, policy.Source(file)))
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
	return published(engine.Load(sources, engine.Options{
		Environment: &s.env, Attributes: attributes, XPathSteps: l.XPathSteps,
		Reader: xmlio.Limits{Depth: l.Depth, Attributes: l.Attributes, TokenBytes: l.TokenBytes, ExpansionBytes: l.ExpansionBytes},
	}))
}

// published gives the result of loading its public types.
func published(set *engine.Set, err error) (*PolicySet, error) {
	problems, ok := errors.AsType[policy.Problems](err)
	if !ok {
		return (*PolicySet)(set), err
	}
	public := &LoadError{}
	for _, p := range problems {
		public.Problems = append(public.Problems, Problem{p.File, p.Line, p.Column, p.Message})
	}
	return nil, public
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

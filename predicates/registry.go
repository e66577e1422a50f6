package predicates

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
)

// Registry maps names to predicates. It is safe for concurrent use.
type Registry struct {
	mu      sync.RWMutex
	entries map[string]*entry
}

type entry struct {
	Definition
	label string
	// A built-in bounds its own work, so it runs with no goroutine or timer.
	builtIn bool
}

// NewRegistry returns a Registry that holds the built-in predicates.
func NewRegistry() *Registry {
	r := &Registry{entries: map[string]*entry{}}
	for _, d := range []Definition{exprPredicate, timePredicate, networkPredicate, locationPredicate, workflowPredicate, xpathPredicate} {
		r.entries[d.Name] = &entry{d, "predicate " + d.Name, true}
	}
	return r
}

// Register adds a predicate. Do so before loading the policies that use it.
// A name that is taken is an error.
func (r *Registry) Register(d Definition) error {
	if d.Name == "" || d.Compile == nil {
		return fmt.Errorf("predicate %q needs a Name and a Compile function", d.Name)
	}
	d.Parameters = slices.Clone(d.Parameters)
	seen := map[string]bool{"": true}
	for _, p := range d.Parameters {
		if seen[p.Name] {
			return fmt.Errorf("predicate %s has an empty or repeated parameter name %q", d.Name, p.Name)
		}
		seen[p.Name] = true
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.entries[d.Name] != nil {
		return fmt.Errorf("predicate %s is already registered", d.Name)
	}
	if r.entries == nil {
		r.entries = map[string]*entry{}
	}
	r.entries[d.Name] = &entry{Definition: d, label: "predicate " + d.Name}
	return nil
}

// Compile checks one use of a predicate. Each mistake is an error of one line,
// and several are joined with errors.Join.
func (r *Registry) Compile(name string, spec Spec) (*Compiled, error) {
	e, err := r.lookup(name)
	if err != nil {
		return nil, err
	}
	test, err := e.compile(spec)
	if err != nil {
		return nil, e.labelEachLine(err)
	}
	return &Compiled{e, test}, nil
}

func (r *Registry) lookup(name string) (*entry, error) {
	r.mu.RLock()
	defer r.mu.RUnlock()
	if e := r.entries[name]; e != nil {
		return e, nil
	}
	known := strings.Join(slices.Sorted(maps.Keys(r.entries)), ", ")
	return nil, fmt.Errorf("unknown predicate %q (known: %s; the configuration file adds those of plugins)", name, known)
}

func (e *entry) compile(spec Spec) (test Func, err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("panic: %v", p)
		}
	}()
	if err := e.checkParameters(spec); err != nil {
		return nil, err
	}
	test, err = e.Compile(spec)
	if test == nil && err == nil {
		return nil, errors.New("its Compile returned no function")
	}
	return test, err
}

func (e *entry) checkParameters(spec Spec) error {
	var errs []error
	var names []string
	for _, p := range e.Parameters {
		names = append(names, p.Name)
		switch n := len(spec.Parameters[p.Name]); {
		case n == 0 && p.Required:
			errs = append(errs, fmt.Errorf("parameter %s is required", p.Name))
		case n > 1 && !p.Repeated:
			errs = append(errs, fmt.Errorf("parameter %s is given %d times", p.Name, n))
		case e.builtIn && slices.ContainsFunc(spec.Parameters[p.Name], isBlank):
			errs = append(errs, fmt.Errorf("parameter %s is empty", p.Name))
		}
	}
	takes := "it takes none"
	if len(names) > 0 {
		takes = "it takes " + strings.Join(names, ", ")
	}
	for _, name := range slices.Sorted(maps.Keys(spec.Parameters)) {
		if !slices.Contains(names, name) {
			errs = append(errs, fmt.Errorf("unknown parameter %q (%s)", name, takes))
		}
	}
	if !e.TakesText && !isBlank(spec.Text) {
		errs = append(errs, errors.New("it takes no text, only <parameter> elements"))
	}
	return errors.Join(errs...)
}

func isBlank(s string) bool { return strings.TrimSpace(s) == "" }

// labelEachLine splits joined errors, and names the predicate on each.
func (e *entry) labelEachLine(err error) error {
	if !strings.Contains(err.Error(), "\n") {
		return errors.Join(fmt.Errorf("%s: %w", e.label, err))
	}
	var errs []error
	for line := range strings.Lines(err.Error()) {
		if !isBlank(line) {
			errs = append(errs, fmt.Errorf("%s: %s", e.label, strings.TrimSpace(line)))
		}
	}
	return errors.Join(errs...)
}

package predicates

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// signature is what a policy may write in one use of a predicate or a mask.
type signature struct {
	label      string
	parameters []Parameter
	takesText  bool
	// A built-in bounds its own work, so it runs with no goroutine or timer.
	builtIn bool
}

func newSignature(label string, parameters []Parameter, takesText bool) (signature, error) {
	seen := map[string]bool{"": true}
	for _, p := range parameters {
		if seen[p.Name] {
			return signature{}, fmt.Errorf("%s has an empty or repeated parameter name %q", label, p.Name)
		}
		seen[p.Name] = true
	}
	return signature{label: label, parameters: slices.Clone(parameters), takesText: takesText}, nil
}

// compile checks spec and then runs build, which reports whether it made a function.
func (s *signature) compile(spec Spec, build func() (made bool, err error)) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("panic: %v", p)
		}
		if err != nil {
			err = s.labelEachLine(err)
		}
	}()
	if err := s.checkParameters(spec); err != nil {
		return err
	}
	made, err := build()
	if !made && err == nil {
		return errors.New("its Compile returned no function")
	}
	return err
}

func (s *signature) checkParameters(spec Spec) error {
	var errs []error
	var names []string
	for _, p := range s.parameters {
		names = append(names, p.Name)
		switch n := len(spec.Parameters[p.Name]); {
		case n == 0 && p.Required:
			errs = append(errs, fmt.Errorf("parameter %s is required", p.Name))
		case n > 1 && !p.Repeated:
			errs = append(errs, fmt.Errorf("parameter %s is given %d times", p.Name, n))
		case s.builtIn && slices.ContainsFunc(spec.Parameters[p.Name], isBlank):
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
	if !s.takesText && !isBlank(spec.Text) {
		errs = append(errs, errors.New("it takes no text, only <parameter> elements"))
	}
	return errors.Join(errs...)
}

func isBlank(s string) bool { return strings.TrimSpace(s) == "" }

// labelEachLine splits joined errors, and puts the label on each.
func (s *signature) labelEachLine(err error) error {
	if !strings.Contains(err.Error(), "\n") {
		return errors.Join(fmt.Errorf("%s: %w", s.label, err))
	}
	var errs []error
	for line := range strings.Lines(err.Error()) {
		if !isBlank(line) {
			errs = append(errs, fmt.Errorf("%s: %s", s.label, strings.TrimSpace(line)))
		}
	}
	return errors.Join(errs...)
}

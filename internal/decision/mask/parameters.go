package mask

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/xxacf/xxacf/predicates"
)

// minKeyBytes is the size of the shortest secret that is accepted.
const minKeyBytes = 32

// parameters reads those of one built-in mask. Its methods note mistakes and carry on.
type parameters struct {
	mask string
	spec predicates.Spec
	env  Environment

	// asked lists the names that the mask knows.
	asked []string
	// inForce has the values with their defaults filled in, and the element's text under "".
	inForce map[string]string
	errs    []error
}

func (p *parameters) problem(format string, args ...any) {
	p.errs = append(p.errs, fmt.Errorf("mask %s: %w", p.mask, fmt.Errorf(format, args...)))
}

func (p *parameters) has(name string) bool {
	if !slices.Contains(p.asked, name) {
		p.asked = append(p.asked, name)
	}
	return len(p.spec.Parameters[name]) > 0
}

func (p *parameters) require(names ...string) {
	for _, name := range names {
		if !p.has(name) {
			p.problem("parameter %s is required", name)
		}
	}
}

// oneOf returns the one of names that is given.
func (p *parameters) oneOf(names ...string) string {
	given := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !p.has(name) })
	if len(given) != 1 {
		p.problem("it takes exactly one of the parameters %s", strings.Join(names, ", "))
		return ""
	}
	return given[0]
}

// verbatim returns a parameter as it was written.
func (p *parameters) verbatim(name, fallback string) string {
	p.inForce[name] = fallback
	if p.has(name) {
		p.inForce[name] = p.spec.Parameters[name][0]
	}
	return p.inForce[name]
}

// word returns a parameter without the space around it, or "" if it is left out.
func (p *parameters) word(name string) string {
	p.inForce[name] = strings.TrimSpace(p.verbatim(name, ""))
	if p.has(name) && p.inForce[name] == "" {
		p.problem("parameter %s is empty", name)
	}
	return p.inForce[name]
}

func (p *parameters) number(name string, fallback, least, most int) int {
	text := p.verbatim(name, strconv.Itoa(fallback))
	n, err := strconv.Atoi(strings.TrimSpace(text))
	if err != nil || n < least || n > most {
		p.problem("parameter %s is %q, but must be a whole number from %d to %d", name, text, least, most)
		return fallback
	}
	p.inForce[name] = strconv.Itoa(n)
	return n
}

// text returns the content of the <mask> element.
func (p *parameters) text() string {
	p.inForce[""] = p.spec.Text
	return p.spec.Text
}

// key returns the secret that the parameter key names. No message holds any of it.
func (p *parameters) key() []byte {
	p.require("key")
	name := p.word("key")
	if name == "" {
		return nil
	}
	if p.env.Keys == nil {
		p.problem("the key %q is missing: no keys are configured", name)
		return nil
	}
	secret, err := p.env.Keys(name)
	switch {
	case err != nil:
		p.problem("the key %q is missing: %s", name, strings.Join(strings.Fields(err.Error()), " "))
	case len(secret) < minKeyBytes:
		p.problem("the key %q is too short: it has %d bytes, and needs at least %d", name, len(secret), minKeyBytes)
	}
	return slices.Clone(secret)
}

// finish adds what the mask did not ask for to the mistakes, and returns them all.
func (p *parameters) finish() error {
	takes := "it takes none"
	if len(p.asked) > 0 {
		takes = "it takes " + strings.Join(p.asked, ", ")
	}
	for _, name := range slices.Sorted(maps.Keys(p.spec.Parameters)) {
		if !slices.Contains(p.asked, name) {
			p.problem("unknown parameter %q (%s)", name, takes)
		} else if count := len(p.spec.Parameters[name]); count > 1 {
			p.problem("parameter %s is given %d times", name, count)
		}
	}
	if _, takesText := p.inForce[""]; !takesText && p.spec.Text != "" {
		p.problem("it takes no text, only <parameter> elements")
	}
	return errors.Join(p.errs...)
}

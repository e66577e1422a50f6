package plugins

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/xxacf/xxacf/pip"
	"github.com/xxacf/xxacf/plugins/internal/wire"
	"github.com/xxacf/xxacf/predicates"
)

// signature is what the descriptions of a predicate and a mask have in common.
type signature interface {
	GetName() string
	GetDescription() string
	GetParameters() []*wire.Parameter
	GetNeeds() []string
	GetOptional() []string
	GetTakesText() bool
}

func (p *Plugin) checkDescription() error {
	d := p.description
	if len(d.Predicates)+len(d.Masks)+len(d.Providers)+len(d.Generators) == 0 {
		return errors.New("it offers no predicate, mask, provider or generator")
	}
	_, err := pip.New(0, p.Providers()...)
	errs := []error{err, p.Register(predicates.NewRegistry())}
	for _, predicate := range d.Predicates {
		errs = append(errs, checkSignature(predicate))
	}
	for _, mask := range d.Masks {
		errs = append(errs, checkSignature(mask))
	}
	for _, provider := range d.Providers {
		if len(provider.Names) == 0 {
			errs = append(errs, errors.New("a provider has no names"))
		}
		errs = append(errs, checkNames(true, slices.Concat(provider.Names, provider.Needs, provider.Optional)...))
	}
	var generators []string
	for _, generator := range d.Generators {
		generators = append(generators, generator.Name)
	}
	return errors.Join(append(errs, checkNames(false, generators...))...)
}

func checkSignature(d signature) error {
	errs := []error{checkNames(false, d.GetName()), checkNames(true, slices.Concat(d.GetNeeds(), d.GetOptional())...)}
	for _, parameter := range d.GetParameters() {
		errs = append(errs, checkNames(false, parameter.Name))
	}
	return errors.Join(errs...)
}

func checkNames(dotted bool, names ...string) error {
	seen := map[string]bool{}
	for _, name := range names {
		switch {
		case name == "" || strings.ContainsFunc(name, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }):
			return fmt.Errorf("%q is not a name", name)
		case dotted && !strings.Contains(name, "."):
			return fmt.Errorf("%q is not an attribute name like subject.ward", name)
		case seen[name]:
			return fmt.Errorf("%s is listed twice", name)
		}
		seen[name] = true
	}
	return nil
}

// Summary lists what the plugin offers, and the checksum to pin it by, for people to read.
func (p *Plugin) Summary() string {
	var s summary
	s.line("", p.label, "")
	if sum, err := checksum(p.config.Command); err == nil {
		s.line("  ", "sha256 "+sum, "")
	}
	for _, d := range p.description.Predicates {
		s.predicate(d)
	}
	for _, d := range p.description.Masks {
		s.signature("mask", d)
	}
	for _, d := range p.description.Providers {
		s.line("\n", "attribute "+strings.Join(d.Names, ", "), d.Description)
		s.inputs(d.Needs, d.Optional)
	}
	for _, d := range p.description.Generators {
		s.line("\n", "generator "+d.Name, d.Description)
	}
	return s.String()
}

type summary struct{ strings.Builder }

func (s *summary) line(indent, head, description string) {
	if description != "" {
		head += ": " + description
	}
	s.WriteString(indent + printable(head) + "\n")
}

func (s *summary) note(applies bool, text string) {
	if applies {
		s.line("  ", text, "")
	}
}

func (s *summary) inputs(needs, optional []string) {
	s.note(len(needs) > 0, "needs "+strings.Join(needs, ", "))
	s.note(len(optional) > 0, "also uses "+strings.Join(optional, ", "))
}

func (s *summary) signature(kind string, d signature) {
	s.line("\n", kind+" "+d.GetName(), d.GetDescription())
	for _, p := range d.GetParameters() {
		use := "optional"
		if p.Required {
			use = "required"
		}
		if p.Repeated {
			use += ", may repeat"
		}
		s.line("  ", "parameter "+p.Name+" ("+use+")", p.Description)
	}
	s.inputs(d.GetNeeds(), d.GetOptional())
	s.note(d.GetTakesText(), "takes text")
}

func (s *summary) predicate(d *wire.Predicate) {
	s.signature("predicate", d)
	s.note(d.ReadsDocument, "reads the document")
	s.note(d.ReadsWritten, "reads the nodes being written")
	s.note(d.Stable, "stable, so usable for encrypted publishing")
}

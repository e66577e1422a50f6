package policy

import (
	"path/filepath"
	"strings"

	"github.com/xxacf/xxacf/predicates"
)

func (l *loader) condition(e element) *Condition {
	if e.tag() == "predicate" {
		return l.predicate(e)
	}
	c := &Condition{Operator: e.requiredKeyword("operation", "not", "and", "nand", "or", "nor", "xor")}
	for _, child := range e.children("condition", "predicate") {
		operand := l.condition(child)
		c.Operands = append(c.Operands, operand)
		c.ReadsDocument = c.ReadsDocument || operand.ReadsDocument
	}
	if c.Operator == "not" && len(c.Operands) != 1 {
		e.problem("not takes exactly one operand, but has %d", len(c.Operands))
	} else if len(c.Operands) == 0 {
		e.problem("<condition> needs at least one operand")
	}
	return c
}

// spec reads one use of a predicate or a mask.
func (l *loader) spec(e element) predicates.Spec {
	spec := predicates.Spec{
		Text: strings.TrimSpace(e.node.StringValue()), Parameters: map[string][]string{},
		Namespaces: e.node.InScope(), Dir: filepath.Dir(e.name), FS: l.env.FS,
	}
	delete(spec.Namespaces, "")
	for _, parameter := range e.children("parameter") {
		name, value := parameter.required("name"), parameter.verbatim("value")
		if name != "" {
			spec.Parameters[name] = append(spec.Parameters[name], value)
		}
	}
	return spec
}

func (l *loader) predicate(e element) *Condition {
	c := &Condition{Name: e.required("name"), Spec: l.spec(e)}
	if c.Name != "" {
		l.compile(e, c)
	}
	return c
}

func (l *loader) compile(e element, c *Condition) {
	var err error
	if c.Predicate, err = l.env.Registry.Compile(c.Name, c.Spec); err != nil {
		e.problemsOf(err)
		return
	}
	c.ReadsDocument = c.Predicate.ReadsDocument()
}

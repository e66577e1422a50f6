package policy

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/xxacf/xxacf/internal/decision/match"
	"github.com/xxacf/xxacf/internal/xml/xpath"
	"github.com/xxacf/xxacf/predicates"
)

func (l *loader) policy(e element) *Policy {
	p := &Policy{ID: e.required("id"), At: e.at(), Index: len(l.set.Policies)}
	if first := l.set.byID[p.ID]; first != nil {
		e.problemIn("id", "duplicate policy id %q, first used at %s", p.ID, first.At)
	} else if p.ID != "" {
		l.set.byID[p.ID] = p
	}
	l.set.Policies = append(l.set.Policies, p)
	for _, subject := range e.exactlyOne("subject") {
		p.Role = l.role(subject, "role", subject.required("role"))
	}
	var object element
	for _, object = range e.exactlyOne("object") {
		l.object(object, p)
	}
	p.Operations = operations(e)
	for _, permission := range e.exactlyOne("permission") {
		readPermission(permission, object, p)
	}
	for _, condition := range e.atMostOne("condition") {
		p.Condition = l.condition(condition)
	}
	for _, obligation := range e.children("obligation") {
		p.Obligations = append(p.Obligations, readObligation(obligation, p.ID))
	}
	return p
}

func (l *loader) object(e element, p *Policy) {
	if e.has("schema") == e.has("document") {
		e.problem("<object> takes either schema or document")
	}
	if id := e.optional("schema"); id != "" {
		p.Schema = l.set.Schemas[id]
		if p.Schema == nil {
			e.problemIn("schema", "unknown schema %q%s", id, hint(id, l.set.Schemas))
		}
	}
	p.Document = e.optional("document")
	p.ObjectAt = e.at()
	if e.has("xpath") {
		p.ObjectAt = e.position(e.node.Attribute("", "xpath"))
	}
	expr, err := xpath.Compile(cmp.Or(e.optional("xpath"), "/"), e.node.InScope())
	switch {
	case err != nil:
		e.problemIn("xpath", "bad XPath: %v", err)
	case expr.Root.Type() != xpath.NodeSetType:
		e.problemIn("xpath", "bad XPath: it gives a value, but an object must select nodes")
	case expr.UsesNamespaceAxis:
		e.problemIn("xpath", "bad XPath: an object cannot use the namespace axis, since declarations stay with their element")
	default:
		p.Object = match.NewPattern(expr)
	}
}

func operations(policy element) (found []Operation) {
	if len(policy.children("operation")) == 0 {
		policy.problem("<policy> is missing its <operation>")
	}
	for _, e := range policy.children("operation") {
		named := []Operation{{e.required("name"), e.keyword("phase", "pre", "post")}}
		switch op := named[0]; {
		case op.Name == ReplacePre.Name && op.Phase == "":
			named = []Operation{ReplacePre, ReplacePost}
		case op.Name != ReplacePre.Name && op.Phase != "":
			e.problemIn("phase", "only the operation replace has phases")
		}
		for _, op := range named {
			if !slices.Contains(found, op) {
				found = append(found, op)
			}
		}
	}
	return found
}

func readPermission(e, object element, p *Policy) {
	p.Grants = e.requiredKeyword("type", "grant", "deny") == "grant"
	p.Up = e.keyword("propagation_direction", "down", "up") == "up"
	switch text := e.optional("propagation_level"); strings.ToLower(text) {
	case "":
		p.Level = LevelLeftOut
	case "unbounded":
		p.Level = Unbounded
	default:
		level, err := strconv.ParseUint(text, 10, 31)
		p.Level = int(level) // a number out of range comes back as Unbounded
		if err != nil && !errors.Is(err, strconv.ErrRange) {
			e.problemIn("propagation_level", "propagation_level is %q, but must be a whole number from 0, or unbounded", text)
		}
	}
	switch e.keyword("strength", "normal", "hard", "soft") {
	case "hard":
		p.Strength = Hard
		if object.node != nil && object.has("document") {
			e.problemIn("strength", "strength hard needs a schema object")
		}
	case "soft":
		p.Strength = Soft
		if object.node != nil && object.has("schema") {
			e.problemIn("strength", "strength soft needs a document object")
		}
	}
}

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

func (l *loader) predicate(e element) *Condition {
	c := &Condition{Name: e.required("name"), Spec: predicates.Spec{
		Text: strings.TrimSpace(e.node.StringValue()), Parameters: map[string][]string{}, Namespaces: e.node.InScope(), Dir: filepath.Dir(e.name),
	}}
	delete(c.Spec.Namespaces, "")
	for _, parameter := range e.children("parameter") {
		name, value := parameter.required("name"), parameter.verbatim("value")
		if name != "" {
			c.Spec.Parameters[name] = append(c.Spec.Parameters[name], value)
		}
	}
	if c.Name == "" {
		return c
	}
	var err error
	if c.Predicate, err = l.registry.Compile(c.Name, c.Spec); err != nil {
		for line := range strings.Lines(err.Error()) {
			e.problem("%s", strings.TrimSpace(line))
		}
		return c
	}
	c.ReadsDocument = c.Predicate.ReadsDocument()
	return c
}

func readObligation(e element, policy string) Obligation {
	o := Obligation{ID: e.required("id"), Policy: policy, Parameters: map[string]string{}}
	for _, parameter := range e.children("parameter") {
		name := parameter.required("name")
		if _, repeated := o.Parameters[name]; repeated {
			parameter.problem("duplicate parameter %q", name)
		}
		o.Parameters[name] = parameter.verbatim("value")
	}
	return o
}

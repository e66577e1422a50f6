package simulation

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/xml/xpath"
	"github.com/xxacf/xxacf/pip"
	"github.com/xxacf/xxacf/predicates"
)

// facts tells what is the same in all of a subject's requests from what is not.
type facts struct {
	*Lab

	// sure holds only the attributes that every such request has.
	sure *pip.Context

	// own holds the attributes that come from the policy set, and so may differ between two sets.
	own pip.Attributes
}

func (l *Lab) factsOf(session *engine.Session, op policy.Operation) *facts {
	f := &facts{Lab: l, own: pip.Attributes{"subject.roles": slices.Sorted(slices.Values(session.Roles())), "resource.schema": session.SchemaID()}}
	request := pip.Request{User: session.Request.User, Operation: op.Name, Document: session.Request.Document, Schema: session.SchemaID(), Timeless: true}
	if user := l.set.Policies().Users[request.User]; user != nil {
		if maps.Copy(f.own, user.Attributes); !l.options.Providers {
			request.Stored = user.Attributes
		}
	}
	if f.sure = new(pip.Point).Begin(request); l.options.Pinned {
		f.sure = session.Attributes(op.Name)
	}
	return f
}

// lasting reports whether no caller could have changed what was read.
func (f *facts) lasting(reads []pip.Read) bool {
	return f.options.Pinned || !slices.ContainsFunc(reads, func(r pip.Read) bool {
		_, group := r.Value.(map[string]any) // a caller can add members
		return r.Err != nil || group
	})
}

// condition turns a condition into a formula. trace is nil unless the lab is pinned.
func (f *facts) condition(c *policy.Condition, trace *engine.Trace) *Formula {
	switch {
	case c == nil:
		return nil
	case trace != nil && trace.Truth != engine.Unknown:
		return &Formula{constant: trace.Truth}
	case c.Operator == "":
		return f.bind(f.split(c))
	}
	joined := &Formula{operator: c.Operator}
	for i, operand := range c.Operands {
		var inner *engine.Trace
		if trace != nil {
			inner = trace.Operands[i]
		}
		joined.operands = append(joined.operands, f.condition(operand, inner))
	}
	return joined
}

func (f *facts) bind(template *Formula) *Formula {
	t := template.test
	if t == nil {
		bound := &Formula{operator: template.operator}
		for _, operand := range template.operands {
			bound.operands = append(bound.operands, f.bind(operand))
		}
		return bound
	}
	if t.compiled != nil {
		watched := f.sure.Watch()
		if holds, err := t.compiled.Evaluate(f.ctx, predicates.Input{Attributes: watched}); err == nil && f.lasting(watched.Reads()) {
			return &Formula{constant: truth(holds)}
		}
	}
	_, known := builtIn[t.name]
	return &Formula{atom: &Atom{Key: t.key + f.inputs(t.text, !known || f.options.Providers && t.name != "time"), Text: "`" + t.text + "`"}}
}

// inputs spells out the set's own attributes that a text may read.
func (f *facts) inputs(text string, readsAny bool) string {
	var key []byte
	for _, name := range slices.Sorted(maps.Keys(f.own)) {
		if readsAny || strings.Contains(text, strings.Split(name, ".")[1]) {
			key = fmt.Appendf(key, "|%q=%#v", name, f.own[name])
		}
	}
	return string(key)
}

// variables spells out the values of a path's variables, if all of them are sure.
func (f *facts) variables(expr *xpath.Expr) (key string, sure bool) {
	watched := f.sure.Watch()
	for _, name := range expr.Variables {
		value, err := watched.Get(f.ctx, name)
		if err == nil {
			_, err = xpath.ValueOf(value)
		}
		if err != nil {
			return "", false
		}
		key += fmt.Sprintf("|%#v", value)
	}
	return key, f.lasting(watched.Reads())
}

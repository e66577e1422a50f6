package simulation

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/match"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

// Case is all the requests of one subject for one operation on the document.
type Case struct {
	lab     *Lab
	session *engine.Session
	op      policy.Operation

	rules []*Rule

	// defaultKey and rolesKey are made on first use.
	defaultKey, rolesKey string

	// Lacks names the subject.* variables that a declared user has no value for. They fail the user's requests.
	Lacks []string
}

// Rule is a candidate policy. One whose variables may vary is a Rule for each depth that it can select at.
type Rule struct {
	Policy *policy.Policy

	// When includes, if its variables may vary, whether the path selects the node.
	When *Formula

	// Obligations holds an atom for each, which is true if it is fulfilled.
	Obligations []*Atom

	// path is the policy's own or a layer of it, and values spells out its variables.
	path   *match.Pattern
	values string
	ownKey string
}

// Varies reports whether the rule applies in some requests only.
func (r *Rule) Varies() bool { return r.When.Settled() != engine.True }

// Open finds the candidates of a session of the lab's set.
func (l *Lab) Open(session *engine.Session, op policy.Operation) (*Case, error) {
	c, candidates := &Case{lab: l, session: session, op: op}, session.Candidates(op)
	if len(candidates.Rules) == 0 {
		return c, nil
	}
	traces, known := make([]*engine.Trace, len(candidates.Rules)), l.factsOf(session, op)
	if l.options.Pinned {
		_, traces, _ = candidates.Explain(l.ctx, &engine.Content{Doc: l.doc}) // the error is for a variable, which add sees to
	}
	for i, candidate := range candidates.Rules {
		when := known.condition(candidate.Policy.Condition, traces[i])
		if when.Settled() == engine.False {
			continue
		}
		if l.set.Policies().Users[session.Request.User] != nil {
			c.Lacks = append(c.Lacks, slices.DeleteFunc(l.unbound(candidates, candidate.Policy), isNotSubjects)...)
		}
		if err := c.add(candidate.Policy, when, known); err != nil {
			return nil, err
		}
	}
	return c, nil
}

func isNotSubjects(name string) bool { return !strings.HasPrefix(name, "subject.") }

func (c *Case) add(p *policy.Policy, when *Formula, known *facts) error {
	expr := p.Object.Expr
	if values, sure := known.variables(expr); sure {
		c.rules = append(c.rules, &Rule{Policy: p, When: when, Obligations: obligations(p), path: p.Object, values: values})
		return nil
	}
	layers, err := c.lab.layersOf(p)
	for _, layer := range layers {
		selects := &Atom{
			Key:  fmt.Sprint("path:", xpath.Key(expr.Root), layer.depth, p.Up, known.inputs(expr.Source, known.options.Providers)),
			Text: "`" + strings.Join(strings.Fields(expr.Source), " ") + "`", Kind: Path,
		}
		if len(layers) > 1 {
			selects.Text += fmt.Sprint(" at depth ", layer.depth)
		}
		both := &Formula{operator: "and", operands: []*Formula{when, {atom: selects}}}
		c.rules = append(c.rules, &Rule{Policy: p, When: both, Obligations: obligations(p), path: layer.path})
	}
	return err
}

// Rules lists the candidates that apply in some request.
func (c *Case) Rules() []*Rule { return c.rules }

// Key is equal only for cases on one document that decide alike in every request.
func (c *Case) Key() string {
	keys := make([]string, len(c.rules))
	for i, r := range c.rules {
		p := r.Policy
		keys[i] = fmt.Sprintln(r.key(), xpath.Key(r.path.Expr.Root), r.values, p.Up, p.Level, p.Priority(0))
	}
	return c.keyWith(keys) + fmt.Sprint(slices.Compact(slices.Sorted(slices.Values(c.Lacks))))
}

// ClassKey is equal only for classes that are decided alike in every request.
func (c *Case) ClassKey(class *Class) string {
	keys := make([]string, len(class.Rules))
	for i, r := range class.Rules {
		keys[i] = r.key() + " " + strconv.Itoa(class.marks[i].Priority) + " " + strconv.Itoa(class.marks[i].Distance) + "\n"
	}
	return c.keyWith(keys)
}

func (r *Rule) key() string {
	if r.ownKey == "" {
		r.ownKey = fmt.Sprintf("%q %t %s", r.Policy.Role.Name, r.Policy.Grants, r.When.Key())
		for _, o := range r.Obligations {
			r.ownKey += o.Key
		}
	}
	return r.ownKey
}

func obligations(p *policy.Policy) (atoms []*Atom) {
	for _, o := range p.Obligations {
		atoms = append(atoms, &Atom{Key: fmt.Sprintf("obligation:%q%q", o.ID, o.Parameters), Text: "obligation " + o.ID, Kind: Obligation})
	}
	return atoms
}

// keyWith adds the defaults and the held roles, which with the marks are all that resolving reads.
func (c *Case) keyWith(keys []string) string {
	if c.defaultKey == "" {
		c.spellSetting()
	}
	if len(keys) == 0 {
		return c.defaultKey
	}
	slices.Sort(keys)
	return c.defaultKey + c.rolesKey + strings.Join(keys, "")
}

func (c *Case) spellSetting() {
	set := c.lab.set.Policies()
	defaults := set.Defaults
	override := func(by policy.Defaults) {
		defaults = policy.Defaults{Default: cmp.Or(by.Default, defaults.Default), Conflict: cmp.Or(by.Conflict, defaults.Conflict)}
	}
	if c.session.Schema != nil {
		override(c.session.Schema.Defaults)
	}
	if document := set.Document(c.session.Request.Document); document != nil {
		override(document.Defaults)
	}
	keys := []string{fmt.Sprintln("conflict", defaults.Conflict == policy.Grant)}
	for _, name := range c.session.Roles() {
		keys = append(keys, "holds "+name+"\n")
		for _, parent := range set.Roles[name].Extends {
			keys = append(keys, name+" extends "+parent.Name+"\n")
		}
	}
	slices.Sort(keys)
	c.defaultKey, c.rolesKey = fmt.Sprintln(defaults.Default == policy.Grant), strings.Join(keys, "")
}

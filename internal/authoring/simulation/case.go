package simulation

import (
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
	sim     *Simulator
	session *engine.Session
	op      policy.Operation

	// Rules lists the candidates that apply in some request.
	Rules []*Rule

	// MissingVariables names the subject.* variables that a declared user has no value for. They fail the user's requests.
	MissingVariables []string

	// HasMasks says that a rule is a mask or an unmask, and ReplacesEchoes that one applies everywhere.
	HasMasks, ReplacesEchoes bool
	maskKeys                 map[string]string // by policy id

	// defaultKey and rolesKey cover what resolving reads beside the marks. Without marks, only defaultKey counts.
	defaultKey, rolesKey string
}

// Rule is a candidate policy. If its variables may vary, it gets one Rule for each layer of its path.
type Rule struct {
	Policy *policy.Policy

	// When is the condition and, if the variables may vary, an atom for "the path selects the node".
	When *Formula

	// Obligations holds an atom for each, which is true if it is fulfilled.
	Obligations []*Atom

	// path is the policy's own or a layer of it, and values is the key of its variables.
	path   *match.Pattern
	values string
	// marking is the policy, less the paths whose variables may have no value.
	marking   *policy.Policy
	maskKey   string
	cachedKey string
}

// Varies reports whether the rule applies in some requests only.
func (r *Rule) Varies() bool { return r.When.FixedValue() != engine.True }

// Case gathers the rules of a session, which must belong to the simulator's set.
func (s *Simulator) Case(session *engine.Session, op policy.Operation) (*Case, error) {
	defaultGrants, tieGrants := session.Defaults()
	c := &Case{sim: s, session: session, op: op, defaultKey: fmt.Sprintln(defaultGrants), maskKeys: map[string]string{}}
	candidates := session.Candidates(op)
	candidates.Rules = slices.DeleteFunc(candidates.Rules, func(r engine.Rule) bool { return !isFor(r.Policy, session.Request.User) })
	if len(candidates.Rules) == 0 {
		return c, nil
	}
	c.rolesKey = fmt.Sprintln("conflict", tieGrants) + c.hierarchyKey()
	binder := s.newBinder(session, op)
	traces := make([]*engine.Trace, len(candidates.Rules))
	if s.options.Pinned {
		_, traces, _ = candidates.Explain(s.ctx, &engine.Content{Doc: s.doc}) // only a variable without a value fails, and add handles that
	}
	for i, candidate := range candidates.Rules {
		when := binder.condition(candidate.Policy.Condition, traces[i])
		if when.FixedValue() == engine.False {
			continue
		}
		if s.set.Policies().Users[session.Request.User] != nil {
			c.MissingVariables = append(c.MissingVariables, slices.DeleteFunc(s.unbound(candidates, candidate.Policy), outsideSubject)...)
		}
		if err := c.add(candidate.Policy, when, binder); err != nil {
			return nil, err
		}
	}
	return c, nil
}

func outsideSubject(name string) bool { return !strings.HasPrefix(name, "subject.") }

func (c *Case) add(p *policy.Policy, when *Formula, b *binder) error {
	rule := Rule{Policy: p, When: when, Obligations: obligations(p), marking: withoutPer(p), maskKey: b.maskKey(p)}
	c.HasMasks = c.HasMasks || p.InMaskLayer
	c.ReplacesEchoes = c.ReplacesEchoes || p.Everywhere
	c.maskKeys[p.ID] = rule.maskKey
	if values, fixed := b.selectionKey(p); fixed {
		rule.path, rule.values = p.Object, values
		c.Rules = append(c.Rules, &rule)
		return nil
	}
	// The layers hold what references lead to.
	unfollowing := *rule.marking
	unfollowing.Follow = nil
	layers, err := c.sim.layersOf(c.session.Candidates(c.op), p)
	for _, layer := range layers {
		layered := rule
		layered.path, layered.marking = layer.path, &unfollowing
		layered.When = &Formula{operator: "and", operands: []*Formula{when, {atom: b.selects(p, layer, len(layers) > 1)}}}
		c.Rules = append(c.Rules, &layered)
	}
	return err
}

// selects returns the atom for "the policy selects the node in this layer".
func (b *binder) selects(p *policy.Policy, l layer, oneOfSeveral bool) *Atom {
	expr := p.Object.Expr
	atom := &Atom{
		Key:  fmt.Sprint("path:", xpath.Key(expr.Root), l.depth, p.Up, b.inputsKey(expr.Source, b.options.Providers)),
		Text: "`" + strings.Join(strings.Fields(expr.Source), " ") + "`", Kind: Path,
	}
	if l.followed {
		atom.Key += FollowKey(p.Follow) + b.inputsKey(Inputs(p), b.options.Providers)
		atom.Text += " with its references"
	}
	if oneOfSeveral {
		atom.Text += fmt.Sprint(" at depth ", l.depth)
	}
	return atom
}

// Key is equal only for cases on one document that decide alike in every request.
func (c *Case) Key() string {
	keys := make([]string, len(c.Rules))
	for i, r := range c.Rules {
		p := r.Policy
		keys[i] = fmt.Sprintln(r.key(), xpath.Key(r.path.Expr.Root), r.values, FollowKey(r.marking.Follow), p.Up, p.Level, p.Priority(0))
	}
	return c.keyWith(keys) + fmt.Sprint(slices.Compact(slices.Sorted(slices.Values(c.MissingVariables))))
}

// ClassKey is equal only for classes that are decided alike in every request.
func (c *Case) ClassKey(class *Class) string {
	keys := make([]string, len(class.Rules))
	for i, r := range class.Rules {
		keys[i] = r.key() + " " + strconv.Itoa(class.marks[i].Priority) + " " + strconv.Itoa(class.marks[i].Distance) + "\n"
	}
	if class.HasMasks() {
		keys = append(keys, fmt.Sprintln("value", IsValue(class.Example)))
	}
	return c.keyWith(keys)
}

// MaskKey is equal, in two cases, only for policies whose masks give the same results in every request.
func (c *Case) MaskKey(p *policy.Policy) string { return c.maskKeys[p.ID] }

func (r *Rule) key() string {
	if r.cachedKey == "" {
		r.cachedKey = fmt.Sprintf("%q %s %q %t %s", r.Policy.Role.Name, r.Policy.Type(), r.maskKey, r.Policy.Everywhere, r.When.Key())
		for _, o := range r.Obligations {
			r.cachedKey += o.Key
		}
	}
	return r.cachedKey
}

func obligations(p *policy.Policy) (atoms []*Atom) {
	for _, o := range p.Obligations {
		atoms = append(atoms, &Atom{Key: fmt.Sprintf("obligation:%q%q", o.ID, o.Parameters), Text: "obligation " + o.ID, Kind: Obligation})
	}
	return atoms
}

// keyWith joins the keys of some rules with those of the case.
func (c *Case) keyWith(keys []string) string {
	if len(keys) == 0 {
		return c.defaultKey
	}
	slices.Sort(keys)
	return c.defaultKey + c.rolesKey + strings.Join(keys, "")
}

func (c *Case) hierarchyKey() string {
	var keys []string
	for _, name := range c.session.Roles() {
		keys = append(keys, "holds "+name+"\n")
		for _, parent := range c.sim.set.Policies().Roles[name].Extends {
			keys = append(keys, name+" extends "+parent.Name+"\n")
		}
	}
	slices.Sort(keys)
	return strings.Join(keys, "")
}

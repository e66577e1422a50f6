package lint

import (
	"fmt"
	"maps"
	"slices"

	"github.com/xxacf/xxacf/internal/authoring/simulation"
	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

// MaxPairs bounds the pairs of a conditional deny and a conditional grant that are tried on one node.
const MaxPairs = 256

// MaxOverrides bounds the grants that are named for one deny.
const MaxOverrides = 10

var losses = map[engine.Fate]string{
	engine.LostRole:     "has a more specific role",
	engine.LostPriority: "has a better priority",
	engine.LostDistance: "has a nearer object",
	engine.LostConflict: "wins the tie through the conflict setting",
}

// override is the first sight of a grant that beats a deny.
type override struct {
	order       int
	description string

	// doubtful says that the two may never meet: their conditions may exclude each other, or their documents differ.
	doubtful bool
}

// rank puts the warnings before the notes.
func (o *override) rank() int {
	if o.doubtful {
		return o.order + 1<<30
	}
	return o.order
}

// trial is one operation under one document id.
type trial struct {
	*sample
	request engine.Request
	op      policy.Operation

	// guessed says that nobody said that the sample has this id.
	guessed bool
	done    map[string]bool

	subject simulation.Subject
	current *simulation.Case
}

func (t *trial) run(subject simulation.Subject) (err error) {
	session, refusal := t.set.Begin(subject.Asks(t.request), t.root)
	if refusal != nil || t.guessed && !simulation.ConcernsSubject(session, t.op) {
		return nil // no policy covers the sample, or the id adds nothing
	}
	if t.current, err = t.lab.Open(session, t.op); err != nil || len(t.current.Rules()) == 0 {
		return err
	}
	key := t.current.Key()
	if t.done[key] {
		return nil
	}
	t.done[key], t.subject = true, subject
	classes, err := t.current.Classes()
	if err != nil {
		return err
	}
	for _, class := range classes.All {
		t.tryClass(class)
	}
	return nil
}

// tryClass resolves the rules that always apply alone, with each other rule, and with each other deny and grant.
func (t *trial) tryClass(class *simulation.Class) {
	worlds, pairs := [][]*simulation.Rule{nil}, 0
	for _, r := range class.Rules {
		if !r.Varies() {
			continue
		}
		worlds = append(worlds, []*simulation.Rule{r})
		for i := 0; !r.Policy.Grants && i < len(class.Rules) && pairs < MaxPairs; i++ {
			if grant := class.Rules[i]; grant.Policy.Grants && grant.Varies() {
				worlds, pairs = append(worlds, []*simulation.Rule{r, grant}), pairs+1
			}
		}
	}
	for _, applying := range worlds {
		v := t.current.Resolve(class, func(r *simulation.Rule) engine.Truth {
			if r.Varies() && !slices.Contains(applying, r) {
				return engine.False
			}
			return engine.True
		})
		t.learn(class, v, applying)
	}
}

func (t *trial) learn(class *simulation.Class, v *engine.Decision, applying []*simulation.Rule) {
	for _, m := range v.Marks {
		e := t.evidence[m.Policy.ID]
		if e.final = e.final || m.Fate == engine.Final; m.Fate == engine.Final {
			continue
		}
		winner := v.Final[0]
		farFetched := t.farFetched(m.Policy, winner) || t.farFetched(winner, m.Policy)
		if e.loss == "" && !farFetched {
			e.loss = fmt.Sprintf("on %s it loses to %q, which %s", t.where(class), winner.ID, losses[m.Fate])
		}
		if m.Policy.Grants || v.Effect != engine.Permit {
			continue
		}
		doubtful := farFetched || len(applying) == 2 && applying[0].When.Key() != applying[1].When.Key()
		if e.overrides[winner.ID] == nil {
			e.overrides[winner.ID] = &override{order: len(e.overrides)}
		}
		if o := e.overrides[winner.ID]; o.description == "" || o.doubtful && !doubtful {
			o.doubtful = doubtful
			o.description = fmt.Sprintf("by the grant %q (%s), which %s, on %s, for %s and %s%s",
				winner.ID, winner.At, losses[m.Fate], t.where(class), t.subject, t.op, provided(applying))
		}
	}
}

// farFetched reports whether nothing suggests that an instance policy's document
// has the schema of its rival: there are other schemas, and its path fits them all.
func (t *trial) farFetched(instance, rival *policy.Policy) bool {
	if !t.guessed || instance.Schema != nil || rival.Schema == nil || len(t.policies.Schemas) == 1 {
		return false
	}
	named := false
	withTests(instance.Object.Expr.Root, func(test xpath.Test) xpath.Test {
		named = named || test.Local != ""
		return test
	})
	return !named
}

func (t *trial) where(class *simulation.Class) string {
	where := t.paths.Of(class.Example) + " in " + t.file
	if t.guessed {
		where += fmt.Sprintf(" as the document %q", t.request.Document)
	}
	return where
}

func provided(applying []*simulation.Rule) string {
	switch len(applying) {
	case 0:
		return ""
	case 1:
		return fmt.Sprintf(", when %q applies", applying[0].Policy.ID)
	}
	return fmt.Sprintf(", when %q and %q both apply", applying[0].Policy.ID, applying[1].Policy.ID)
}

func (c *Checker) checkDecisions(p *policy.Policy, e *evidence) {
	overrides := slices.SortedFunc(maps.Values(e.overrides), func(a, b *override) int { return a.rank() - b.rank() })
	for _, o := range overrides[:min(len(overrides), MaxOverrides)] {
		if o.doubtful {
			c.note(p.At, "the deny %q may be overridden %s", p.ID, o.description)
		} else {
			c.warn(p.At, "the deny %q is overridden %s", p.ID, o.description)
		}
	}
	if more := len(overrides) - MaxOverrides; more > 0 {
		c.note(p.At, "the deny %q loses to %d more grants", p.ID, more)
	}
	switch {
	case e.final || !slices.ContainsFunc(e.branches, func(b branch) bool { return b.matched }):
	case e.loss != "":
		c.warn(p.At, "policy %q never decides anything in the samples: %s", p.ID, e.loss)
	case e.surely:
		c.warn(p.At, "policy %q never decides anything in the samples: its condition is never true, or it selects only indentation", p.ID)
	}
}

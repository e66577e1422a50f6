package engine

import (
	"encoding/binary"
	"slices"
	"sync"

	"github.com/xxacf/xxacf/internal/decision/match"
)

const maxPlans = 256

// plan holds the automata of one list of rules. Patterns have their rule's index.
type plan struct {
	// inWalk finds its marks while the document goes by.
	inWalk *match.Automaton

	// ahead needs a walk of the whole tree first. It is usually nil.
	ahead *match.Automaton

	// looksUp says that a predicate of inWalk reads the start tags of ancestors.
	looksUp bool
}

// planCache shares plans between requests that select the same policies.
type planCache struct {
	mu    sync.Mutex
	plans map[string]*plan
}

func (c *planCache) get(rules []Rule) *plan {
	var key []byte
	for _, rule := range rules {
		key = binary.AppendUvarint(key, rule.Path.Serial)
	}
	c.mu.Lock()
	found := c.plans[string(key)]
	c.mu.Unlock()
	if found != nil {
		return found
	}
	built := newPlan(rules)
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.plans == nil || len(c.plans) == maxPlans {
		c.plans = map[string]*plan{}
	}
	c.plans[string(key)] = built
	return built
}

func newPlan(rules []Rule) *plan {
	inWalk, ahead := make([]*match.Pattern, len(rules)), make([]*match.Pattern, len(rules))
	for i, rule := range rules {
		if rule.marksAhead() {
			ahead[i] = rule.Path
		} else {
			inWalk[i] = rule.Path
		}
	}
	p := &plan{inWalk: match.Build(inWalk)}
	p.looksUp = slices.ContainsFunc(inWalk, func(path *match.Pattern) bool { return path != nil && path.LooksUp })
	if slices.ContainsFunc(rules, Rule.marksAhead) {
		p.ahead = match.Build(ahead)
	}
	return p
}

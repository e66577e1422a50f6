package diff

import (
	"fmt"
	"maps"
	"regexp"
	"strconv"

	"github.com/xxacf/xxacf/internal/authoring/simulation"
	"github.com/xxacf/xxacf/internal/decision/policy"
)

var readsDocumentID = regexp.MustCompile(`resource\W+id`)

// documentTemplates gives the same key to the document ids that the sets treat alike.
// Instance policies are often stamped from a few templates, and trying one of each is enough.
func (c *Comparison) documentTemplates() map[string]string {
	if c.options.Providers {
		return nil // a provider can tell the ids apart
	}
	templates := map[string]string{}
	for side, set := range c.policies() {
		for id, target := range set.Documents.All() {
			templates[id] += fmt.Sprintln(side, target.Defaults, target.TiedTo)
		}
		for _, p := range set.Policies {
			if readsDocumentID.MatchString(simulation.Inputs(p)) {
				return nil
			}
			if p.Schema == nil {
				templates[p.Document] += c.policyKey(p)
				if p.Condition != nil || simulation.MaskVaries(p) {
					templates[p.Document] += p.Document // unique, since the same words can name other files or prefixes
				}
			}
		}
	}
	return templates
}

// roleKinds gives the same key to the roles that only their names and instance
// policies tell apart: they have the same parents, no children, no schema policy and no separation.
func roleKinds(sets []*policy.Set) map[string]string {
	kinds, special := map[string]string{}, map[string]bool{}
	for side, set := range sets {
		for _, p := range set.Policies {
			special[p.Role.Name] = special[p.Role.Name] || p.Schema != nil
		}
		for _, separation := range set.Separations {
			for _, role := range separation.Roles {
				special[role.Name] = true
			}
		}
		for name, role := range set.Roles {
			kinds[name] += fmt.Sprintln(side)
			for _, parent := range role.Extends {
				kinds[name] += strconv.Quote(parent.Name)
				special[parent.Name] = true
			}
		}
	}
	maps.DeleteFunc(kinds, func(name, _ string) bool { return special[name] })
	return kinds
}

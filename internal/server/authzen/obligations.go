package authzen

import (
	"slices"
	"strconv"

	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/pdp"
)

const customType = "custom"

// namedTypes are those that the Obligations Profile defines, and that of a masked node.
var namedTypes = []string{"step-up", "notification", "session_termination", policy.MaskObligation}

// ObligationTypes lists the types that an obligation can have, for the metadata.
func ObligationTypes() []string { return append(slices.Clone(namedTypes), customType) }

// obligation has the members of the Obligations Profile, beside policy and parameters.
type obligation struct {
	ID         string            `json:"id"`
	Type       string            `json:"type"`
	Properties map[string]string `json:"properties"`
	Policy     string            `json:"policy"`
	Parameters map[string]string `json:"parameters,omitempty"`

	// Name is the id in the policy, where ID may differ from it.
	Name string `json:"name,omitempty"`
}

func newObligation(o pdp.Obligation) obligation {
	result := obligation{ID: o.ID, Type: customType, Properties: o.Parameters, Policy: o.Policy, Parameters: o.Parameters}
	if slices.Contains(namedTypes, o.ID) {
		result.Type = o.ID
	}
	if o.Parameters == nil {
		result.Properties = map[string]string{}
	}
	return result
}

// makeIDsUnique numbers each id that has stood before.
func makeIDsUnique(lists ...[]obligation) {
	taken := map[string]bool{}
	for _, list := range lists {
		for i := range list {
			o := &list[i]
			o.Name = o.ID
			for n := 2; taken[o.ID]; n++ {
				o.ID = o.Name + "#" + strconv.Itoa(n)
			}
			taken[o.ID] = true
		}
	}
}

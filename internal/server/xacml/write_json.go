package xacml

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"

	"github.com/xxacf/xxacf/pdp"
)

type jsonResult struct {
	Decision pdp.Effect
	Status   struct {
		StatusCode    struct{ Value string }
		StatusMessage string             `json:",omitempty"`
		StatusDetail  []missingAttribute `json:",omitempty"`
	}
	Obligations          []jsonReference `json:",omitempty"`
	AssociatedAdvice     []jsonReference `json:",omitempty"`
	Category             []jsonCategory  `json:",omitempty"`
	PolicyIdentifierList *jsonPolicies   `json:",omitempty"`
}

// jsonReference is an obligation, an advice or a policy.
type jsonReference struct {
	ID                  string          `json:"Id"`
	AttributeAssignment []jsonAttribute `json:",omitempty"`
}

type jsonPolicies struct {
	Policies []jsonReference `json:"PolicyIdReference,omitempty"`
}

type jsonCategory struct {
	ID        string `json:"CategoryId"`
	Attribute []jsonAttribute
}

type jsonAttribute struct {
	ID              string `json:"AttributeId"`
	Value           any
	DataType        string `json:",omitempty"`
	Issuer          string `json:",omitempty"`
	IncludeInResult bool   `json:",omitempty"`
}

type jsonPath struct {
	XPathCategory string
	Namespaces    []jsonNamespace `json:",omitempty"`
	XPath         string
}

type jsonNamespace struct{ Prefix, Namespace string }

func writeJSON(results []result) []byte {
	response := struct{ Response []jsonResult }{make([]jsonResult, len(results))}
	for i := range results {
		response.Response[i].fill(&results[i])
	}
	text, _ := json.Marshal(&response) // every value came from JSON or is text
	return append(text, '\n')
}

func (j *jsonResult) fill(r *result) {
	j.Decision = r.decision
	j.Status.StatusCode.Value, j.Status.StatusMessage, j.Status.StatusDetail = r.status.code, r.status.text(), r.status.missing
	for _, o := range r.obligations {
		obligation := jsonReference{ID: asURI(o.ID)}
		for _, name := range slices.Sorted(maps.Keys(o.Parameters)) {
			obligation.AttributeAssignment = append(obligation.AttributeAssignment, jsonAttribute{ID: asURI(name), Value: o.Parameters[name], DataType: xsd + "string"})
		}
		j.Obligations = append(j.Obligations, obligation)
	}
	if r.defaultGrant {
		j.AssociatedAdvice = []jsonReference{{ID: defaultAdvice}}
	}
	for _, c := range r.echoed {
		category := jsonCategory{ID: asURI(c.name)}
		for i := range c.attributes {
			category.Attribute = append(category.Attribute, jsonAttributes(&c.attributes[i])...)
		}
		j.Category = append(j.Category, category)
	}
	if r.policies != nil {
		j.PolicyIdentifierList = &jsonPolicies{}
	}
	for _, id := range r.policies {
		j.PolicyIdentifierList.Policies = append(j.PolicyIdentifierList.Policies, jsonReference{ID: id})
	}
}

// jsonAttributes starts a new attribute where the type changes, since JSON has one type for all values.
func jsonAttributes(a *attribute) (all []jsonAttribute) {
	for rest := a.values; len(rest) > 0; {
		var values []any
		dataType := rest[0].dataType
		for ; len(rest) > 0 && rest[0].dataType == dataType; rest = rest[1:] {
			values = append(values, jsonValue(&rest[0]))
		}
		j := jsonAttribute{asURI(a.id), values, asURI(dataType), a.issuer, true}
		if len(values) == 1 && !a.list {
			j.Value = values[0]
		}
		all = append(all, j)
	}
	return all
}

func jsonValue(v *value) any {
	if v.native != nil {
		return v.native
	}
	switch converted, err := v.convert(); {
	case v.dataType == xpathType:
		path := jsonPath{XPathCategory: cmp.Or(v.xpathCategory, resourceCategory), XPath: v.text}
		for _, prefix := range slices.Sorted(maps.Keys(v.namespaces)) {
			path.Namespaces = append(path.Namespaces, jsonNamespace{prefix, v.namespaces[prefix]})
		}
		return path
	case err == nil && (v.dataType == xsd+"boolean" || v.dataType == xsd+"integer" || v.dataType == xsd+"double"):
		// JSON has no infinity and no NaN.
		if text, err := json.Marshal(converted); err == nil {
			return json.RawMessage(text)
		}
	}
	return v.text
}

package explain

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"

	"github.com/xxacf/xxacf/internal/authoring/simulation"
	"github.com/xxacf/xxacf/pdp"
)

const jsonVersion = 1

type jsonReport struct {
	Version    int             `json:"version"`
	Operation  string          `json:"operation"`
	Phase      string          `json:"phase,omitempty"`
	User       string          `json:"user,omitempty"`
	Roles      []string        `json:"roles"`
	LeftOut    []string        `json:"left_out,omitempty"`
	Separation string          `json:"separation,omitempty"`
	Schema     string          `json:"schema,omitempty"`
	Document   string          `json:"document,omitempty"`
	Candidates []jsonCandidate `json:"candidates"`
	Nodes      []jsonNode      `json:"nodes"`
}

type jsonCandidate struct {
	Policy    string         `json:"policy"`
	User      string         `json:"user,omitempty"`
	Status    string         `json:"status"`
	Condition *jsonCondition `json:"condition,omitempty"`
}

type jsonCondition struct {
	Operator   string                     `json:"operation,omitempty"`
	Predicate  string                     `json:"predicate,omitempty"`
	Text       string                     `json:"text,omitempty"`
	Parameters map[string][]string        `json:"parameters,omitempty"`
	Attributes map[string]json.RawMessage `json:"attributes,omitempty"`
	Value      string                     `json:"value"`
	Cause      string                     `json:"cause,omitempty"`
	Operands   []*jsonCondition           `json:"operands,omitempty"`
}

type jsonNode struct {
	Path        string     `json:"path"`
	Kind        string     `json:"kind"`
	Decision    pdp.Effect `json:"decision"`
	Allowed     bool       `json:"allowed"`
	Policies    []string   `json:"policies"`
	Marks       []jsonMark `json:"marks"`
	Obligations []string   `json:"obligations,omitempty"`

	Masking   simulation.Treatment `json:"masking,omitempty"`
	Mask      string               `json:"mask,omitempty"`
	MaskMarks []jsonMark           `json:"mask_marks,omitempty"`
}

type jsonMark struct {
	Policy   string   `json:"policy"`
	Role     string   `json:"role,omitempty"`
	User     string   `json:"user,omitempty"`
	Type     string   `json:"type"`
	Priority int      `json:"priority"`
	Distance int      `json:"distance"`
	Fate     pdp.Fate `json:"fate"`
}

// JSON writes the explanation as one object. It holds no value from the document.
func (r *Report) JSON(out io.Writer) error {
	request, e := r.request, r.Explanation
	report := jsonReport{
		Version: jsonVersion, Operation: cmp.Or(request.Operation, "read"), Phase: request.Phase, User: request.User,
		Roles: e.Roles, LeftOut: r.leftOut, Schema: e.Schema, Document: request.Document, Candidates: []jsonCandidate{}, Nodes: []jsonNode{},
	}
	if r.refusal != nil {
		report.Separation = r.refusal.Separation.ID
	}
	for _, c := range e.Candidates {
		report.Candidates = append(report.Candidates, jsonCandidate{c.Policy, r.policy(c.Policy).User, status(c), conditionAsJSON(r.writtenCondition(c))})
	}
	for i, n := range e.Nodes {
		node := jsonNode{
			Path: n.Path, Kind: n.Kind, Decision: n.Effect, Allowed: n.Allowed, Policies: append([]string{}, n.Policies...), Marks: r.marksAsJSON(n.Marks, accessTypes),
			Masking: r.masking[i].treatment, Mask: r.masking[i].maskName(), MaskMarks: r.marksAsJSON(n.MaskMarks, maskTypes),
		}
		for _, o := range n.Obligations {
			node.Obligations = append(node.Obligations, o.ID)
		}
		report.Nodes = append(report.Nodes, node)
	}
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(report)
}

func (r *Report) marksAsJSON(marks []pdp.Mark, types markTypes) []jsonMark {
	all := make([]jsonMark, len(marks))
	for i, m := range marks {
		p := r.policy(m.Policy)
		all[i] = jsonMark{m.Policy, roleOf(r.set, p), p.User, types.of(m), m.Priority, m.Distance, m.Fate}
	}
	return all
}

func conditionAsJSON(c *pdp.Condition) *jsonCondition {
	if c == nil {
		return nil
	}
	out := &jsonCondition{Operator: c.Operator, Predicate: c.Predicate, Text: c.Text, Parameters: c.Parameters, Value: truth(c)}
	if c.Cause != nil {
		out.Cause = cause(c.Cause)
	}
	out.Attributes = map[string]json.RawMessage{}
	for name, value := range c.Attributes {
		out.Attributes[name] = attributeJSON(value)
	}
	for i := range c.Operands {
		out.Operands = append(out.Operands, conditionAsJSON(&c.Operands[i]))
	}
	return out
}

// attributeJSON gives as text what JSON has no form for, such as an infinite number.
func attributeJSON(value any) json.RawMessage {
	encoded, err := json.Marshal(value)
	if err != nil {
		return attributeJSON(fmt.Sprint(value))
	}
	return encoded
}

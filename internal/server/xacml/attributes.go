package xacml

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/internal/condition/safeexpr"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/server/contexthandler"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/pip"
)

// individual is one decision request, which a selector or a scope may spread over many nodes.
type individual struct {
	contexthandler.Question
	selector       *value
	selectorIssuer string
	scope          string
	bags           map[string]bag
}

// bag is all the values that a request gives for one dotted name.
type bag struct {
	values []any
	list   bool

	// origin is the attribute that gave the values. With mixed, another gave some too.
	origin origin
	mixed  bool
}

// origin has no category for a dotted name, which means the same in all of them.
type origin struct{ category, id string }

func newIndividual(categories []*category, clock time.Time) (*individual, error) {
	in := &individual{bags: map[string]bag{}}
	// XACML binds its caller to fulfil every obligation.
	in.Takes = func(string) bool { return true }
	for _, c := range categories {
		if c.name == resourceCategory {
			in.Content = c.content
		}
		space := spaceOf(c.name)
		for i := range c.attributes {
			a := &c.attributes[i]
			if err := in.add(c.name, attributeName(c.name, space, a.id), a); err != nil {
				return nil, err
			}
		}
	}
	in.Attributes = make(pip.Attributes, len(in.bags))
	for name, b := range in.bags {
		in.Attributes[name] = b.attribute(name)
	}
	if err := in.takeIdentifiers(); err != nil {
		return nil, err
	}
	return in, in.takeTime(clock)
}

func (in *individual) add(category, name string, a *attribute) error {
	var values []any
	for i := range a.values {
		v := &a.values[i]
		converted, err := v.convert()
		switch {
		case err != nil:
			return syntaxError{fmt.Errorf("a value of the attribute %s is not a valid %s", a.id, v.dataType)}
		case isSelector(a.id) || name == "resource.id" && v.dataType == xpathType:
			if err := in.takeSelector(category, a, v); err != nil {
				return err
			}
		case isScope(a.id):
			if in.scope != "" {
				return syntaxError{fmt.Errorf("the attribute %s has more than one value", a.id)}
			}
			in.scope = strings.TrimSpace(v.text)
		case slices.Contains(identifiers, name):
			text, ok := identifier(v, converted)
			if !ok {
				return fmt.Errorf("a value of the attribute %s must be text, or an integer in its shortest form", a.id)
			}
			values = append(values, text)
		default:
			values = append(values, converted)
		}
	}
	if name != "" && (values != nil || a.values == nil) {
		in.gather(name, category, a, values)
	}
	return nil
}

func (in *individual) takeSelector(category string, a *attribute, v *value) error {
	// Both obeying and ignoring it could give the decision on another node than the one meant.
	if isForeign(a.id) {
		return syntaxError{fmt.Errorf("the attribute %s is not XACML's content selector, %s", a.id, selectorID)}
	}
	if in.selector != nil || category != resourceCategory || v.xpathCategory != "" && v.xpathCategory != resourceCategory {
		return syntaxError{fmt.Errorf("a request may have one content selector, for the category %s", resourceCategory)}
	}
	in.selector = v
	in.selectorIssuer = a.issuer
	return nil
}

// identifier refuses a value such as the integer 007, which could name either of two users or documents.
func identifier(v *value, converted any) (string, bool) {
	text := strings.TrimFunc(v.text, dom.IsSpace) // any other space makes another id
	switch c := converted.(type) {
	case string:
		return text, true
	case int:
		return text, text == strconv.Itoa(c)
	}
	return "", false
}

func (in *individual) gather(name, category string, a *attribute, values []any) {
	from := origin{category, a.id}
	if isDotted(a.id) {
		from.category = ""
	}
	b, seen := in.bags[name]
	b.mixed = b.mixed || seen && b.origin != from && !isBuiltIn(name)
	b.origin = from
	b.list = b.list || a.list
	b.values = append(b.values, values...)
	in.bags[name] = b
}

// attribute gives the bag as conditions see it.
func (b bag) attribute(name string) any {
	if b.mixed {
		return fault.New(nil, "attribute %s is given under two different ids", name)
	}
	if b.list || len(b.values) != 1 {
		return append([]any{}, b.values...) // an empty bag is a list too, not nil
	}
	if structured, ok := b.values[0].(object); ok {
		return structured
	}
	return safeexpr.BagOfOne{Value: b.values[0]}
}

func (in *individual) takeIdentifiers() error {
	var repeated error
	single := func(name string) string {
		values := in.bags[name].values
		if len(values) > 1 {
			repeated = fmt.Errorf("the attribute %s has more than one value", name)
		}
		if len(values) == 0 {
			return ""
		}
		return values[0].(string)
	}
	in.User = single("subject.id")
	in.Document = single("resource.id")
	in.Schema = single("resource.schema")
	in.Operation = single("action.name")
	if in.Operation == policy.ReplacePre.Name {
		in.Phase = strings.ToLower(single("action.phase"))
	}
	for _, role := range in.bags["subject.roles"].values {
		in.Roles = append(in.Roles, role.(string))
	}
	for _, role := range in.bags["subject.active_roles"].values {
		in.Activate = append(in.Activate, role.(string))
	}
	if repeated != nil {
		return repeated
	}
	if in.Operation == "" {
		return fault.Absent("action.name")
	}
	return nil
}

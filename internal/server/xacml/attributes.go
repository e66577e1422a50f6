package xacml

import (
	"fmt"
	"strings"
	"time"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/server/contexthandler"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/pip"
)

// individual is one decision request, which a selector or a scope may spread over many nodes.
type individual struct {
	contexthandler.Question
	selector *value
	scope    string
}

func newIndividual(categories []*category) (*individual, error) {
	// XACML binds its caller to fulfil every obligation.
	in := &individual{Question: contexthandler.Question{Takes: func(string) bool { return true }}}
	in.Attributes = pip.Attributes{}
	for _, c := range categories {
		if c.name == resourceCategory {
			in.Content = c.content
		}
		for i := range c.attributes {
			if err := in.add(c.name, &c.attributes[i]); err != nil {
				return nil, err
			}
		}
	}
	return in, in.takeBuiltIns()
}

func (in *individual) add(category string, a *attribute) error {
	name := attributeName(category, a.id)
	for i := range a.values {
		v := &a.values[i]
		converted, err := v.convert()
		switch {
		case err != nil:
			return syntaxError{fmt.Errorf("a value of the attribute %s is not a valid %s", a.id, v.dataType)}
		case isSelector(a.id) || name == "resource.id" && v.dataType == xpathType:
			if in.selector != nil || category != resourceCategory || v.xpathCategory != "" && v.xpathCategory != resourceCategory {
				return syntaxError{fmt.Errorf("a request may have one content selector, for the category %s", resourceCategory)}
			}
			in.selector = v
		case isScope(a.id):
			if in.scope != "" {
				return syntaxError{fmt.Errorf("the attribute %s has more than one value", a.id)}
			}
			in.scope = strings.TrimSpace(v.text)
		case name != "":
			in.gather(name, converted, a.list)
		}
	}
	if a.list && a.values == nil && in.Attributes[name] == nil {
		in.Attributes[name] = []any{}
	}
	return nil
}

// gather keeps one value as it is, and makes a list of several.
func (in *individual) gather(name string, converted any, list bool) {
	if earlier := in.Attributes[name]; earlier != nil || list {
		converted = append(oneOrMany(earlier), converted)
	}
	in.Attributes[name] = converted
}

func asText(v any) string {
	if text, ok := v.(string); ok {
		return strings.TrimFunc(text, dom.IsSpace) // any other space makes another id
	}
	return fmt.Sprint(v)
}

func (in *individual) takeBuiltIns() error {
	var repeated error
	single := func(name string) any {
		values := oneOrMany(in.Attributes[name])
		if len(values) > 1 {
			repeated = fmt.Errorf("the attribute %s has more than one value", name)
		}
		if len(values) == 0 {
			return ""
		}
		return values[0]
	}
	in.User = asText(single("subject.id"))
	in.Document = asText(single("resource.id"))
	in.Schema = asText(single("resource.schema"))
	in.Operation = asText(single("action.name"))
	if in.Operation == policy.ReplacePre.Name {
		in.Phase = strings.ToLower(asText(single("action.phase")))
	}
	for _, role := range oneOrMany(in.Attributes["subject.roles"]) {
		in.Roles = append(in.Roles, asText(role))
	}
	at := single("env.time")
	if repeated != nil {
		return repeated
	}
	if err := in.takeTime(at); err != nil {
		return err
	}
	if in.Operation == "" {
		return fault.Absent("action.name")
	}
	return nil
}

func (in *individual) takeTime(given any) (err error) {
	in.Time, _ = given.(time.Time)
	if !in.Time.IsZero() || given == "" {
		return nil
	}
	if in.Time, err = parseDateTime(asText(given)); err != nil {
		return syntaxError{fmt.Errorf("the request's time is not a valid %sdateTime", xsd)}
	}
	return nil
}

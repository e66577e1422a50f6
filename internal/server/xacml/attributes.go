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
	in := &individual{Question: contexthandler.Question{TakesAll: true}}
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

func (in *individual) takeBuiltIns() (err error) {
	single := func(name string) any {
		given := in.Attributes[name]
		values, isList := given.([]any)
		if given != nil && !isList {
			return given
		}
		if len(values) > 1 {
			err = fmt.Errorf("the attribute %s has more than one value", name)
		}
		if len(values) == 0 {
			return ""
		}
		return values[0]
	}
	in.User, in.Document, in.Schema = asText(single("subject.id")), asText(single("resource.id")), asText(single("resource.schema"))
	if in.Operation = asText(single("action.name")); in.Operation == policy.ReplacePre.Name {
		in.Phase = strings.ToLower(asText(single("action.phase")))
	}
	for _, role := range oneOrMany(in.Attributes["subject.roles"]) {
		in.Roles = append(in.Roles, asText(role))
	}
	at := single("env.time")
	if in.Time, _ = at.(time.Time); err == nil && in.Time.IsZero() && at != "" {
		if in.Time, err = parseDateTime(asText(at)); err != nil {
			return syntaxError{fmt.Errorf("the request's time is not a valid %sdateTime", xsd)}
		}
	}
	if err == nil && in.Operation == "" {
		return fault.Absent("action.name")
	}
	return err
}

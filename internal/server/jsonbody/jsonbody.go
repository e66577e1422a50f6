// Package jsonbody reads the JSON of a request, and checks its shape.
package jsonbody

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/xxacf/xxacf/internal/base/textfile"
)

// maxObjects bounds memory, since an object costs fifty times its text. Braces in strings count too.
const maxObjects = 200_000

// Parse is textfile.JSONObject with a bound on the number of objects.
func Parse(data []byte) (map[string]any, error) {
	if bytes.Count(data, []byte("{")) > maxObjects {
		return nil, fmt.Errorf("the JSON has more than %d objects", maxObjects)
	}
	return textfile.JSONObject(data)
}

// Shape checks the members of objects, and keeps the first mistake.
type Shape struct{ Err error }

// Fail records a mistake.
func (s *Shape) Fail(format string, args ...any) {
	if s.Err != nil {
		return
	}
	s.Err = fmt.Errorf(format, args...)
}

// Member is a JSON type that a member can be required to have.
type Member interface {
	string | bool | []any | map[string]any
}

// Optional returns a member, or its zero value if it is absent or null. where names the object.
func Optional[T Member](s *Shape, object map[string]any, where, key string) T {
	member := object[key]
	value, ok := member.(T)
	if !ok && member != nil {
		s.Fail("%s of %s must be %s", key, where, describe(value))
	}
	return value
}

// Required is Optional for a member that must be there.
func Required[T Member](s *Shape, object map[string]any, where, key string) T {
	if object[key] == nil {
		s.Fail("%s has no %s", where, key)
	}
	return Optional[T](s, object, where, key)
}

// Strings returns a member that is one string or a list of them.
func Strings(s *Shape, object map[string]any, where, key string) (texts []string) {
	if text, ok := object[key].(string); ok {
		return []string{text}
	}
	for _, item := range Optional[[]any](s, object, where, key) {
		text, ok := item.(string)
		if !ok {
			s.Fail("%s of %s must hold only strings", key, where)
		}
		texts = append(texts, text)
	}
	return texts
}

// CheckCase refuses a member that is one of keys in the wrong letter case.
// Ignoring it as unknown would decide a different request from the one meant.
func (s *Shape) CheckCase(object map[string]any, where string, keys ...string) {
	for given := range object {
		for _, key := range keys {
			if given != key && strings.EqualFold(given, key) && object[key] == nil {
				s.Fail("%s of %s must be spelt %s", given, where, key)
			}
		}
	}
}

func describe(zero any) string {
	switch zero.(type) {
	case string:
		return "a string"
	case bool:
		return "true or false"
	case []any:
		return "an array"
	}
	return "an object"
}

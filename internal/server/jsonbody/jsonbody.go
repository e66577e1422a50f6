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
	if s.Err == nil {
		s.Err = fmt.Errorf(format, args...)
	}
}

// Member is a JSON type that a member can be required to have.
type Member interface {
	string | bool | []any | map[string]any
}

// Optional returns a member, or its zero value if it is absent or null. where names the object.
func Optional[T Member](s *Shape, object map[string]any, where, key string) T {
	return as[T](s, object[key], where, key)
}

func as[T Member](s *Shape, member any, where, key string) T {
	value, ok := member.(T)
	if !ok && member != nil {
		s.Fail("%s of %s must be %s", key, where, describe(value))
	}
	return value
}

// Required is Optional for a member that must be there.
func Required[T Member](s *Shape, object map[string]any, where, key string) T {
	member := object[key]
	if member == nil {
		s.Fail("%s has no %s", where, key)
	}
	return as[T](s, member, where, key)
}

// Strings returns a member that is one string or a list of them.
func Strings(s *Shape, object map[string]any, where, key string) (texts []string) {
	if text, ok := object[key].(string); ok {
		return []string{text}
	}
	for _, item := range Optional[[]any](s, object, where, key) {
		text, ok := item.(string)
		if texts = append(texts, text); !ok {
			s.Fail("%s of %s must hold only strings", key, where)
		}
	}
	return texts
}

// CheckCase refuses a member that stands in for one of keys in another letter
// case. To ignore it as unknown would answer another question than was meant.
func (s *Shape) CheckCase(object map[string]any, where string, keys ...string) {
	unknown := len(object)
	for i := 0; i < len(keys) && unknown > 0; i++ {
		if object[keys[i]] != nil {
			unknown--
		}
	}
	if unknown == 0 {
		return
	}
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

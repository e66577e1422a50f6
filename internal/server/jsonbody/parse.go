package jsonbody

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/xxacf/xxacf/internal/base/textfile"
)

// maxObjects bounds memory, since an object costs fifty times its text. Braces in strings count too.
const maxObjects = 200_000

// Parse gives what textfile.JSONObject gives, several times faster. It leaves
// that function the other encodings and all errors.
func Parse(data []byte) (map[string]any, error) {
	if bytes.Count(data, []byte("{")) > maxObjects {
		return nil, fmt.Errorf("the JSON has more than %d objects", maxObjects)
	}
	s := scanner{string(data)}
	if utf8.Valid(data) && s.take('{') {
		if object, ok := s.object(1); ok && s.peek() == 0 && s.rest == "" {
			return object, nil
		}
	}
	return textfile.JSONObject(data)
}

// scanner's strings are slices of its input. Its methods report false at anything amiss.
type scanner struct{ rest string }

// peek skips white space, and gives 0 at the end.
func (s *scanner) peek() byte {
	for ; s.rest != ""; s.rest = s.rest[1:] {
		if c := s.rest[0]; c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			return c
		}
	}
	return 0
}

func (s *scanner) take(c byte) bool {
	if s.peek() != c {
		return false
	}
	s.rest = s.rest[1:]
	return true
}

func (s *scanner) value(depth int) (any, bool) {
	switch {
	case s.peek() == '"':
		return s.text()
	case depth < textfile.MaxJSONDepth && s.take('{'):
		return s.object(depth + 1)
	case depth < textfile.MaxJSONDepth && s.take('['):
		return s.list(depth + 1)
	}
	end := max(0, strings.IndexAny(s.rest, ",]} \t\r\n"))
	word := s.rest[:end]
	switch s.rest = s.rest[end:]; word {
	case "true", "false":
		return word == "true", true
	case "null", "":
		return nil, word != ""
	}
	return textfile.Number(json.Number(word)), word[0] <= '9' && word[0] != '"' && json.Valid([]byte(word))
}

func (s *scanner) text() (string, bool) {
	if s.peek() != '"' {
		return "", false
	}
	escaped := false
	for i := 1; i < len(s.rest) && s.rest[i] >= ' '; i++ {
		switch s.rest[i] {
		case '\\':
			escaped, i = true, i+1
		case '"':
			quoted := s.rest[:i+1]
			if s.rest = s.rest[i+1:]; escaped {
				return unescape(quoted)
			}
			return quoted[1:i], true
		}
	}
	return "", false
}

func unescape(quoted string) (text string, ok bool) {
	err := json.Unmarshal([]byte(quoted), &text)
	return text, err == nil
}

func (s *scanner) list(depth int) ([]any, bool) {
	list := []any{}
	for !s.take(']') {
		if len(list) > 0 && !s.take(',') {
			return nil, false
		}
		item, ok := s.value(depth)
		if list = append(list, item); !ok {
			return nil, false
		}
	}
	return list, true
}

func (s *scanner) object(depth int) (map[string]any, bool) {
	object := map[string]any{}
	for count := 1; !s.take('}'); count++ {
		if count > 1 && !s.take(',') {
			return nil, false
		}
		key, ok := s.text()
		if !ok || !s.take(':') {
			return nil, false
		}
		// A repeated key leaves the map one short.
		if object[key], ok = s.value(depth); !ok || len(object) != count {
			return nil, false
		}
	}
	return object, true
}

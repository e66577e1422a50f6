package textfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// MaxJSONDepth bounds the nesting of lists and objects.
const MaxJSONDepth = 64

// JSON parses one value in any encoding that Decode takes. It refuses a
// repeated key, and converts numbers with Number.
func JSON(data []byte) (any, error) {
	text, err := Decode(data)
	if err != nil {
		return nil, err
	}
	// The token reader's offsets are unreliable for bad syntax, so check that first.
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(text, new(json.RawMessage))); ok {
		return nil, at(text, int(syntax.Offset)-1, syntax)
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	value, err := readValue(decoder, 0)
	if err != nil {
		return nil, at(text, int(decoder.InputOffset())-1, err)
	}
	return value, nil
}

// JSONObject is JSON for a value that must be an object.
func JSONObject(data []byte) (map[string]any, error) {
	value, err := JSON(data)
	if err != nil {
		return nil, err
	}
	object, ok := value.(map[string]any)
	if !ok {
		return nil, errors.New("line 1, column 1: expected a JSON object")
	}
	return object, nil
}

// Number returns an int or a float64. A number that would be rounded into
// equality with another integer, or that overflows, stays a string.
func Number(n json.Number) any {
	if i, err := strconv.Atoi(string(n)); err == nil {
		return i
	}
	if f, err := n.Float64(); err == nil && strings.ContainsAny(string(n), ".eE") {
		return f
	}
	return string(n)
}

func readValue(d *json.Decoder, depth int) (any, error) {
	token, err := d.Token()
	if err != nil {
		return nil, err
	}
	switch token := token.(type) {
	case json.Number:
		return Number(token), nil
	case json.Delim:
		if depth == MaxJSONDepth {
			return nil, fmt.Errorf("values are nested more than %d deep", MaxJSONDepth)
		}
		if token == '[' {
			return readList(d, depth+1)
		}
		return readObject(d, depth+1)
	}
	return token, nil
}

func readList(d *json.Decoder, depth int) (any, error) {
	list := []any{}
	for d.More() {
		item, err := readValue(d, depth)
		if err != nil {
			return nil, err
		}
		list = append(list, item)
	}
	_, err := d.Token()
	return list, err
}

func readObject(d *json.Decoder, depth int) (any, error) {
	object := map[string]any{}
	for d.More() {
		token, err := d.Token()
		if err != nil {
			return nil, err
		}
		key, _ := token.(string)
		if _, repeated := object[key]; repeated {
			return nil, fmt.Errorf("key %q is given twice", key)
		}
		if object[key], err = readValue(d, depth); err != nil {
			return nil, err
		}
	}
	_, err := d.Token()
	return object, err
}

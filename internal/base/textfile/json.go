package textfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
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
	// readObject finds a repeated key, and says which it is.
	decoder := jsontext.NewDecoder(bytes.NewBuffer(text), jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	value, err := readValue(decoder)
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		return nil, at(text, int(syntax.ByteOffset), syntax.Err)
	}
	if err != nil {
		return nil, at(text, int(decoder.InputOffset())-1, err)
	}
	if rest := bytes.TrimLeft(text[decoder.InputOffset():], " \t\r\n"); len(rest) > 0 {
		return nil, at(text, len(text)-len(rest), errors.New("invalid text after top-level value"))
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

func readValue(d *jsontext.Decoder) (any, error) {
	token, err := d.ReadToken()
	switch {
	case errors.Is(err, io.EOF):
		return nil, errors.New("unexpected end of JSON input")
	case err != nil:
		return nil, err
	case d.StackDepth() > MaxJSONDepth:
		return nil, fmt.Errorf("values are nested more than %d deep", MaxJSONDepth)
	}
	switch token.Kind() {
	case '[':
		return readList(d)
	case '{':
		return readObject(d)
	case '"':
		return token.String(), nil
	case '0':
		return Number(json.Number(token.String())), nil
	case 'n':
		return nil, nil
	}
	return token.Bool(), nil
}

func readList(d *jsontext.Decoder) (any, error) {
	list := []any{}
	for d.PeekKind() != ']' {
		item, err := readValue(d)
		if err != nil {
			return nil, err
		}
		list = append(list, item)
	}
	_, err := d.ReadToken()
	return list, err
}

func readObject(d *jsontext.Decoder) (any, error) {
	object := map[string]any{}
	for d.PeekKind() != '}' {
		token, err := d.ReadToken()
		if err != nil {
			return nil, err
		}
		key := token.String()
		if _, repeated := object[key]; repeated {
			return nil, fmt.Errorf("key %q is given twice", key)
		}
		if object[key], err = readValue(d); err != nil {
			return nil, err
		}
	}
	_, err := d.ReadToken()
	return object, err
}

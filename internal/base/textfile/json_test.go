package textfile

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// FuzzJSON holds the parser to encoding/json, which differs only in taking repeated keys and any depth.
func FuzzJSON(f *testing.F) {
	nested := func(depth int) string { return strings.Repeat("[", depth) + strings.Repeat("]", depth) }
	for _, seed := range []string{
		`{"a":[1,-0,1.5,1e999,12345678901234567890,true,null,{"b":"\u00e9\n"}]} `, `{"a":1,"a":1}`, `{"a":null,"\u0061":2}`, `{} {}`, `{}x`, `[]`, `{"a":[1,]}`,
		`{"a":[`, `{"a":01}`, `{"a":-}`, `{"a":[,1]}`, `{"a":1,}`, `{"a"}`, `{"a":}`, `[}`, `{"a":"\q"}`, "{}\x00", `{"a":tru}`, "", "\ufeff{}", `"\ud800"`, nested(MaxJSONDepth), nested(MaxJSONDepth + 1),
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		got, err := JSON(data)
		text, undecodable := Decode(data)
		if undecodable != nil || !json.Valid(text) {
			require.Error(t, err)
			return
		}
		if err != nil {
			require.Regexp(t, "given twice|nested more than", err.Error())
			return
		}
		var want any
		decoder := json.NewDecoder(bytes.NewReader(text))
		decoder.UseNumber()
		require.NoError(t, decoder.Decode(&want))
		require.Equal(t, withNumbers(want), got)
	})
}

func withNumbers(value any) any {
	switch value := value.(type) {
	case json.Number:
		return Number(value)
	case []any:
		for i := range value {
			value[i] = withNumbers(value[i])
		}
	case map[string]any:
		for key := range value {
			value[key] = withNumbers(value[key])
		}
	}
	return value
}

package jsonbody

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/base/textfile"
)

func FuzzParseAgreesWithTextfile(f *testing.F) {
	nested := func(depth int) string { return `{"a":` + strings.Repeat("[", depth) + strings.Repeat("]", depth) + "}" }
	for _, seed := range []string{
		`{"a":[1,-0,1.5,1e999,12345678901234567890,true,null,{"b":"\u00e9\n"}]} `, `{"a":1,"a":1}`, `{"a":null,"\u0061":2}`, `{} {}`, `{}x`, `[]`, `{"a":[1,]}`,
		`{"a":[`, `{"a":01}`, `{"a":-}`, `{"a":[,1]}`, `{"a":1,}`, `{"a":"\q"}`, "{}\x00", `{"a":tru}`, "", "\ufeff{}", "{\x00}\x00", `{"a":"\ud800"}`, "{\"a\":\"\xff\"}", nested(textfile.MaxJSONDepth - 1), nested(textfile.MaxJSONDepth),
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		want, wantErr := textfile.JSONObject(data)
		got, err := Parse(data)
		require.Equal(t, wantErr, err)
		require.Equal(t, want, got)
	})
}

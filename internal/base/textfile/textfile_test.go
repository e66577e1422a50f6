package textfile

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

func TestDecode(t *testing.T) {
	const text = "a: Ниш 🙂\r\n"
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		data, err := e.NewEncoder().Bytes([]byte(text))
		require.NoError(t, err)
		got, err := Decode(data)
		require.NoError(t, err)
		assert.Equal(t, text, string(got))
	}
	for data, want := range map[string]string{
		"a\nNi\x9a":             "line 2, column 3: the text is not UTF-8",
		"\xff\xfea\x00b":        "line 1, column 2: the UTF-16 text is damaged",
		"\xff\xfe\x3d\xd8a\x00": "damaged",
		"\xff\xfe\x00\x00":      "UTF-32",
	} {
		_, err := Decode([]byte(data))
		assert.ErrorContains(t, err, want)
	}
}

func TestJSONDepth(t *testing.T) {
	nested := func(n int) []byte { return []byte(strings.Repeat("[", n) + strings.Repeat("]", n)) }
	_, err := JSON(nested(MaxJSONDepth))
	require.NoError(t, err)
	_, err = JSON(nested(MaxJSONDepth + 1))
	assert.ErrorContains(t, err, "nested more than")
}

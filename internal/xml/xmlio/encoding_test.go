package xmlio_test

import (
	"bytes"
	"os"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/xxacf/xxacf/internal/testing/testenv"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
)

func rewrite(t *testing.T, source []byte, change func(*dom.Document)) []byte {
	t.Helper()
	var spelling xmlio.Spelling
	doc, err := xmlio.Parse(bytes.NewReader(source), xmlio.Options{Spelling: &spelling})
	require.NoError(t, err)
	change(doc)
	var out bytes.Buffer
	require.NoError(t, xmlio.Rewrite(&out, doc, &spelling))
	return out.Bytes()
}

func TestEncodingsAreReadAndKeptByRewrite(t *testing.T) {
	for _, c := range []struct {
		label, text string
		codec       encoding.Encoding
	}{
		{"utf-8", "Žika😀", unicode.UTF8BOM},
		{"UTF-16", "Žika😀\uFFFD", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
		{"UTF-16BE", "Žika😀", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
		{"UTF-8", "saved again by an editor", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
		{"UTF-32", "Žika😀", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)},
		{"iso-8859-1", "é\u0080", charmap.ISO8859_1},
		{"cp1252", "€é", charmap.Windows1252},
		{"Windows-1251", "Жика", charmap.Windows1251},
		{"Shift_JIS", "表示", japanese.ShiftJIS},
		{"IBM037", "é", charmap.CodePage037},
	} {
		body := "<r>" + strings.Repeat(c.text, 5000) + "</r>"
		source, err := c.codec.NewEncoder().Bytes([]byte(`<?xml version="1.0" encoding="` + c.label + "\"?>\r\n" + body + "\r\n"))
		require.NoError(t, err)
		got, err := normalise(iotest.HalfReader(bytes.NewReader(source)), xmlio.Options{})
		require.NoError(t, err, c.label)
		assert.True(t, got == body, c.label)
		assert.True(t, bytes.Equal(source, rewrite(t, source, func(*dom.Document) {})), c.label)
	}
}

func TestWrongEncodingsAreRefusedNotGuessed(t *testing.T) {
	for source, want := range map[string]string{
		"\xFF\xFE<\x00r\x00>\x00\x00\xD8<\x00/\x00r\x00>\x00":                            "column 4: bytes that are not valid UTF-16",
		"<?xml version='1.0' encoding='US-ASCII'?><r>\xE9</r>":                           "not valid US-ASCII",
		"<?xml version='1.0' encoding='UTF-16'?><r/>":                                    "is not in that encoding",
		"\uFEFF<?xml version='1.0' encoding='ISO-8859-1'?><r/>":                          "byte-order mark",
		"<?xml version='1.0'" + strings.Repeat(" ", 600) + "encoding='ISO-8859-1'?><r/>": "too long",
	} {
		_, err := normalise(strings.NewReader(source), xmlio.Options{})
		assert.ErrorContains(t, err, want)
	}
}

func TestTransportCharsetBeatsTheDeclarationButNotAMark(t *testing.T) {
	for _, source := range []string{"<?xml version='1.0' encoding='UTF-8'?><r>\xE9</r>", "\uFEFF<r>é</r>"} {
		got, err := normalise(strings.NewReader(source), xmlio.Options{Charset: "ISO-8859-1"})
		require.NoError(t, err)
		assert.Equal(t, "<r>é</r>", got)
	}
}

func TestRewriteSpellsOnlyWhatChanged(t *testing.T) {
	const start = "<?xml version='1.0' encoding='ISO-8859-1'?>\n<!--a-->\n<!DOCTYPE r [<!ENTITY e 'v'><!ATTLIST r d CDATA 'x'>]>\n\n<r\n  a = '&e;' >&e;<![CDATA[<]]>\xE9<b></b><c />"
	got := rewrite(t, []byte(start+"old</r>\n"), func(doc *dom.Document) { doc.Element().Last.SetValue("é€<") })
	assert.Equal(t, start+"\xE9&#8364;&lt;</r>\n", string(got))
}

func TestRewriteGivesBackPublicDocumentsByteForByte(t *testing.T) {
	for _, sample := range testenv.Samples(t) {
		source, err := os.ReadFile(sample.Document)
		require.NoError(t, err)
		assert.True(t, bytes.Equal(source, rewrite(t, source, func(*dom.Document) {})), sample.Document)
	}
}

// Package printable keeps outside text from steering a terminal or forging a line.
package printable

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Name returns a file's name as it is, or in quotes if it holds a control character.
func Name(name string) string {
	if escape(name, "") == name {
		return name
	}
	return strconv.Quote(name)
}

// Line escapes the control characters of one line, line feeds among them.
func Line(text string) string { return escape(text, "\t") }

// Text escapes control characters but for line feeds. JSON keeps its meaning.
func Text(text string) string { return escape(text, "\t\n") }

func escape(text, kept string) string {
	var out strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case r == utf8.RuneError && size == 1:
			fmt.Fprintf(&out, `\x%02x`, text[0])
		case !steers(r) || strings.ContainsRune(kept, r):
			out.WriteRune(r)
		case r < ' ':
			out.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		default:
			fmt.Fprintf(&out, `\u%04x`, r)
		}
		text = text[size:]
	}
	return out.String()
}

func steers(r rune) bool {
	return unicode.IsControl(r) || r > unicode.MaxLatin1 && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

package datatype

import (
	"encoding/base64"
	"strings"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

const (
	digits    = "0123456789"
	letters   = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
	hexDigits = digits + "abcdefABCDEF"
)

// lexicalCheck returns the test for a primitive's spelling, or nil where anything goes.
func lexicalCheck(p Primitive) func(string) bool {
	switch {
	case p == Boolean:
		return func(s string) bool { return s == "true" || s == "false" || s == "1" || s == "0" }
	case p == Decimal:
		return isDecimal
	case p == Float || p == Double:
		return isFloat
	case p == Duration:
		return func(s string) bool {
			_, ok := parseDuration(s)
			return ok
		}
	case p.IsCalendar():
		return func(s string) bool {
			_, ok := parseMoment(p, s)
			return ok
		}
	case p == HexBinary:
		return func(s string) bool { return len(s)%2 == 0 && only(s, hexDigits) }
	case p == Base64Binary:
		return func(s string) bool {
			_, err := base64.StdEncoding.Strict().DecodeString(unspaced(s))
			return err == nil
		}
	case p == AnyURI:
		return isURI
	case p.IsQualified():
		return isQName
	}
	return nil
}

func only(s, chars string) bool { return strings.TrimLeft(s, chars) == "" }

func isDigits(s string) bool { return s != "" && only(s, digits) }

func unspaced(s string) string { return strings.ReplaceAll(s, " ", "") }

func unsigned(s string) string {
	if s != "" && (s[0] == '+' || s[0] == '-') {
		return s[1:]
	}
	return s
}

func isDecimal(s string) bool {
	whole, fraction, _ := strings.Cut(unsigned(s), ".")
	return len(whole)+len(fraction) > 0 && only(whole, digits) && only(fraction, digits)
}

func isFloat(s string) bool {
	if i := strings.IndexAny(s, "eE"); i >= 0 {
		return isDecimal(s[:i]) && isDigits(unsigned(s[i+1:]))
	}
	return isDecimal(s) || s == "INF" || s == "-INF" || s == "NaN"
}

func isLanguage(s string) bool {
	chars := letters
	for part := range strings.SplitSeq(s, "-") {
		if part == "" || len(part) > 8 || !only(part, chars) {
			return false
		}
		chars = letters + digits
	}
	return true
}

func isNameToken(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool { return r != ':' && !dom.IsNameChar(r) })
}

func isQName(s string) bool {
	prefix, local, prefixed := strings.Cut(s, ":")
	return dom.IsNCName(prefix) && (!prefixed || dom.IsNCName(local))
}

// isURI follows RFC 3986, but takes the characters that XML Schema would
// escape first, such as spaces and non-ASCII letters, as they are.
func isURI(s string) bool {
	for i := range len(s) {
		if s[i] == '%' && (i+2 >= len(s) || !only(s[i+1:i+3], hexDigits)) {
			return false
		}
	}
	s, fragment, _ := strings.Cut(s, "#")
	if i := strings.IndexAny(s, ":/?"); i >= 0 && s[i] == ':' {
		if i == 0 || !only(s[:1], letters) || !only(s[:i], letters+digits+"+-.") {
			return false
		}
		s = s[i+1:]
	}
	if rest, ok := strings.CutPrefix(s, "//"); ok {
		end := strings.IndexAny(rest+"/", "/?")
		s = rest[end:]
		if !isAuthority(rest[:end]) {
			return false
		}
	}
	return !strings.ContainsAny(s, "[]") && !strings.Contains(fragment, "#")
}

func isAuthority(s string) bool {
	if user, host, ok := strings.Cut(s, "@"); ok && !strings.ContainsAny(user, "[]") {
		s = host
	}
	if _, rest, ok := strings.Cut(s, "]"); ok && s[0] == '[' && (rest == "" || rest[0] == ':') {
		s = rest
	}
	host, port, _ := strings.Cut(s, ":")
	return !strings.ContainsAny(host, "@[]") && only(port, digits)
}

var toSpaces = strings.NewReplacer("\t", " ", "\n", " ", "\r", " ")

func (w whiteSpace) apply(s string) string {
	switch {
	case w == preserve:
		return s
	case w == replace:
		return toSpaces.Replace(s)
	case isCollapsed(s):
		return s
	}
	return strings.Join(strings.FieldsFunc(s, dom.IsSpace), " ")
}

func isCollapsed(s string) bool {
	for i := range len(s) {
		if s[i] < ' ' || s[i] == ' ' && (i == 0 || i == len(s)-1 || s[i-1] == ' ') {
			return false
		}
	}
	return true
}

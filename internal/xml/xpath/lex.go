package xpath

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

const maxTokens = 100_000

func syntaxError(source string, offset int, format string, args ...any) error {
	return fmt.Errorf("%w (at character %d)", fmt.Errorf(format, args...), utf8.RuneCountInString(source[:offset])+1)
}

type tokenKind uint8

const (
	endToken tokenKind = iota
	punctuation
	operator
	nameToken // also * and prefix:*
	literalToken
	numberToken
	variableToken
)

type token struct {
	kind   tokenKind
	text   string
	offset int
}

func lex(source string) ([]token, error) {
	var tokens []token
	// After an operand, * and the words and, or, div and mod are operators (§3.7).
	afterOperand := false
	for i := 0; ; {
		i = len(source) - len(strings.TrimLeft(source[i:], dom.Space))
		if i == len(source) {
			return append(tokens, token{offset: i}), nil
		}
		kind, length := scanToken(source[i:], afterOperand)
		switch {
		case length == 0 && kind == literalToken:
			return nil, syntaxError(source, i, "this string has no closing quote")
		case length == 0:
			r, _ := utf8.DecodeRuneInString(source[i:])
			return nil, syntaxError(source, i, "unexpected %q", r)
		case len(tokens) == maxTokens:
			return nil, syntaxError(source, i, "the expression is longer than the limit of %d tokens", maxTokens)
		}
		text := source[i : i+length]
		tokens = append(tokens, token{kind, text, i})
		afterOperand = kind > operator || text == ")" || text == "]" || text == "." || text == ".."
		i += length
	}
}

// scanToken returns a length of 0 when s does not begin with a token.
func scanToken(s string, afterOperand bool) (tokenKind, int) {
	if length := numberLength(s); length > 0 {
		return numberToken, length
	}
	switch s[0] {
	case '"', '\'':
		if end := strings.IndexByte(s[1:], s[0]); end >= 0 {
			return literalToken, end + 2
		}
		return literalToken, 0
	case '$':
		if length := nameLength(s[1:]); length > 0 {
			return variableToken, length + 1
		}
	case '*':
		if afterOperand {
			return operator, 1
		}
		return nameToken, 1
	}
	for _, text := range []string{"..", "::", "(", ")", "[", "]", ".", "@", ","} {
		if strings.HasPrefix(s, text) {
			return punctuation, len(text)
		}
	}
	operators := []string{"//", "!=", "<=", ">=", "/", "|", "+", "-", "=", "<", ">", "and", "or", "div", "mod"}
	for _, text := range operators {
		if strings.HasPrefix(s, text) && (nameLength(text) == 0 || afterOperand && nameLength(s) == len(text)) {
			return operator, len(text)
		}
	}
	length := nameLength(s)
	if local, prefixed := strings.CutPrefix(s[length:], ":"); prefixed && length > 0 {
		if strings.HasPrefix(local, "*") {
			length += 2
		} else if more := nameLength(local); more > 0 {
			length += 1 + more
		}
	}
	return nameToken, length
}

func nameLength(s string) int {
	for i, r := range s {
		if !dom.IsNameChar(r) || i == 0 && !dom.IsNameStart(r) {
			return i
		}
	}
	return len(s)
}

// numberLength measures Digits ('.' Digits?)? | '.' Digits. XPath 1.0 has no exponents.
func numberLength(s string) int {
	digits, point, i := 0, false, 0
	for ; i < len(s); i++ {
		if '0' <= s[i] && s[i] <= '9' {
			digits++
		} else if s[i] != '.' || point {
			break
		}
		point = point || s[i] == '.'
	}
	if digits == 0 {
		return 0
	}
	return i
}

package echo

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// class says which characters run together into one token.
type class uint8

const (
	single class = iota // punctuation, and scripts that put no space between words
	word
	space
	attached // accents and invisible characters, which belong to the character before them
)

var unspaced = []*unicode.RangeTable{unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar}

func classOf(r rune) class {
	switch {
	case 'a' <= r|0x20 && r|0x20 <= 'z' || '0' <= r && r <= '9':
		return word
	case unicode.IsSpace(r) || r == '\u200b':
		return space
	case r < utf8.RuneSelf || r == 'ʼ':
		return single
	case unicode.In(r, unicode.M, unicode.Cf):
		return attached
	case unicode.In(r, unicode.L, unicode.Nd) && !unicode.In(r, unspaced...):
		return word
	}
	return single
}

// tokenEnd returns where the token at start ends. A token is a word, a run of white space, or one other character.
func tokenEnd(text string, start int) (end int, kind class) {
	first, size := utf8.DecodeRuneInString(text[start:])
	kind = classOf(first)
	for end = start + size; end < len(text); end += size {
		var r rune
		r, size = utf8.DecodeRuneInString(text[end:])
		next := classOf(r)
		// Hangul may be stored as the letters of each syllable.
		endsSyllable := '\u1160' <= r && r <= '\u11ff'
		if next != attached && !endsSyllable && (next != kind || kind == single) {
			break
		}
	}
	return end, kind
}

// lookAlikes maps what editors and locales write in place of a character.
var lookAlikes = strings.NewReplacer("’", "'", "ʼ", "'", "‐", "-", "–", "-", "i̇", "i", "ı", "i")

// appendFolded adds the spelling that all the forms of a token share.
func appendFolded(folded []byte, token string, kind class) []byte {
	if kind == space {
		return append(folded, ' ')
	}
	start := len(folded)
	for i := range len(token) {
		c := token[i]
		if c >= utf8.RuneSelf {
			return append(folded[:start], foldUnicode(token)...)
		}
		if 'A' <= c && c <= 'Z' {
			c += 'a' - 'A'
		}
		folded = append(folded, c)
	}
	return folded
}

func foldUnicode(token string) string {
	visible := strings.Map(dropInvisible, token)
	return lookAlikes.Replace(norm.NFKC.String(cases.Fold().String(norm.NFKD.String(visible))))
}

func dropInvisible(r rune) rune {
	if unicode.Is(unicode.Cf, r) {
		return -1
	}
	return r
}

// isInsideToken reports whether the characters on both sides of an offset may be of one word.
func isInsideToken(text string, offset int) bool {
	before, _ := utf8.DecodeLastRuneInString(text[:offset])
	after, _ := utf8.DecodeRuneInString(text[offset:])
	return classOf(after) == attached || classOf(after) == word && (classOf(before) == word || classOf(before) == attached)
}

package mask

import (
	"errors"
	"unicode"
)

// An alphabet is a set of characters that stand in for each other in a pseudonym.
type alphabet struct {
	// number tells alphabets apart in the cipher.
	number byte
	// spans holds the first and the last character of each range.
	spans []rune
	size  int
}

// alphabets is written out, so that a new version of Unicode changes no pseudonym.
// Never change one: add another at the end. A to Z is missing because it counts
// as a to z, so that Smith and SMITH get the same pseudonym but for its case.
var alphabets = numbered(
	"09",
	"az",
	"ßöøÿ"+everyOther("āķ")+everyOther("ĺň")+everyOther("ŋŷ")+everyOther("źž")+everyOther("șț")+"ơơưư",
	"ÀÖØÞ"+everyOther("ĀĶ")+everyOther("ĹŇ")+everyOther("ŊŸ")+everyOther("ŹŽ")+everyOther("ȘȚ")+"ƠƠƯƯ",
	everyOther("ạỹ"), everyOther("ẠỸ"), // Vietnamese
	"ΐΐάώ", "ΆΆΈΊΌΌΎΏΑΡΣΫ", // Greek
	"аџґґ", "ЀЯҐҐ", // Cyrillic
	"\u05d0\u05ea",                                       // Hebrew
	"\u0621\u063a\u0641\u064a\u0671\u06d3",               // Arabic
	"\u0660\u0669", "\u06f0\u06f9", "\u0966\u096f", "０９", // Arabic, Persian, Devanagari and full-width digits
	"\u0904\u0939",                                           // Devanagari
	"\u0e01\u0e30\u0e32\u0e33\u0e40\u0e46",                   // Thai
	"ぁゖ", "ァヺーー", "\u3005\u3005\u4e00\u9fa5", "\uac00\ud7a3", // Hiragana, Katakana, Han and Hangul
	"ªªºº", // the ordinal signs in Spanish and Portuguese addresses
)

// everyOther returns the spans of one case in a range where capitals and small letters take turns.
func everyOther(firstAndLast string) string {
	var spans []rune
	ends := []rune(firstAndLast)
	for r := ends[0]; r <= ends[1]; r += 2 {
		spans = append(spans, r, r)
	}
	return string(spans)
}

func numbered(spans ...string) []*alphabet {
	all := make([]*alphabet, len(spans))
	for i := range spans {
		a := &alphabet{number: byte(i), spans: []rune(spans[i])}
		for s := a.spans; len(s) > 0; s = s[2:] {
			a.size += int(s[1]-s[0]) + 1
		}
		all[i] = a
	}
	return all
}

// symbol is a character as a place in its alphabet.
type symbol struct {
	alphabet *alphabet
	index    int
}

var errUnknownLetter = errors.New("the value has a letter or digit of a script that pseudonym does not know")

// symbolOf returns a symbol with no alphabet for a character that stays as it is.
func symbolOf(r rune) (symbol, error) {
	switch {
	case '0' <= r && r <= '9':
		return symbol{alphabets[0], int(r - '0')}, nil
	case 'a' <= r|0x20 && r|0x20 <= 'z':
		return symbol{alphabets[1], int(r | 0x20 - 'a')}, nil
	case r <= unicode.MaxASCII:
		return symbol{}, nil
	}
	for _, a := range alphabets[2:] {
		if index, found := a.find(r); found {
			return symbol{a, index}, nil
		}
	}
	// A character that is not assigned yet may become a letter, and must then not have been let through.
	if !unicode.In(r, unicode.M, unicode.No, unicode.P, unicode.S, unicode.Z, unicode.Cc, unicode.Cf) {
		return symbol{}, errUnknownLetter
	}
	return symbol{}, nil
}

func (a *alphabet) find(r rune) (index int, found bool) {
	for s := a.spans; len(s) > 0; s = s[2:] {
		if s[0] <= r && r <= s[1] {
			return index + int(r-s[0]), true
		}
		index += int(s[1]-s[0]) + 1
	}
	return 0, false
}

// inPlaceOf returns the symbol's character, in the case of the one that it replaces.
func (s symbol) inPlaceOf(original rune) rune {
	if 'A' <= original && original <= 'Z' {
		return 'A' + rune(s.index)
	}
	index, spans := rune(s.index), s.alphabet.spans
	for ; index > spans[1]-spans[0]; spans = spans[2:] {
		index -= spans[1] - spans[0] + 1
	}
	return spans[0] + index
}

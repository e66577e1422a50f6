package pattern_test

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/xml/xsd/pattern"
)

// In each case the strings before the ! match and those after it do not.
var cases = map[string]string{
	``: "!a", `a|`: "a,!b", `^a$`: "^a$!a", `.`: "a,é,😀!\n,\r,ab", `a{2}b{1,}c{0,1}`: "aab,aabbc!ab,aac", `a{0}`: "!a",
	`[-a]`: "-,a!b", `[a-]`: "-,a!b", `[+-9]`: "+,-,5!a", `[\w-.]`: "a,-,.!/", `[a^]`: "^!b", `[^^]`: "a!^", `\/\$`: "/$!a",
	`[a-z-[aeiou]]`: "b!a,B", `[^a-[b]]`: "c!a,b", `[a-z-[b-y-[m]]]`: "a,m!b", `[a--[a]]`: "-!a", `[^\s\P{Nd}]`: "5,٣!a, ",
	`\d`: "1,٣!a", `\w`: "a,+,é!_, ,-", `\s`: " ,\t!\u00a0", `\i\c*`: "a-1,:,_.!1,-", `\I\C`: "1 !a ,11",
	`\p{Lu}\P{L}`: "Ж1!ж1,ЖЖ", `\p{IsBasicLatin}\p{IsLatin-1Supplement}\p{IsGreek}`: "aéλ!aaλ", `\p{Cn}`: "\u0378!a",
	`(a*)*b`: "b,aab!" + strings.Repeat("a", 5000), `(a{1,40}){1,40}`: strings.Repeat("a", 1600) + "!" + strings.Repeat("a", 1601),
}

func TestMatch(t *testing.T) {
	for source, texts := range cases {
		p := pattern.MustCompile(source)
		good, bad, _ := strings.Cut(texts, "!")
		for text := range strings.SplitSeq(good, ",") {
			assert.True(t, p.Match(text), "%s on %q", source, text)
		}
		for text := range strings.SplitSeq(bad, ",") {
			assert.False(t, p.Match(text), "%s on %q", source, text)
		}
	}
}

func TestBadExpressionsAreRefused(t *testing.T) {
	for source := range strings.FieldsSeq(`( ) [ [] [^] [a [z-a] [a-\d] [[a]] * a** a+? (?:a) a{ a{,2} a{2,1} \ \b \1 \p \p{ \p{Foo} \p{IsFoo}
		((a{999}){999}){999} ` + strings.Repeat("(", 500) + "a" + strings.Repeat(")", 500)) {
		_, err := pattern.Compile(source)
		assert.ErrorContains(t, err, "character ", source)
	}
}

func randomExpression(r *rand.Rand, depth int) string {
	text := []string{"a", "b", "[ab]", "[^a]"}[r.IntN(4)]
	if depth > 0 {
		text = "(" + randomExpression(r, depth-1) + []string{"", "", "|"}[r.IntN(3)] + randomExpression(r, r.IntN(depth)) + ")"
	}
	return text + []string{"", "", "", "?", "*", "+", "{2}", "{1,3}", "{2,}"}[r.IntN(9)]
}

// Over two letters all strings of a length can be tried, so Go's regexp also judges a search that finds nothing.
func TestAgreesWithRegexpAndFindsEveryIntersection(t *testing.T) {
	r, letters := rand.New(rand.NewPCG(1, 1)), pattern.MustCompile("[ab]*")
	for range 1500 {
		x, y, length := randomExpression(r, 2), randomExpression(r, 2), r.IntN(7)
		ours, judgeX, judgeY := pattern.MustCompile(x), regexp.MustCompile("^"+x+"$"), regexp.MustCompile("^"+y+"$")
		exists := false
		for bits := range 1 << length {
			text := make([]byte, length)
			for i := range text {
				text[i] = "ab"[bits>>i&1]
			}
			require.Equal(t, judgeX.Match(text), ours.Match(string(text)), "%s on %s", x, text)
			exists = exists || judgeX.Match(text) && judgeY.Match(text)
		}
		text, found := pattern.Generate(r, pattern.Shape{Min: length, Max: length, Aim: r.IntN(9)}, ours, pattern.MustCompile(y), letters)
		require.Equal(t, exists, found, "%s and %s at length %d", x, y, length)
		require.True(t, !found || len(text) == length && judgeX.MatchString(text) && judgeY.MatchString(text))
	}
}

func FuzzPattern(f *testing.F) {
	for source := range cases {
		f.Add(source, "a", uint64(1))
	}
	f.Fuzz(func(t *testing.T, source, text string, seed uint64) {
		p, err := pattern.Compile(source)
		if err != nil {
			return
		}
		p.Match(text[:min(len(text), 100)])
		if made, ok := pattern.Generate(rand.New(rand.NewPCG(seed, 0)), pattern.Shape{Max: 100, Aim: 8}, p); ok {
			require.True(t, p.Match(made), made)
			require.LessOrEqual(t, utf8.RuneCountInString(made), 100)
		}
	})
}

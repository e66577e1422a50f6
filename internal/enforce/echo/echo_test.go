package echo_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/xxacf/xxacf/internal/decision/mask"
	"github.com/xxacf/xxacf/internal/enforce/echo"
)

var opaque = &mask.Mask{Identity: "opaque"}

// setOf hides the values behind their numbers.
func setOf(values ...string) *echo.Set {
	s := &echo.Set{}
	for i, value := range values {
		s.Add(value, opaque, fmt.Sprintf("<%d>", i))
	}
	return s
}

// replaced takes and gives pieces parted by bars.
func replaced(s *echo.Set, text string) string {
	if pieces := s.Replace(strings.Split(text, "|")...); pieces != nil {
		return strings.Join(pieces, "|")
	}
	return text
}

func TestWholeWordsAreReplaced(t *testing.T) {
	s := setOf("Ann", "Ann Smith", "Al", "+1(555)123", "Müller", "O'Brien", "王小明", "Straße", "Smith Road", "İnan", "김철수")
	for text, want := range map[string]string{
		"Ann, ANN and ann's":        "<0>, <0> and <0>'s",
		"Anna, Joann, Ann2, Anné":   "Anna, Joann, Ann2, Anné",
		"scan_Ann.pdf":              "scan_<0>.pdf",
		"Mrs Ann \n\u00a0SMITH.":    "Mrs <1>.",
		"Ann Smithers":              "<0> Smithers",
		"Al is short":               "Al is short",
		"tel:+1(555)123;":           "tel:<3>;",
		"+1(555)1234":               "+1(555)1234",
		"MÜLLER Mu\u0308l\u00adler": "<4> <4>",
		"O’Brien":                   "<5>",
		"患者王小明今天":                   "患者<6>今天",
		"STRASSE":                   "<7>",
		"INAN inan":                 "<9> <9>",
		"김철수는 \u1100\u1175\u11b7철수": "<10>는 <10>",
		"at Ann Smith Road today":   "at <8> today",
		"Mrs A|nn| Smith|!":         "Mrs <1>|||!",
		"x|A|nn |Smith|x":           "x|<1>|||x",
		"Mrs|Ann|said":              "Mrs|<0>|said",
	} {
		assert.Equal(t, want, replaced(s, text), text)
	}
}

func TestWhichReplacement(t *testing.T) {
	assert.Equal(t, "<0> <1> <0>", replaced(setOf("Smith", "SMITH"), "Smith SMITH smith"), "each spelling has its own")
	assert.Equal(t, "***", replaced(setOf("Smith", "Smith"), "Smith"), "they disagree")

	s, partial := setOf("Smith", "Jones"), &mask.Mask{Identity: "partial", KeepsText: true}
	s.Add("SMITH", partial, "S****")
	s.Add("Jones Road", partial, "Jones *")
	s.Add("Baker Road", partial, "Baker *")
	s.Add("Dear Jones", partial, "Dear Jones")
	s.Add("Failed", nil, "")
	assert.Equal(t, "***, ***, Baker *, Dear <1>, ***", replaced(s, "Smith, Jones Road, Baker Road, Dear Jones, failed"))
}

// A regular expression is the judge of whether a value is left, and of whether there was one.
func TestNoValueIsLeft(t *testing.T) {
	phrase := func(most int) *rapid.Generator[string] {
		return rapid.StringMatching(fmt.Sprintf(`(aaa|bbb|aaab)([ ,](aaa|bbb|aaab)){0,%d}`, most))
	}
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(phrase(3), 1, 6).Draw(t, "values")
		text := phrase(20).Draw(t, "text")
		got, hidden := replaced(setOf(values...), text), regexp.MustCompile(`\b(`+strings.Join(values, "|")+`)\b`)
		require.NotRegexp(t, hidden, got)
		require.Equal(t, hidden.MatchString(text), got != text)
	})
}

func BenchmarkReplace(b *testing.B) {
	text := strings.Repeat("The patient, name17 name18, was seen today and is well. ", 1000)
	for _, count := range []int{100, 100_000} {
		s := &echo.Set{}
		for i := range count {
			s.Add(fmt.Sprintf("name%d name%d", i, i+1), opaque, "x")
		}
		b.Run(fmt.Sprint(count, " values"), func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				s.Replace(text)
			}
		})
	}
}

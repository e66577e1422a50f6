package mask_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"
	"unicode"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/xxacf/xxacf/internal/decision/mask"
	"github.com/xxacf/xxacf/pip"
	"github.com/xxacf/xxacf/predicates"
)

const (
	secret   = "0123456789abcdef0123456789abcdef"
	withheld = "(withheld)"
)

var env = mask.Environment{
	Keys: func(name string) ([]byte, error) {
		if key := map[string]string{"k": secret, "other": strings.ToUpper(secret), "short": secret[1:]}[name]; key != "" {
			return []byte(key), nil
		}
		return nil, errors.New("there is none")
	},
	Generators: map[string]mask.Generator{
		"seed":   func(_ context.Context, seed uint64) (string, error) { return fmt.Sprintf("%016x", seed), nil },
		"broken": func(context.Context, uint64) (string, error) { panic("broken") },
	},
}

// compile reads a use like "partial|left=1|right=2". A part that begins with a colon is the element's text.
func compile(use string) (*mask.Mask, error) {
	parts := strings.Split(use, "|")
	spec := predicates.Spec{Parameters: map[string][]string{}, Namespaces: map[string]string{"a": "urn:x", "b": "urn:x"}}
	for _, part := range parts[1:] {
		if text, isText := strings.CutPrefix(part, ":"); isText {
			spec.Text = text
			continue
		}
		name, value, _ := strings.Cut(part, "=")
		spec.Parameters[name] = append(spec.Parameters[name], value)
	}
	return mask.Compile(parts[0], spec, env)
}

func masker(t testing.TB, use string) func(value string, per ...string) string {
	t.Helper()
	m, err := compile(use)
	require.NoError(t, err, use)
	attributes := (*pip.Point)(nil).Begin(pip.Request{Attributes: pip.Attributes{
		"x.text": "-3", "x.number": 40, "x.zero": 0, "x.half": 1.5, "x.list": []any{1, 2}, "x.yes": true,
	}})
	return func(value string, per ...string) string {
		result, err := m.Apply(t.Context(), mask.Input{Value: value, Per: strings.Join(per, ""), Attributes: attributes})
		if err != nil {
			assert.NotContains(t, err.Error(), value)
			return withheld
		}
		return result
	}
}

func check(t *testing.T, cases map[string]map[string]string) {
	t.Helper()
	for use, values := range cases {
		apply := masker(t, use)
		for value, want := range values {
			assert.Equal(t, want, apply(value), "%s on %s", use, value)
		}
	}
}

func TestMasksWithoutKeys(t *testing.T) {
	check(t, map[string]map[string]string{
		"constant":                      {"Smith": "***"},
		"constant|value=":               {"Smith": ""},
		"constant|value= a ":            {"Smith": " a "},
		"partial":                       {"a b": "***"},
		"partial|right=4":               {"DE89370400": "******0400", "1234": "****", "12345": "*2345"},
		"partial|left=1|right=1|char=•": {"Müß😀": "M••😀", "ab": "••"},
		"generalize|prefix=3":           {"02139": "021", "äö": "äö"},
		"generalize|step=10":            {"37": "30", "-1": "-10", "+19.99": "+10.00", "007": "000", "9": "0", ".5": "0.0", "1e3": withheld, "1,000": withheld, "--1": withheld},
		"generalize|step=0.1":           {"0.3": "0.3", "0.79": "0.70", "7": "7", "123456789012345678901234567890.55": "123456789012345678901234567890.50"},
		"generalize|step=0.3":           {"7": "6.9"},
		"generalize|to=YEAR":            {"2005-05-17": "2005-01-01", "200505171430-0500": "200501010000-0500", "2005": "2005", "200505": "200501", "May": withheld},
		"generalize|to=month":           {"2005-05-17T14:30:15.25Z": "2005-05-01T00:00:00.00Z", "2005-05": "2005-05"},

		`replace|pattern=\d|replacement=#`:                   {"a1b22": "a#b##", "none": "none"},
		`replace|pattern=^.*@(?P<h>.*)|replacement=$$@${h}x`: {"ana@example.org": "$@example.orgx"},

		"expr|:upper(value[0:1]) + x.text":    {"smith": "S-3"},
		"expr|:int(value) > 89 ? 90 : value":  {"95": "90", "42": "42", "old": withheld},
		"expr|:float(value) * 1e6":            {"12.5": "12500000"},
		"expr|:value == 'a'":                  {"a": "true"},
		"expr|:x.missing":                     {"Smith": withheld},
		"expr|:[value]":                       {"Smith": withheld},
		`expr|:value + "\x00"`:                {"Smith": withheld},
		"expr|:let value = 'own'; value + ''": {"Smith": "own"},
	})
}

func TestShiftKeepsTheSpelling(t *testing.T) {
	check(t, map[string]map[string]string{
		"shift|by=x.text": {
			"20050501": "20050428", "200505011430-0500": "200504281430-0500", "20050501143015.1234+0100": "20050428143015.1234+0100",
			"2005050114": "2005042814", "20050501T1430Z": "20050428T1430Z", "20040301": "20040227", "20050501-0500": "20050428-0500",
			"2005-05-01": "2005-04-28", "2005-05-01+02:00": "2005-04-28+02:00", "2005-05-01-05:00": "2005-04-28-05:00",
			"2005-05-01 14:30:15": "2005-04-28 14:30:15", "2005-05-01T14:30:15.5Z": "2005-04-28T14:30:15.5Z",
			"2005-05": "2005-04", "200505": "200504", "2005": "2004", "2005-05-05:00": "2005-04-05:00", "2005-0500": "2004-0500",
			"20050230": withheld, "20051301": withheld, "2005051": withheld, "00010101": withheld, "05/01/2005": withheld, "2005-2010": withheld,
			"2005-05-01/2005-06-01": withheld, "2005-05-01 Smith": withheld, "2005050120050601": withheld, "2005-05T10": withheld,
		},
		"shift|by=x.number":  {"2005-12-01": "2006-01-10", "9999-12-31": withheld},
		"shift|by=x.zero":    {"2005-12-01": withheld},
		"shift|by=x.half":    {"2005-12-01": withheld},
		"shift|by=x.list":    {"2005-12-01": withheld},
		"shift|by=x.yes":     {"2005-12-01": withheld},
		"shift|by=x.missing": {"2005-12-01": withheld},
	})
}

// Users join on these results. If this test fails, undo the change: never update a vector.
// Those of hash and shift were computed with Python's hmac and datetime.
func TestFixedVectors(t *testing.T) {
	check(t, map[string]map[string]string{
		"hash|key=k":                      {"Smith": "d3b293797ddf3bbb54549d46a5794ea3f50d656480bddf91a168be06e281ae4c"},
		"hash|key=k|domain=mrn|length=16": {"Müller": "2b9fa066dd5d6466"},
		"shift|key=k|days=30":             {"2005-05-01": "2005-05-24"},
		"shift|key=k|days=365":            {"2005-05-01": "2005-02-07"},
		"pseudonym|key=k|generator=seed":  {"Smith": "d3b293797ddf3bbb"},
		"pseudonym|key=k": {
			"7":                           "1",
			"Q":                           "M",
			"42":                          "20",
			"Smith":                       "Gjubv",
			"555-12-3456":                 "196-21-7337",
			"DE89 3704 0044 0532 0130 00": "CM41 1244 1614 7262 9541 15",
			"ana.lopez@example.org, 12 Long Street, Springfield": "tcw.ntmvk@zrrdjhp.bxg, 79 Ugky Slrbqj, Bhvgdicaafd",
			"Müller-Łęcka, 1º Șoș":                               "Oßwlfm-Ěŷgqr, 1º Èrč",
			"Nguyễn Ạ":                                           "Jbmhảv Ỡ",
			"Ωμέγα Жуков":                                        "Γΐαόυ Ссззэ",
			"דוד علي ١٢ ۱۲ १२ １２ राम สมชาย":                      "ץמז ڃڣي ٩٣ ۱۹ २६ ６２ णाञ ฝดฌกถ",
			"さくら サトー 佐々木 김철수":                                    "ゕょや イパク 睳蠪鬟 놙쐾꾛",
			"王": "腰",
		},
		"pseudonym|key=k|domain=mrn": {
			"Smith": "Xzmwf",
		},
		"pseudonym|key=k|generator=bic":         {"Smith": "SATIDEK0"},
		"pseudonym|key=k|generator=card":        {"Smith": "4000007075389764"},
		"pseudonym|key=k|generator=city":        {"Smith": "Bonetutwick"},
		"pseudonym|key=k|generator=company":     {"Smith": "Bonetut Group"},
		"pseudonym|key=k|generator=email":       {"Smith": "rosa.adler@example.net"},
		"pseudonym|key=k|generator=family-name": {"Smith": "Reyes"},
		"pseudonym|key=k|generator=given-name":  {"Smith": "Rosa"},
		"pseudonym|key=k|generator=iban":        {"Smith": "DE72970753897644475252"},
		"pseudonym|key=k|generator=name":        {"Smith": "Rosa Adler"},
		"pseudonym|key=k|generator=phone":       {"Smith": "+1-774-555-0107"},
		"pseudonym|key=k|generator=street":      {"Smith": "147 Tikuv Street"},
		"pseudonym|key=k|generator=uuid":        {"Smith": "bc5fd54f-4500-4b55-94c5-4d4e0abc1ba6"},
	})
	perPatient := masker(t, "shift|key=k|days=365|per=@id")
	assert.Equal(t, "20050909", perPatient("20050501", "p1"))
	assert.Equal(t, "20040704", perPatient("20050501", "p2"))
	assert.Equal(t, withheld, perPatient("20050501"))
}

func TestShiftUsesEveryOffsetButZero(t *testing.T) {
	apply, offsets := masker(t, "shift|key=k|days=2|per=@id"), map[int]bool{}
	for i := range 200 {
		moved, err := time.Parse(time.DateOnly, apply("2005-05-10", fmt.Sprint(i)))
		require.NoError(t, err)
		offsets[moved.Day()-10] = true
	}
	assert.Equal(t, map[int]bool{-2: true, -1: true, 1: true, 2: true}, offsets)
}

func TestShortPseudonymsNeitherCollideNorStay(t *testing.T) {
	apply, seen := masker(t, "pseudonym|key=k"), map[string]string{}
	var values []string
	for i := range 1000 {
		values = append(values, fmt.Sprint(i), fmt.Sprintf("%04d", i), fmt.Sprintf("%c-%d", 'A'+i%26, i/26))
	}
	for r := range rune(0x10000) {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			values = append(values, "·"+string(r))
		}
	}
	for _, value := range values {
		result := apply(value)
		if result == withheld {
			continue
		}
		require.NotEqual(t, value, result)
		require.Equal(t, shapeOf(value), shapeOf(result), value)
		require.Empty(t, seen[result], value)
		seen[result] = value
	}
	assert.Greater(t, len(seen), 35_000)
}

func shapeOf(value string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsDigit(r):
			return '0'
		case unicode.IsUpper(r):
			return 'A'
		case unicode.IsLower(r):
			return 'a'
		case unicode.IsLetter(r):
			return '字'
		}
		return r
	}, value)
}

func TestPseudonymsKeepTheShape(t *testing.T) {
	apply := masker(t, "pseudonym|key=k")
	rapid.Check(t, func(t *rapid.T) {
		value := rapid.StringMatching(`[a-zA-Z0-9 .@üÉłШж王😀-]{1,60}`).Draw(t, "value")
		require.Equal(t, shapeOf(value), shapeOf(apply(value)))
	})
	assert.Equal(t, strings.ToUpper(apply("Smith")), apply("SMITH"))
	assert.NotEqual(t, apply("0000000000000001")[:8], apply("0000000000000002")[:8], "each symbol depends on all")
	assert.NotEqual(t, apply("Smith"), masker(t, "pseudonym|key=other")("Smith"))
	assert.Equal(t, withheld, apply("Արամ"), "a letter that cannot be changed is not let through")
}

func TestGeneratedPseudonyms(t *testing.T) {
	for domain := range 200 {
		assert.NotEqual(t, "Ada", masker(t, fmt.Sprint("pseudonym|key=k|generator=given-name|domain=", domain))("Ada"))
	}
	assert.Equal(t, withheld, masker(t, "pseudonym|key=k|generator=broken")("Smith"))
}

func TestMistakes(t *testing.T) {
	for use, want := range map[string]string{
		"redact":                              `unknown mask "redact" (known: constant, expr, generalize, hash, partial, pseudonym, replace, shift;`,
		"constant|:text":                      "mask constant: it takes no text",
		"partial|rigth=4":                     `unknown parameter "rigth" (it takes left, right, char)`,
		"partial|left=-1":                     `parameter left is "-1", but must be a whole number from 0`,
		"partial|left=1|left=2":               "parameter left is given 2 times",
		"partial|char=ab":                     "must be one character",
		"hash":                                "parameter key is required",
		"hash|key=":                           "parameter key is empty",
		"hash|key=nope":                       `the key "nope" is missing: there is none`,
		"hash|key=short":                      `the key "short" is too short: it has 31 bytes, and needs at least 32`,
		"hash|key=k|length=65":                "from 1 to 64",
		"pseudonym|key=k|generator=x":         `there is no generator "x"`,
		"shift|key=k":                         "parameter days is required",
		"shift|key=k|days=0":                  "from 1 to",
		"shift|key=k|days=1|per=c:x":          "per is a bad XPath",
		"shift|by=x.text|days=3":              `unknown parameter "days"`,
		"shift|by=30":                         "must name an attribute",
		"generalize":                          "exactly one of the parameters to, step, prefix",
		"generalize|to=year|step=1":           "exactly one",
		"generalize|to=week":                  "must be year or month",
		"generalize|step=-1":                  "must be a number above 0",
		"generalize|step=0":                   "must be a number above 0",
		"generalize|step=ten":                 "must be a number above 0",
		"replace|pattern=a":                   "parameter replacement is required",
		"replace|pattern=|replacement=":       "pattern is empty",
		"replace|pattern=(?=a)|replacement=":  "no RE2 pattern",
		"replace|pattern=(a)|replacement=$1x": "has $1x, but the pattern has no such group",
		"expr":                                "the expression is empty",
		"expr|:valeu":                         "valeu is not an attribute",
	} {
		_, err := compile(use)
		require.ErrorContains(t, err, want, use)
		assert.NotContains(t, err.Error(), secret[1:9])
	}
}

func TestIdentity(t *testing.T) {
	for _, c := range []struct {
		a, b string
		same bool
	}{
		{"constant", "constant|value=***", true},
		{"partial|right=4", "partial|char=*|right= 04|left=0", true},
		{"shift|key=k|days=3|per=a:x", "shift|key=k|days=3|per=b:x", true},
		{"shift|key=k|days=3|per=a:x", "shift|key=k|days=3|per=x", false},
		{"partial|right=4", "partial|left=4", false},
		{"hash|key=k", "hash|key=other", false},
		{"expr|:value", "expr|:upper(value)", false},
	} {
		a, errA := compile(c.a)
		b, errB := compile(c.b)
		require.NoError(t, errors.Join(errA, errB))
		assert.Equal(t, c.same, a.Identity == b.Identity, c)
	}
}

package diff

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/xml/xmlio"
)

const record = `<r><n>Okafor</n><p to="#x">Ask Okafor</p><t id="x" key="y">2001-02-03</t><!--note--></r>`

// masked is a mask for role a. Its parameters are pairs of a name and a value.
func masked(path, name string, parameters ...string) string {
	content := ""
	for i := 0; i < len(parameters); i += 2 {
		content += fmt.Sprintf(`<parameter name="%s" value="%s"/>`, parameters[i], parameters[i+1])
	}
	return rule("a", "mask", path, `<mask name="`+name+`">`+content+`</mask>`)
}

func everywhere(policy string) string {
	return strings.Replace(policy, "<mask ", `<mask everywhere="true" `, 1)
}

func following(policy, attributes string) string {
	return strings.Replace(policy, `"/><operation`, `"><follow `+attributes+`/></object><operation`, 1)
}

func renamed(policy string) string { return strings.Replace(policy, `id="a-`, `id="other-`, 1) }

func computed(text string) string {
	return rule("a", "mask", "//n", `<mask name="expr">`+text+`</mask>`)
}

func reportOnRecord(t *testing.T, before, after string) (text string, exposes bool) {
	doc, err := xmlio.Parse(strings.NewReader(record), xmlio.Options{})
	require.NoError(t, err)
	c, out := compared(t, load(t, set(grant(""), before)), load(t, set(grant(""), after)), doc), &strings.Builder{}
	require.NoError(t, c.Text(out))
	assert.NotContains(t, out.String(), "Okafor")
	return out.String(), c.Exposes()
}

func TestLiftingAMaskFailsAndAddingItPasses(t *testing.T) {
	stars, denied := masked("//n", "constant"), rule("a", "deny", "//n", "")
	linking := rule("a", "deny", "//p", "")
	for name, c := range map[string]struct{ tight, loose, want string }{
		"removed":             {stars, "", `\+ unmasked  /r\[1\]/n\[1\]/text\(\)\[1\]\n`},
		"unmask":              {stars, stars + rule("a", "unmask", "//n/text()", ""), `\+ unmasked  /r\[1\]/n.*by a-unmask`},
		"refused to masked":   {denied, stars, `\+ visible  /r\[1\]/n\[1\]/text.*mask constant`},
		"withheld to masked":  {stars + renamed(masked("//n", "partial")), stars, `\+ visible  /r\[1\]/n\[1\]/text`},
		"comment":             {masked("//comment()", "constant"), "", `\+ visible  /r\[1\]/comment`},
		"everywhere":          {everywhere(stars), stars, `(?s)\+ unmasked  /r\[1\]/p.*\+ unmasked elsewhere  /r\[1\]/n`},
		"everywhere, denied":  {denied + everywhere(stars), denied + stars, `\+ unmasked  /r\[1\]/p`},
		"everywhere, no echo": {everywhere(masked("//t", "constant")), masked("//t", "constant"), `\+ unmasked elsewhere  /r\[1\]/t`},
		"unmask over an echo": {everywhere(stars), everywhere(stars) + rule("a", "unmask", "//p", ""), `\+ unmasked  /r\[1\]/p\[1\]/text`},
		"follow":              {following(linking, ""), linking, `\+ visible  /r\[1\]/t`},
		"follow, no link":     {following(denied, `id="key"`), following(denied, ""), `follows fewer or other references`},
		"not in the sample":   {masked("//absent", "constant"), "", `gone or changed, and marks no value`},
		"unmask not in it":    {"", rule("a", "unmask", "//absent", ""), `new or changed unmask`},
	} {
		t.Run(name, func(t *testing.T) {
			text, exposes := reportOnRecord(t, c.tight, c.loose)
			assert.True(t, exposes)
			assert.Regexp(t, c.want, text)
			assert.NotContains(t, text, "no change")
			text, exposes = reportOnRecord(t, c.loose, c.tight)
			assert.False(t, exposes, text)
		})
	}
}

func TestAChangedMaskExposesBothWays(t *testing.T) {
	shifted := func(per string) string { return masked("//t/text()", "shift", "key", "k", "days", "9", "per", per) }
	for _, masks := range [][2]string{
		{masked("//n", "constant"), masked("//n", "partial")},
		{masked("//n", "partial", "left", "8"), masked("//n", "partial", "left", "9")},
		{masked("//n", "hash", "key", "k"), masked("//n", "hash", "key", "l")},
		{masked("//absent", "hash", "key", "k"), masked("//absent", "hash", "key", "l")},
		{shifted("$env.a"), shifted("$env.b")},
		{ward("1") + computed("subject.ward"), ward("2") + computed("subject.ward")},
	} {
		for side := range masks {
			text, exposes := reportOnRecord(t, masks[side], masks[1-side])
			assert.True(t, exposes, "%s\n%s", masks[side], text)
		}
	}
}

func TestARespeltMaskIsNoChange(t *testing.T) {
	conditional := func(text string) string {
		return rule("a", "mask", "//n", `<mask name="constant"/>`+when("expr", text))
	}
	for _, masks := range [][2]string{
		{masked("//n", "partial", "right", "2"), renamed(masked("// n", "partial", "char", "*", "right", "02"))},
		{masked("//absent", "constant"), renamed(masked("//absent", "constant", "value", "***"))},
		{computed("value[0:2]"), computed("value[0 : 2]")},
		{conditional("env.x==1"), conditional("env.x == 1")},
		{following(masked("//p", "constant"), `id="key to"`), following(masked("//p", "constant"), `id="to key"`)},
	} {
		text, exposes := reportOnRecord(t, masks[0], masks[1])
		assert.False(t, exposes)
		assert.Regexp(t, `^(note.*\n)*no change\n$`, text)
	}
}

func TestTwoSpellingsThatWithheldAValue(t *testing.T) {
	_, exposes := reportOnRecord(t, computed("value[0:2]")+renamed(computed("value[0 : 2]")), computed("value[0:2]")+renamed(computed("value[0:2]")))
	assert.True(t, exposes)
}

func TestAnUnmaskThatTakesThreeRoles(t *testing.T) {
	old := `<role name="c"/>` + rule("b", "mask", "//n", `<mask name="constant"/>`)
	text, exposes := reportOnRecord(t, old, old+rule("c", "unmask", "//n/text()", ""))
	assert.True(t, exposes)
	assert.Regexp(t, `roles c \+ b|roles b \+ c`, text)
	assert.Contains(t, text, "a further role lets the subject read it")
}

// The reverse exposes too: where the condition is undecided, a withheld value becomes a masked one.
func TestAConditionThatLiftsAMask(t *testing.T) {
	stars := `<mask name="constant"/>`
	text, exposes := reportOnRecord(t, rule("a", "mask", "//n", stars), rule("a", "mask", "//n", stars+inState("x")))
	assert.True(t, exposes)
	assert.Regexp(t, `state="x". is false:\n +\+ may be unmasked  /r\[1\]/n`, text)
}

package conformance

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
)

const testPolicies = `<policies xmlns="urn:xxacf:policy:1"><role name="u"/><schema id="s" root="r"/>` +
	`<policy id="all"><subject role="u"/><object schema="s"/><operation name="read"/><operation name="replace" phase="pre"/><permission type="grant"/></policy>` +
	`<policy id="no-b"><subject role="u"/><object schema="s" xpath="//b"/><operation name="read"/><permission type="deny"/></policy></policies>`

// fileWith has its one case on line 6.
func fileWith(fields string) string {
	return "version: 1\nroles: u\npolicies: '" + testPolicies + "'\ndocument: \"<r>\\n<a k='1'>x</a><b>y</b></r>\"\ncases:\n  - {name: n, " + fields + "}\n"
}

func casesWith(t *testing.T, fields string) []Case {
	t.Helper()
	cases, err := parse("f.yaml", []byte(fileWith(fields)), "")
	require.NoError(t, err)
	return cases
}

func TestACaseThatCouldNotBeCheckedIsRefused(t *testing.T) {
	for fields, want := range map[string]string{
		"user: x":                                "asserts nothing",
		"sees: []":                               "asserts nothing",
		"hiden: /":                               `unknown key "hiden"`,
		"sees: /, hidden: ":                      "hidden has no value",
		"sees: /, sees: //a":                     "already defined",
		"sees: /, may_not: {delete: }":           "delete has no paths",
		"sees: {a: b}":                           "a text or a list",
		"may: //a":                               "should be keys with values",
		"may: {'replace:mid': /}":                "not pre or post",
		"decisions: {/r: Maybe}":                 "is not one of Permit",
		"view: <r/>, delete: //a":                "only one of",
		"view: <r/>, outcome: denied":            "not done",
		"outcome: refused":                       "outcome is done,",
		"sees: /, result: <r/>":                  "result needs",
		"sees: /, mentions: x":                   "mentions needs",
		"delete: //a, withheld: 1":               "withheld needs",
		"sees: /, keys: 2":                       "keys needs",
		"sees: /, failing_obligations: log":      "failing obligation",
		"add: //a":                               "either xml, or attribute",
		"add: {select: //a, xlm: <b/>}":          `unknown key "xlm"`,
		"delete: [//a, //b]":                     "one change",
		"sees: /, time: noon":                    "not RFC 3339",
		"sees: /, predicates: {p: perhaps}":      "is not true, false",
		"sees: /, document: absent.xml":          "absent.xml",
		"sees: /, policies: [one.xml, more.xml]": "one file or folder",
	} {
		_, err := parse("f.yaml", []byte(fileWith(fields)), "")
		if assert.ErrorContains(t, err, want, fields) {
			assert.Contains(t, err.Error(), "f.yaml:6: ", fields)
		}
	}
}

func TestABadFileIsRefused(t *testing.T) {
	good := fileWith("sees: /")
	for text, want := range map[string]string{
		"":                                     "is empty",
		"<cases/>":                             "expected keys",
		"version: 1\ncases: []":                "no cases",
		"sees: /\n" + good:                     `f.yaml:1: unknown key "sees"`,
		good + "---\n" + good:                  "more after",
		good + "  - {name: n, sees: /}":        `f.yaml:7: case "n": an earlier case`,
		fileWith("sees: [//a[@k]]"):            "in quotes",
		strings.Replace(good, ": 1", ": 2", 1): "version: 1",
	} {
		_, err := parse("f.yaml", []byte(text), "")
		assert.ErrorContains(t, err, want, text)
	}
}

func TestACaseDoesNotChangeTheNext(t *testing.T) {
	text := "attributes: {a: 1, b: 1}\n" + fileWith("sees: /, roles: [], attributes: {b: 2}") + "  - {name: m, sees: /}"
	cases, err := parse("f.yaml", []byte(text), "")
	require.NoError(t, err)
	assert.Equal(t, map[string]any{"a": 1, "b": 2}, cases[0].question.Attributes)
	assert.Empty(t, cases[0].question.Roles)
	assert.Equal(t, map[string]any{"a": 1, "b": 1}, cases[1].question.Attributes)
	assert.Equal(t, []string{"u"}, cases[1].question.Roles)
}

func TestFilesAsEditorsSaveThem(t *testing.T) {
	utf16 := func(text string) string {
		encoded, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
		require.NoError(t, err)
		return encoded
	}
	for name, save := range map[string]func(string) string{
		"UTF-16":       utf16,
		"BOM and CRLF": func(text string) string { return "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n") },
	} {
		dir := t.TempDir()
		for file, text := range map[string]string{
			"p.xml":   testPolicies,
			"док.xml": "<r>\n<име>Ж</име><b/></r>",
			"c.yaml":  "version: 1\npolicies: p.xml\ndocument: док.xml\ncases:\n  - name: n\n    roles: u\n    sees: //име[.='Ж']\n    hidden: //b\n",
			"c.json":  `{"version": 1, "cases": [{"name": "n", "policies": "p.xml", "document": "док.xml", "roles": ["u"], "hidden": ["//b"]}]}`,
		} {
			require.NoError(t, os.WriteFile(filepath.Join(dir, file), []byte(save(text)), 0o600))
		}
		for _, file := range []string{"c.yaml", "c.json"} {
			cases, err := Load(filepath.Join(dir, file), "")
			require.NoError(t, err, name)
			result := Run(t.Context(), Builtin{}, cases)[0]
			assert.True(t, result.Passed(), "%s: %s", name, result)
		}
	}
}

func FuzzCases(f *testing.F) {
	f.Add(fileWith("sees: /, hidden: [//b], may: {replace: //a}"))
	f.Add(fileWith("add: [{select: /r, xml: <b/>}], attributes: &a {x: [1]}, outcome: denied"))
	f.Fuzz(func(t *testing.T, text string) {
		file, err := decodeFile([]byte(text))
		if err != nil {
			return
		}
		// Files that the cases name are not opened.
		for _, node := range file.Cases {
			entry := caseEntry{Scene: file.Scene.clone()}
			if decodeStrictly(&node, &entry) == nil && entry.validate() == nil {
				assert.Positive(t, len(entry.Want.actions())+len(entry.Want.claims())+len(entry.Want.Decisions))
			}
		}
	})
}

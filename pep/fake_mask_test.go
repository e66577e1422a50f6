package pep_test

import (
	"html"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/xsdtest"
	"github.com/xxacf/xxacf/pep"
)

const maskedFakeSchema = `<xs:element name="r"><xs:complexType><xs:choice maxOccurs="unbounded">
	<xs:element name="s" type="xs:string"/><xs:element name="n" type="xs:integer"/>
	<xs:element name="fixed" type="xs:int" fixed="12"/><xs:element name="default" type="xs:int" default="5"/>
	<xs:element name="key" type="xs:token"/><xs:element name="keyref" type="xs:token"/>
	<xs:element name="e"><xs:complexType><xs:attribute name="id" type="xs:ID"/><xs:attribute name="ref" type="xs:IDREF"/></xs:complexType></xs:element>
	<xs:element name="link"><xs:complexType><xs:attribute name="to" type="xs:IDREF" default="home"/></xs:complexType></xs:element>
	<xs:element name="up" type="xs:IDREF" default="top"/>
	</xs:choice></xs:complexType>
	<xs:key name="k"><xs:selector xpath="key"/><xs:field xpath="."/></xs:key>
	<xs:keyref name="kr" refer="k"><xs:selector xpath="keyref"/><xs:field xpath="."/></xs:keyref></xs:element>`

func TestMaskedFakeViews(t *testing.T) {
	path := xsdtest.Schema(t, maskedFakeSchema)
	schema := xsdtest.Load(t, path)
	initial := func(path string) string { return masking(path, "generalize prefix=1") }
	// In want, ? is a fake value.
	for name, c := range map[string]struct {
		rules        []string
		source, want string
		withheld     int
		minimal      bool
	}{
		"valid or not":    {rules: []string{masking("/r/*", "partial right=1")}, source: `<s>abc</s><n>123</n>`, want: `<s>**c</s><n>?</n>`},
		"whole content":   {rules: []string{masking("//n/text()[2]", "constant value=-1")}, source: `<n>1<!--c-->2</n>`, want: `<n>?<!--c--></n>`},
		"one value":       {rules: []string{initial("//n")}, source: "<n>\n<!--c-->12<?p?>34</n>", want: "<n>\n1</n>"},
		"fixed":           {rules: []string{initial("//fixed")}, source: `<fixed>12</fixed>`, want: `<fixed>12</fixed>`},
		"default":         {rules: []string{masking("/r/*", "constant value=")}, source: `<default>7</default><n>7</n>`, want: `<default/><n>?</n>`},
		"IDs collide":     {rules: []string{initial("//e[position() < 4]")}, source: `<e id="a1"/><e id="a2"/><e id="b1"/><e id="b"/>`, want: `<e id="a"/><e id="?"/><e id="?"/><e id="b"/>`},
		"keys collide":    {rules: []string{initial("/r/*")}, source: `<key>a1</key><key>a2</key><keyref>a2</keyref>`, want: `<key>a</key><key>?</key><keyref>a</keyref>`},
		"IDREF alone":     {rules: []string{initial("//@ref")}, source: `<e id="a1" ref="a1"/>`, want: `<e id="a1" ref="?"/>`},
		"ID alone":        {rules: []string{initial("//@id")}, source: `<e id="a1"/><e id="b1" ref="b1"/>`, want: `<e id="?"/><e id="b" ref="b1"/>`},
		"key alone":       {rules: []string{initial("//key")}, source: `<key>a1</key><keyref>a1</keyref>`, want: `<key>?</key><keyref>a1</keyref>`},
		"withheld":        {rules: []string{masking("/r/*", "generalize step=10")}, source: `<s>x</s><n>17</n><e id="a"/>`, want: `<s>?</s><n>10</n><e id="?"/>`, withheld: 2},
		"withheld, empty": {rules: []string{initial("//s"), masking("//s", "constant")}, source: `<s>x</s><s/>`, want: `<s>?</s><s>?</s>`, withheld: 1},
		"echoes": {
			rules:  []string{"deny read //key", masking("//key", "constant!")},
			source: `<key>1234</key><s>no 1234<!--1234--></s><n>1234</n>`, want: `<key>?</key><s>no ***<!--***--></s><n>?</n>`,
		},
		"minimal": {
			rules:  []string{"deny read //s", masking("//n", "constant"), masking("//@id", "generalize step=1")},
			source: `<s>x</s><n>1</n><e id="a"/>`, want: `<n>?</n><e/>`, withheld: 1, minimal: true,
		},
		"default IDREF":          {rules: []string{"deny read //@id"}, source: `<e id="home"/><link/>`, want: `<e id="?"/><link/>`},
		"default IDREF, masked":  {rules: []string{initial("//@id")}, source: `<e id="home"/><link/>`, want: `<e id="?"/><link/>`},
		"default IDREF, element": {rules: []string{"deny read //@id"}, source: `<e id="top"/><up/>`, want: `<e id="?"/><up/>`},
		"default IDREF, dropped": {rules: []string{"deny read //e"}, source: `<e id="home"/><link/>`, want: `<e id="?"/><link/>`, minimal: true},
		"default IDREF, unused":  {rules: []string{"deny read //@to"}, source: `<e id="a"/><link to="a"/>`, want: `<e id="a"/><link to="?"/>`, minimal: true},
	} {
		t.Run(name, func(t *testing.T) {
			located := `<schema id="s" root="r" location="` + html.EscapeString(path) + `"/></policies>`
			policies := strings.Replace(string(policyText(append(c.rules, readsAll)...)), "</policies>", located, 1)
			options := []pep.FakeOption{pep.FakeSeed(1), pep.FakeListed()}
			if c.minimal {
				options = append(options, pep.FakeMinimal())
			}
			var out strings.Builder
			report, err := pep.New(policiesOf(t, []byte(policies))).Read(t.Context(), asUser, &out, strings.NewReader("<r>"+c.source+"</r>"), pep.Fake(options...))
			require.NoError(t, err)
			assert.Regexp(t, "<r>"+strings.ReplaceAll(regexp.QuoteMeta(c.want), `\?`, `[^<"*]+`)+"</r>", out.String())
			assert.Equal(t, strings.Count(c.want, "?"), strings.Count(out.String(), "<?xxacf fake="), out.String())
			assert.Equal(t, c.withheld, withheldIn(report))
			assert.NoError(t, schema.Validate(xsdtest.Parse(t, out.String())))
			assert.Equal(t, []string{""}, xsdtest.Lint(t, path, out.String()))
		})
	}
}

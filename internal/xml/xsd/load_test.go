package xsd_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/xxacf/xxacf/internal/testing/testenv"
	"github.com/xxacf/xxacf/internal/testing/xsdtest"
	"github.com/xxacf/xxacf/internal/xml/xsd"
)

func simple(base, facets string) string {
	return `<xs:simpleType name="T"><xs:restriction base="` + base + `">` + facets + `</xs:restriction></xs:simpleType>`
}

func complexOf(content string) string {
	return `<xs:complexType name="T">` + content + `</xs:complexType>`
}

func keyed(constraint string) string { return `<xs:element name="e">` + constraint + `</xs:element>` }

func TestAFaultySchemaIsRefusedWithItsPlace(t *testing.T) {
	doubling := `<xs:group name="g0"><xs:sequence><xs:element name="a"/></xs:sequence></xs:group>`
	for i := range 40 {
		doubling += fmt.Sprintf(`<xs:group name="g%d"><xs:sequence><xs:group ref="g%d"/><xs:group ref="g%[2]d"/></xs:sequence></xs:group>`, i+1, i)
	}
	for want, body := range map[string]string{
		"xs:assert is not supported":           complexOf(`<xs:assert test="true()"/>`),
		"xs:openContent is not supported":      complexOf(`<xs:openContent/>`),
		"xs:override is not supported":         `<xs:override schemaLocation="x.xsd"/>`,
		"xs:alternative is not supported":      keyed(`<xs:alternative/>`),
		"xs:explicitTimezone is not supported": simple("xs:date", `<xs:explicitTimezone value="required"/>`),
		"notQName of xs:any is not supported":  complexOf(`<xs:sequence><xs:any notQName="a"/></xs:sequence>`),
		"repeats inside xs:all":                complexOf(`<xs:all><xs:element name="a" maxOccurs="2"/></xs:all>`),
		"dateTimeStamp is not defined":         simple("xs:dateTimeStamp", ""),
		"the prefix of no:T is not declared":   simple("no:T", ""),
		"T is defined in terms of itself":      simple("T", ""),
		"g is defined in terms of itself":      `<xs:group name="g"><xs:choice><xs:group ref="g"/></xs:choice></xs:group>`,
		"e is defined in terms of itself":      `<xs:element name="e" substitutionGroup="e"/>`,
		"T is already defined":                 complexOf("") + simple("xs:int", ""),
		"character 4: expected ]":              simple("xs:string", `<xs:pattern value="[a-z"/>`),
		"totalDigits does not apply":           simple("xs:string", `<xs:totalDigits value="1"/>`),
		`minInclusive "soon"`:                  simple("xs:date", `<xs:minInclusive value="soon"/>`),
		`the default value "x" is not valid`:   `<xs:attribute name="a" type="xs:int" default="x"/>`,
		`maxOccurs "many" is not a count`:      complexOf(`<xs:sequence maxOccurs="many"/>`),
		"F is final":                           `<xs:simpleType name="F" final="#all"><xs:list itemType="xs:int"/></xs:simpleType>` + simple("F", ""),
		"cannot substitute for":                `<xs:element name="h" type="xs:int"/><xs:element name="m" type="xs:date" substitutionGroup="h"/>`,
		`the path "a[1]" is not supported`:     keyed(`<xs:key name="k"><xs:selector xpath="a[1]"/><xs:field xpath="."/></xs:key>`),
		"the key k is not defined":             keyed(`<xs:keyref name="r" refer="k"><xs:selector xpath="a"/><xs:field xpath="."/></xs:keyref>`),
		"schemas are never downloaded":         `<xs:import namespace="urn:a" schemaLocation="https://schemas.example/a.xsd"/><xs:element name="e" xmlns:a="urn:a" type="a:T"/>`,
		"absent.xsd":                           `<xs:include schemaLocation="absent.xsd"/>`,
		"is not a file":                        `<xs:include schemaLocation="."/>`,
		`not "urn:a"`:                          `<xs:import namespace="urn:a" schemaLocation="main.xsd"/>`,
		"its import gives no schemaLocation":   `<xs:import namespace="urn:a"/><xs:element name="e" xmlns:a="urn:a" type="a:T"/>`,
		"more than 200000 particles":           doubling,
	} {
		_, err := xsd.Load(xsdtest.Schema(t, "\n"+body), xsd.Options{})
		require.ErrorContains(t, err, want)
		assert.Regexp(t, `main\.xsd:2:\d+: `, err.Error())
	}
}

// writeSchemas takes each file's attributes and content, split by the first >.
func writeSchemas(t *testing.T, files map[string]string) (folder string) {
	folder = t.TempDir()
	for name, rest := range files {
		text := `<schema xmlns="http://www.w3.org/2001/XMLSchema" ` + rest + `</schema>`
		if strings.Contains(name, "utf16") {
			text, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
		}
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(folder, name)), 0o700))
		require.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
	}
	return folder
}

func TestLocations(t *testing.T) {
	part := func(name string) string {
		return `targetNamespace="urn:` + name + `"><element name="e" type="int"/>`
	}
	folder := writeSchemas(t, map[string]string{
		"main.xsd": `><import namespace="urn:a" schemaLocation="https://schemas.example/v1/a.xsd"/>
			<import namespace="urn:b" schemaLocation="https://schemas.example/v1/b.xsd"/>
			<import namespace="urn:c"/>
			<import namespace="urn:d" schemaLocation="https://elsewhere.example/d.xsd"/>
			<import namespace="urn:d" schemaLocation=" my%20parts\d-utf16.xsd "/>
			<import namespace="urn:d" schemaLocation="copy-of-d.xsd"/>
			<include schemaLocation="./sub/../main.xsd"/>
			<element name="later" xmlns:vc="http://www.w3.org/2007/XMLSchema-versioning" vc:minVersion="1.1"><alternative/></element>`,
		"mirror/v1/a.xsd": part("a"), "b.xsd": part("b"), "c.xsd": part("c"), "my parts/d-utf16.xsd": part("d"), "copy-of-d.xsd": part("d"),
	})
	schema, err := xsd.Load(filepath.Join(folder, "main.xsd"), xsd.Options{Locations: map[string]string{
		"https://schemas.example":          filepath.Join(folder, "mirror"),
		"https://schemas.example/v1/b.xsd": filepath.Join(folder, "b.xsd"),
		"urn:c":                            filepath.Join(folder, "c.xsd"),
	}})
	require.NoError(t, err)
	for _, name := range []string{"a", "b", "c", "d"} {
		assert.NoError(t, schema.Validate(xsdtest.Parse(t, `<e xmlns="urn:`+name+`">1</e>`)))
		assert.Error(t, schema.Validate(xsdtest.Parse(t, `<e xmlns="urn:`+name+`">x</e>`)))
	}
}

func TestAMissingImportStopsTheLoadOnlyIfItIsUsed(t *testing.T) {
	anyOther := func(process string) string {
		return complexOf(`<xs:sequence><xs:any namespace="##other" processContents="` + process + `"/></xs:sequence>`)
	}
	for _, location := range []string{"absent.xsd", "https://schemas.example/absent.xsd"} {
		imports := `<xs:import namespace="urn:a" schemaLocation="` + location + `"/><xs:element name="r" type="xs:int"/>`
		schema := xsdtest.Load(t, xsdtest.Schema(t, imports+anyOther("skip")))
		assert.Error(t, schema.Validate(xsdtest.Parse(t, `<r>x</r>`)))
		require.Len(t, schema.Warnings(), 1)
		assert.Contains(t, schema.Warnings()[0], "absent.xsd")
		for _, use := range []string{`<xs:element name="e" xmlns:a="urn:a" type="a:T"/>`, anyOther("lax"), complexOf(`<xs:anyAttribute namespace="urn:a"/>`)} {
			_, err := xsd.Load(xsdtest.Schema(t, imports+use), xsd.Options{})
			assert.ErrorContains(t, err, "absent.xsd", use)
		}
	}
}

func TestADefaultedReferenceMustNameAnID(t *testing.T) {
	for _, declaration := range []string{`type="xs:IDREF" default="a"`, `type="xs:IDREF" fixed="a"`, `type="xs:IDREFS" default="a a"`} {
		schema := xsdtest.Load(t, xsdtest.Schema(t, `<xs:element name="r"><xs:complexType><xs:attribute name="id" type="xs:ID"/>
			<xs:attribute name="to" `+declaration+`/></xs:complexType></xs:element>`))
		assert.NoError(t, schema.Validate(xsdtest.Parse(t, `<r id="a"/>`)))
		assert.ErrorContains(t, schema.Validate(xsdtest.Parse(t, `<r id="b"/>`)), xsd.DanglingReference)
	}
}

func TestTheXMLNamespaceIsBuiltIn(t *testing.T) {
	for _, location := range []string{"", `schemaLocation="http://www.w3.org/2001/xml.xsd"`, `schemaLocation="absent.xsd"`} {
		schema := xsdtest.Load(t, xsdtest.Schema(t, `<xs:import namespace="http://www.w3.org/XML/1998/namespace" `+location+`/>
			<xs:element name="r"><xs:complexType><xs:attributeGroup ref="xml:specialAttrs"/></xs:complexType></xs:element>`))
		assert.NoError(t, schema.Validate(xsdtest.Parse(t, `<r xml:lang="" xml:space="preserve" xml:id="a" xml:base="b"/>`)))
		assert.Error(t, schema.Validate(xsdtest.Parse(t, `<r xml:lang="no language"/>`)))
	}
}

func TestAgreesWithXmllintOnXACML(t *testing.T) {
	var docs, names []string
	require.NoError(t, filepath.WalkDir(testenv.Shared(t, "data", "xacml"), func(path string, _ os.DirEntry, err error) error {
		if strings.HasSuffix(path, ".xml") {
			docs, names = append(docs, xsdtest.Read(t, path)), append(names, path)
		}
		return err
	}))
	// xmllint would want the xml: namespace from the network, so both read a copy that names the local file.
	original := testenv.Shared(t, "data", "xacml", "xsd", "xacml-core-v3-schema-wd-17.xsd")
	xsdtest.Load(t, original)
	path := filepath.Join(t.TempDir(), "xacml.xsd")
	local := filepath.ToSlash(testenv.Shared(t, "data", "xacml", "xsd", "xml.xsd"))
	require.NoError(t, os.WriteFile(path, []byte(strings.ReplaceAll(xsdtest.Read(t, original), "http://www.w3.org/2001/xml.xsd", local)), 0o600))
	assert.Positive(t, agree(t, path, docs, names))
}

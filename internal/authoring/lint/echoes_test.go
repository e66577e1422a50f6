package lint

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/testenv"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/pdp"
)

func parse(t *testing.T, text string) *dom.Document {
	doc, err := xmlio.Parse(strings.NewReader(text), xmlio.Options{})
	require.NoError(t, err)
	return doc
}

func TestWhichValuesAreTelling(t *testing.T) {
	for telling, elements := range map[bool][]string{
		true: {
			`<family>LEE</family>`, `<postalCode>97006</postalCode>`, `<PstCd>12345</PstCd>`, `<birthTime value="19750501"/>`,
			`<telecom value="tel:555-0100"/>`, `<code displayName="Asthma"/>`, `<IBAN>XX00TEST0123</IBAN>`, `<p>王小明先生</p>`,
		},
		false: {
			`<id root="2.16.840.1.113883.4.1"/>`, `<addr use="HOME1"/>`, `<state>Oregon</state>`, `<raceCode displayName="Asian"/>`,
			`<code codeSystemName="Loinc"/>`, `<time value="20120806"/>`, `<Amt>120.50</Amt>`, `<x>EUR</x>`, `<x>Female</x>`, `<templateId extension="v1-draft"/>`,
		},
	} {
		for _, element := range elements {
			root := parse(t, element).Element()
			leaf := root.First
			if leaf == nil {
				leaf = root.Attr
			}
			assert.Equal(t, telling, tellingValue(leaf, false) != "", element)
		}
	}
}

func TestEchoesInPatientRecords(t *testing.T) {
	set, err := pdp.Parse("p.xml", []byte(`<policies xmlns="urn:xxacf:policy:1" xmlns:h="urn:hl7-org:v3" default="grant">
		<role name="a"/><schema id="s" root="h:ClinicalDocument"/>
		<policy id="d"><subject role="a"/><object schema="s" xpath="//h:recordTarget"/><operation name="read"/><permission type="deny"/></policy></policies>`))
	require.NoError(t, err)
	files, err := filepath.Glob(filepath.Join(testenv.Shared(t, "data", "cda", "docs"), "*.xml"))
	require.NoError(t, err)
	require.NotEmpty(t, files)
	for _, file := range files {
		text, err := os.ReadFile(file)
		require.NoError(t, err)
		checker := New(set, Options{})
		require.NoError(t, checker.Add(t.Context(), "record", parse(t, string(text)), pdp.Request{}))
		findings := checker.Findings()
		assert.NotEmpty(t, findings, file)
		for _, f := range findings {
			assert.Regexp(t, `^policy "d" hides \S*/(name|addr|telecom|id|birthTime)\[\d+\]\S*/(text\(\)\[\d+\]|@value|@extension) in record`, f.Message)
			assert.NotContains(t, f.Message, "/state[")
		}
	}
}

package xsd_test

import (
	"errors"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/testenv"
	"github.com/xxacf/xxacf/internal/testing/xsdtest"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xsd"
)

// agree compares our verdicts with xmllint's and returns how many documents were valid.
// xmllint does not look at whether an IDREF resolves.
func agree(t *testing.T, path string, docs, labels []string) (valid int) {
	t.Helper()
	schema := xsdtest.Load(t, path)
	for i, complaint := range xsdtest.Lint(t, path, docs...) {
		err := schema.Validate(xsdtest.Parse(t, docs[i]))
		if invalid, ok := errors.AsType[*xsd.Invalid](err); ok && invalid.Reason == xsd.DanglingReference {
			err = nil
		}
		assert.Equal(t, complaint == "", err == nil, "%s\nours: %v\nxmllint: %s", labels[i], err, complaint)
		if err == nil {
			valid++
		}
	}
	return valid
}

var oddValues = []string{"", "x", "0", "-1", "1.50", "true", "a b", "2020-02-30", "2020-02-29", "ÄB", "1e3", "A", "%", "4294967296"}

// mutate makes one small change and says what it was.
func mutate(r *rand.Rand, doc *dom.Document) string {
	nodes := slices.DeleteFunc(slices.Collect(doc.Element().Subtree())[1:], func(n *dom.Node) bool {
		return n.IsIndentation() || n.Kind == dom.Comment || n.Kind == dom.ProcInst
	})
	n, other := nodes[r.IntN(len(nodes))], nodes[r.IntN(len(nodes))]
	path, parent := new(dom.Paths).Of(n), n.Parent
	switch change := r.IntN(5); {
	case change == 0:
		n.Remove()
		return "removed " + path
	case n.Kind != dom.Element:
		if n.SetValue(oddValues[r.IntN(len(oddValues))]); change > 2 && other.Kind != dom.Element {
			n.SetValue(strings.TrimSpace(other.Value))
		}
		return "set " + path + " to " + n.Value
	case change == 1:
		parent.InsertBefore(doc.Import(n), n)
		return "doubled " + path
	case change == 2:
		n.Remove()
		parent.InsertBefore(n, parent.First)
		return "moved " + path + " first"
	case other.Kind == dom.Text:
		n.Append(doc.New(dom.Text, nil, "stray"))
		return "added text to " + path
	case other.Kind == dom.Attribute && other.Name.URI == "" && n.Attribute("", other.Name.Local) == nil:
		n.InsertBefore(doc.Import(other), nil)
		return "added " + other.Name.Local + " to " + path
	}
	n.Name = doc.Name(n.Name.Prefix, other.Name.Local, n.Name.URI)
	return "renamed " + path + " to " + other.Name.Local
}

func agreeOnMutations(t *testing.T, sample testenv.Sample, count int) {
	source := xsdtest.Read(t, sample.Document)
	require.NoError(t, xsdtest.Load(t, sample.Schema).Validate(xsdtest.Parse(t, source)))
	r := rand.New(rand.NewPCG(uint64(len(source)), 6))
	var docs, labels []string
	for range count {
		doc := xsdtest.Parse(t, source)
		labels = append(labels, mutate(r, doc))
		docs = append(docs, xsdtest.Text(t, doc))
	}
	assert.Less(t, agree(t, sample.Schema, docs, labels), count)
}

func TestAgreesWithXmllintOnMutatedSamples(t *testing.T) {
	for _, sample := range testenv.Samples(t) {
		t.Run(filepath.Base(sample.Document), func(t *testing.T) { agreeOnMutations(t, sample, 30) })
	}
}

func TestAgreesWithXmllintOnMutatedFixtures(t *testing.T) {
	for _, sample := range xsdtest.Fixtures() {
		t.Run(sample.Family, func(t *testing.T) { agreeOnMutations(t, sample, 1500) })
	}
}

func TestAgreesWithXmllintOnDerivation(t *testing.T) {
	path := xsdtest.Schema(t, `
		<xs:complexType name="A"><xs:attribute name="a"/></xs:complexType>
		<xs:complexType name="Wide"><xs:complexContent><xs:extension base="A"/></xs:complexContent></xs:complexType>
		<xs:complexType name="Narrow"><xs:complexContent><xs:restriction base="A"/></xs:complexContent></xs:complexType>
		<xs:complexType name="Shut" block="#all"/>
		<xs:complexType name="Past"><xs:complexContent><xs:extension base="Shut"/></xs:complexContent></xs:complexType>
		<xs:simpleType name="U"><xs:union memberTypes="xs:int xs:date"/></xs:simpleType>
		<xs:element name="open" type="A"/> <xs:element name="noExt" type="A" block="extension"/>
		<xs:element name="noSub" type="A" block="substitution"/> <xs:element name="shut" type="Shut"/> <xs:element name="u" type="U"/>
		<xs:element name="wide" type="Wide" substitutionGroup="noExt"/> <xs:element name="narrow" type="Narrow" substitutionGroup="noExt"/>
		<xs:element name="sub" substitutionGroup="noSub"/> <xs:element name="past" type="Past" substitutionGroup="shut"/>
		<xs:element name="r"><xs:complexType><xs:choice>
			<xs:element ref="open"/><xs:element ref="noExt"/><xs:element ref="noSub"/><xs:element ref="shut"/><xs:element ref="u"/>
		</xs:choice></xs:complexType></xs:element>`)
	var docs []string
	for element := range strings.FieldsSeq("open noExt noSub shut u wide narrow sub past") {
		for typ := range strings.FieldsSeq("- A Wide Narrow Past xs:short xs:string Unknown") {
			for _, text := range []string{"", "1"} {
				docs = append(docs, `<r xmlns:xsi="`+dom.XSINamespace+`" xmlns:xs="`+xsd.Namespace+`"><`+element+
					strings.TrimSuffix(` xsi:type="`+typ+`"`, ` xsi:type="-"`)+">"+text+"</"+element+"></r>")
			}
		}
	}
	assert.Greater(t, agree(t, path, docs, docs), 10)
}

func TestAnErrorPointsAtTheNodeAndQuotesNothing(t *testing.T) {
	schema := xsdtest.Load(t, xsdtest.Schema(t, `<xs:element name="r"><xs:complexType><xs:sequence>
		<xs:element name="secret" type="xs:int" maxOccurs="2"/></xs:sequence><xs:attribute name="secret" type="xs:IDREF"/></xs:complexType></xs:element>`))
	for doc, path := range map[string]string{
		`<r><secret>secret</secret></r>`:            "/r[1]/secret[1]",
		`<r><secret>1</secret><secrets/></r>`:       "/r[1]/secrets[1]",
		`<r secret="secret"><secret>1</secret></r>`: "/r[1]/@secret",
		`<r>secret<secret>1</secret></r>`:           "/r[1]/text()[1]",
		`<r/>`:                                      "/r[1]",
		`<secret/>`:                                 "/secret[1]",
	} {
		var invalid *xsd.Invalid
		require.ErrorAs(t, schema.Validate(xsdtest.Parse(t, doc)), &invalid, doc)
		assert.Equal(t, path, new(dom.Paths).Of(invalid.Node))
		assert.NotRegexp(t, `secret|\d`, invalid.Error())
	}
}

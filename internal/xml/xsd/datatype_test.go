package xsd_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/xxacf/xxacf/internal/testing/xsdtest"
)

const literals = `|a|a b|a:b|p:b|:a|_1|1a|é|en-GB|en-|abcdefghi|true|TRUE|0|1|-0|+1|-1|01|1.|.5|-.50|1.0|1,5|127|128|-129|255|256|65536|` +
	`2147483648|9223372036854775808|18446744073709551616|1e3|1E-2|e1|INF|-INF|+INF|NaN|nan|0x1|0A|0aF|AA==|AB==|AAA=|AAAA|AA AA|A===|` +
	`P1Y|P1Y2M3DT4H5M6.7S|-P1D|P|PT|P1DT|P1S|PT1M|P1M1Y|P-1D|P1.5D|2020|0000|-0001|02020|12020|2020Z|2020-02|2020-13|2020-02-29|2021-02-29|` +
	`1900-02-29|2020-04-31|2020-1-1|2020-01-01+14:00|2020-01-01+14:01|2020-01-01-05:00|2020-01-01T00:00:00|2020-01-01T24:00:00|` +
	`2020-01-01T24:00:01|2020-01-01T10:60:00|2020-01-01T10:00:00.123Z|2020-01-01T10:00:00.|2020-01-01T10:00|10:00:00|10:00:60|` +
	`23:59:59.9+01:00|--02|--13|--02-29|--02-30|---31|---32|http://a/b?c#d|#a#b|%zz|%41|http://[::1]:80/|http://a:b/|a[1]|//a@b|urn:x:y`

func TestBuiltinTypesAgreeWithXmllint(t *testing.T) {
	var body string
	var docs []string
	for name := range strings.FieldsSeq(`string normalizedString token language Name NCName NMTOKEN QName boolean decimal integer long int
		short byte unsignedLong unsignedInt unsignedShort unsignedByte positiveInteger negativeInteger nonPositiveInteger nonNegativeInteger
		float double duration dateTime date time gYear gYearMonth gMonth gMonthDay gDay hexBinary anyURI`) {
		body += fmt.Sprintf(`<xs:element name="%s" type="xs:%[1]s"/>`, name)
		for literal := range strings.SplitSeq(literals, "|") {
			docs = append(docs, fmt.Sprintf(`<%s xmlns:p="urn:p">%s</%[1]s>`, name, literal))
		}
	}
	// xmllint passes over characters that are not base64, so it is asked about the others only.
	body += `<xs:element name="base64" type="xs:base64Binary"/>`
	for literal := range strings.SplitSeq("|A|AA|AA==|AB==|AAA=|AAB=|AAAA|AA AA|A===|AA==AAAA", "|") {
		docs = append(docs, "<base64>"+literal+"</base64>")
	}
	assert.Greater(t, agree(t, xsdtest.Schema(t, body), docs, docs), 500)
}

func TestFacetsAgreeWithXmllint(t *testing.T) {
	var body string
	var docs []string
	for i, c := range []struct{ base, facets, values string }{
		{"decimal", "totalDigits=3 fractionDigits=2", "123|1234|12.3|1.234|0.01|001.500|-99.9|100.0"},
		{"decimal", "minExclusive=-1.5 maxInclusive=10", "-1.5|-1.49|10.00|10.001|9|100|-2|-0"},
		{"decimal", "enumeration=1.0 enumeration=2", "1|+01.00|2.0|3"},
		{"double", "minInclusive=0 maxExclusive=1e2", "0|-1e-9|99.9|100|INF|-INF"},
		{"float", "enumeration=0.1 enumeration=NaN", "0.1|0.10000000001|NaN|0.2"},
		{"date", "minInclusive=2020-01-01 maxExclusive=2021-01-01", "2019-12-31|2020-01-01|2020-12-31|2021-01-01|2020-06-01Z"},
		{"dateTime", "maxInclusive=2020-01-01T12:00:00Z", "2020-01-01T13:00:00+01:00|2020-01-01T12:00:00.1Z|2019-01-01T00:00:00"},
		{"duration", "minInclusive=P1M maxInclusive=P1Y", "P27D|P30D|P32D|P12M|P13M|P364D|P365D|P367D|-P2M"},
		{"string", "length=2", "ab|é日|a|abc| a"},
		{"string", "whiteSpace=collapse maxLength=3", " a  b |abcd"},
		{"normalizedString", `pattern=a\sb`, "a\tb|a b|a  b"},
		{"hexBinary", "minLength=2 maxLength=2", "AB|ABCD|ABCDEF"},
		{"base64Binary", "length=2", "AA==|AAA=|AAAA"},
		{"NMTOKENS", "length=2", "a|a b| a  b |a b c"},
		{"string", `pattern=^a$ pattern=\p{IsCyrillic}+ pattern=[\w-[a-y\d]]\W`, "^a$|a|Ж|Жa|z.|a.|z_|zz"},
		{"string", `pattern=\i\c{2,3}\.?\P{L}`, "a-.5|1ab5|abc.x|abcd.7"},
		{"string", `pattern=[+-]?[a\-z]{1100}`, strings.Repeat("-", 1100) + "|" + strings.Repeat("a", 1101) + "|+" + strings.Repeat("z", 1100)},
	} {
		body += fmt.Sprintf(`<xs:element name="e%d"><xs:simpleType><xs:restriction base="xs:%s">%s</xs:restriction></xs:simpleType></xs:element>`,
			i, c.base, xsdtest.Facets(c.facets))
		for value := range strings.SplitSeq(c.values, "|") {
			docs = append(docs, fmt.Sprintf("<e%d>%s</e%[1]d>", i, value))
		}
	}
	assert.Greater(t, agree(t, xsdtest.Schema(t, body), docs, docs), 30)
}

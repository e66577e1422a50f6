package examples_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/xxacf/xxacf/internal/testing/xsdtest"
)

// diagnoses returns the names and codes of what encounters found, and of the problems.
func diagnoses(record values) []string {
	found := slices.Collect(maps.Values(record.at(`/encounter/.*/observation/value(/translation)?/@(displayName|code)$`)))
	for path, template := range record.at(`/observation/templateId/@root`) {
		if template == "2.16.840.1.113883.10.20.22.4.4" {
			value := path[:strings.LastIndex(path, "/templateId")] + "/value[1]/@"
			found = append(found, record[value+"displayName"], record[value+"code"])
		}
	}
	return found
}

func socialSecurityNumbers(record values) (found []string) {
	for path, root := range record.at(`/id/@root`) {
		if root == "2.16.840.1.113883.4.1" {
			found = append(found, record[strings.TrimSuffix(path, "root")+"extension"])
		}
	}
	return found
}

func TestDeniedValuesOfPublicRecordsShowNowhere(t *testing.T) {
	for role, denied := range map[string]func(values) []string{"billing": diagnoses, "nurse": socialSecurityNumbers} {
		sought := 0
		for _, sample := range records(t) {
			source := xsdtest.Read(t, sample.Document)
			view, _ := read(t, "ccda", role, source)
			secrets := denied(valuesOf(t, source))
			sought += len(secrets)
			assert.Empty(t, valuesOf(t, view).holding(secrets), "%s of %s", role, sample.Document)
		}
		assert.NotZero(t, sought, role)
	}
}

func TestBillingKeepsTheRowsThatTellOfNoFinding(t *testing.T) {
	const link = `<text><reference value="#d1"/></text>`
	const record = `<ClinicalDocument xmlns="urn:hl7-org:v3"><section><code code="46240-8"/>
		<text><table><tr><td ID="d1">Wheezing</td><td>Chest clinic</td></tr><tr><td>Check-up</td></tr></table></text>
		<entry><encounter><code displayName="Visit for asthma"/>
			<observation>` + link + `<value displayName="Asthma"/></observation>
		</encounter></entry></section></ClinicalDocument>`
	view, _ := read(t, "ccda", "billing", record)
	assert.Contains(t, view, `<table><tr><td>Check-up</td></tr></table>`)
	assert.Contains(t, view, `"Visit for ***"`)

	view, _ = read(t, "ccda", "billing", strings.Replace(record, link, "", 1))
	assert.NotContains(t, view, "Wheezing")
}

func TestDeniedValuesDoNotShowInOtherSections(t *testing.T) {
	const record = `<ClinicalDocument xmlns="urn:hl7-org:v3"><id root="2.16.840.1.113883.4.1" extension="000-12-3456"/>
		<section><code code="29762-2"/><entry><observation><value code="449868002"/></observation></entry></section>
		<section><text>SSN 000-12-3456</text><entry><value code="449868002"/><value code="195967001"/></entry></section></ClinicalDocument>`
	view, _ := read(t, "ccda", "nurse", record)
	assert.Contains(t, view, "SSN ***")

	view, _ = read(t, "ccda", "researcher", record)
	assert.Contains(t, view, `<value code="***"/><value code="195967001"/>`)
}

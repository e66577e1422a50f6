package server

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestWritesGoOnUnderTheOldSchema(t *testing.T) {
	f := start(t, withSchema(policies(userDoesAll)))
	f.plant("d", withPin)
	user, operator := f.as("user"), f.as("xxacf:admin", "xxacf:metrics")
	f.write("r.xsd", "<schema")
	assert.Contains(t, operator.expect(422, "POST /admin/policies/reload").body, "r.xsd")
	assert.Contains(t, operator.expect(200, "GET /metrics").body, "xxacf_policies_stale 1\n")
	user.expect(403, "PATCH /documents/d", replacing("//pin/text()", "x"))

	f.write("r.xsd", strings.Replace(pinSchema, `"int"`, `"string"`, 1))
	assert.Contains(t, operator.expect(200, "POST /admin/policies/reload").body, f.Version())
	assert.Less(t, user.do("PATCH /documents/d", replacing("//pin/text()", "x")).status, 300)
	assert.Contains(t, f.decisions.String(), f.Version())
}

func TestAReloadNamesTheDocumentsThatItWithholds(t *testing.T) {
	const instance = `<policies xmlns="urn:xxacf:policy:1"><policy id="own"><subject role="temp"/><object document="chart"/>
		<operation name="read"/><permission type="deny"/></policy></policies>`
	const temp = `<role name="temp"/>`
	f := start(t, policies(userDoesAll, temp))
	f.plant("chart", withPin)
	user, operator := f.as("user"), f.as("xxacf:admin", "xxacf:metrics")
	require.Less(t, operator.do("PUT /admin/documents/chart/policies", instance).status, 300)
	reload := func(text string) statusOfPolicies {
		f.write("policies.xml", text)
		return decode[statusOfPolicies](t, operator.expect(200, "POST /admin/policies/reload").body)
	}
	metrics := func() string { return operator.expect(200, "GET /metrics").body }

	for cause, text := range map[string]string{`"temp"`: policies(userDoesAll), `"own"`: policies(userDoesAll, temp, rule("own", "user", "grant", "read", "/"))} {
		assert.Empty(t, reload(policies(userDoesAll, temp)).Withheld)
		user.expect(200, "GET /documents/chart")
		status := reload(text)
		require.Len(t, status.Withheld, 1)
		assert.Equal(t, "chart", status.Withheld[0].Document)
		assert.Contains(t, status.Withheld[0].Cause, cause)
		assert.Contains(t, metrics(), "xxacf_instance_policies_broken 1\n")
		assert.NotContains(t, metrics(), "chart")
		user.expect(404, "GET /documents/chart")
	}
	restarted, err := New(f.Config)
	require.NoError(t, err)
	withheld, _ := restarted.survey.findings()
	assert.Len(t, withheld, 1)

	require.Less(t, operator.do("DELETE /admin/documents/chart/policies").status, 300)
	assert.Contains(t, metrics(), "xxacf_instance_policies_broken 0\n")

	require.NoError(t, os.RemoveAll(f.path("data/xxacf.d")))
	assert.Contains(t, reload(policies()).Unchecked, "unavailable")
	assert.Contains(t, metrics(), "xxacf_instance_policies_unchecked 1\n")
}

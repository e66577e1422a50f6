package server

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const inTens = `<mask name="generalize"><parameter name="step" value="10"/></mask>`

// withObligations gives each result's decision and the ids of its obligations.
func withObligations(results []xacmlResult) string {
	var lines []string
	for _, r := range results {
		for _, o := range r.Obligations {
			r.Decision += "+" + o["Id"].(string)
		}
		lines = append(lines, r.Decision)
	}
	return strings.Join(lines, " ")
}

func TestXACMLGivesNoPlainPermitForAMaskedNode(t *testing.T) {
	byDefault := strings.Replace(policies(pinMasked), `root="r"`, `root="r" default="grant"`, 1)
	pep := start(t, byDefault, unauthenticated).anonymous()
	assert.Equal(t, "Permit+mask", withObligations(pep.decideJSON(xacmlRequest("read", selector("//pin/text()"), withPin))))

	f := start(t, policies(userDoesAll, pinMasked), unauthenticated)
	pep = f.anonymous()
	var requests []string
	for attributes, want := range map[string]string{
		selector("//pin | //pin/text()"):                 "Permit+mask Permit+mask",
		selector("//p") + "," + scope("Descendants"):     "Permit Permit Permit Permit+mask Permit+mask",
		scope("EntireHierarchy"):                         "Permit+mask",
		selector("//n") + "," + scope("EntireHierarchy"): "Permit",
	} {
		request := xacmlRequest("read", attributes, withPin)
		requests = append(requests, request)
		assert.Equal(t, want, withObligations(pep.decideJSON(request)), attributes)
	}
	pin := xacmlRequest("read", selector("//pin/text()"), withPin)
	assert.Equal(t, "Indeterminate", withObligations(pep.decideJSON(withMembers(pin, `"CombinedDecision":true`))))
	assert.Contains(t, encode(pep.decideJSON(withMembers(pin, `"ReturnPolicyIdList":true`))[0].PolicyIdentifierList), `"pin"`)
	assert.Equal(t, "Permit", withObligations(pep.decideJSON(xacmlRequest("delete", selector("//pin"), withPin))))
	f.checkValid(requests...)
}

func TestXACMLPermitsNoValueWhoseMaskIsUnclear(t *testing.T) {
	for want, other := range map[string]string{
		"Permit+mask+mask Deny":     rule("other", "user", "mask", "read", "//pin", inTens),
		"Permit+mask Indeterminate": rule("other", "user", "unmask", "read", "//pin/text()", when("subject.missing == 1")),
	} {
		pep := start(t, policies(userDoesAll, pinMasked, other), unauthenticated).anonymous()
		assert.Equal(t, want, withObligations(pep.decideJSON(xacmlRequest("read", selector("//pin | //pin/text()"), withPin))))
		assert.Equal(t, "Deny", withObligations(pep.decideJSON(xacmlRequest("read", scope("EntireHierarchy"), withPin))))
	}
}

func TestAWholeResourceThatMayBeMaskedNeedsAPEPThatMasks(t *testing.T) {
	const (
		listed   = `[{"id":"mask","type":"mask","properties":{"name":"generalize"},"policy":"m","parameters":{"name":"generalize"}}]`
		refused  = `{"decision":false,"context":{"reason":"unsupported_obligations","unfulfilled":` + listed + `}}`
		supports = `,"context":{"supported_obligations":["mask"]}`
	)
	f := start(t, policies(userDoesAll, rule("m", "user", "mask", "read", "/r[@vip]", inTens)))
	pep := f.as("xxacf:decide")
	assert.JSONEq(t, refused, pep.expect(200, evaluate, asking("read")).body, "with no content")
	assert.Equal(t, "Permit+mask", withObligations(pep.decideJSON(xacmlRequest("read", onSchemaR, ""))))

	f.plant("d", `<r vip="1"/>`)
	assert.JSONEq(t, refused, pep.expect(200, evaluate, asking("read")).body)
	assert.JSONEq(t, `{"decision":true,"context":{"obligations":`+listed+`}}`, pep.expect(200, evaluate, asking("read", supports)).body)
	assert.JSONEq(t, `{"evaluations":[`+refused+`,{"decision":true}]}`, pep.expect(200, evaluateMany, asking("read", `,"evaluations":[{},{"action":{"name":"add"}}]`)).body)

	f.plant("d", `<r/>`)
	assert.JSONEq(t, `{"decision":true}`, pep.expect(200, evaluate, asking("read")).body)
}

func TestOnlyTheOperatorIsToldOfWithheldValues(t *testing.T) {
	const noDate = "8765431"
	failing := rule("pin", "user", "mask", "read", "//pin", `<mask name="generalize"><parameter name="to" value="year"/></mask>`)
	assert.Equal(t, transcript(t, "7", rule("pin", "user", "deny", "read", "//pin/text()")), transcript(t, noDate, failing), "as if refused")

	for _, line := range []string{"GET /documents/d", "GET /documents/d?mode=fake", "GET /documents/d/query?xpath=/", "GET /documents", "PATCH /documents/d"} {
		f := start(t, withSchema(policies(userDoesAll, failing)))
		f.plant("d", strings.Replace(withPin, "7", noDate, 1))
		require.Less(t, f.as("user").do(line, replacing("//n/text()", "B")).status, 300)
		assert.Contains(t, f.operators.String(), `withheld" document=d policy=pin values=1 cause=`, line)
		assert.NotContains(t, f.operators.String()+f.decisions.String(), noDate)
	}
}

func TestAnETagChangesOnlyWithTheMaskedValue(t *testing.T) {
	f := withDocument(t, `<r><pin>1234</pin></r>`, userDoesAll, pinMasked)
	cached := f.as("user").with("If-None-Match", f.as("user").expect(200, "GET /documents/d").etag())
	f.as("owner").expect(204, "PATCH /documents/d", replacing("//pin/text()", "9934"))
	cached.expect(304, "GET /documents/d")
	f.as("owner").expect(204, "PATCH /documents/d", replacing("//pin/text()", "9935"))
	cached.expect(200, "GET /documents/d")
}

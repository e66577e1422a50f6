package server

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/pem"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/pep"
)

// separated has the user both, who holds the roles user and owner, and can act in only one.
func separated(t *testing.T) *fixture {
	return withDocument(t, withPin, userDoesAll, pinHidden,
		`<separation id="four-eyes" kind="dynamic" roles="user owner"/><user id="both" roles="user owner"/>`)
}

func TestASeparationClosesEveryRouteAlike(t *testing.T) {
	f := separated(t)
	both := f.as("user", "owner", chooseID)
	first := both.expect(403, "GET /documents/d")
	assert.Equal(t, "four-eyes", decode[object](t, first.body)["separation"])
	assert.Regexp(t, `"document":"d".*"result":"denied","separation":"four-eyes"`, f.decisions.String())
	for _, r := range f.routes() {
		if r.needs != anyUser {
			continue
		}
		for _, id := range []string{"d", "missing"} {
			assert.Equal(t, first, both.do(strings.Replace(r.pattern, "{id}", id, 1), withPin), r.pattern)
		}
	}
	assert.Equal(t, first, both.with(activeRolesHeader, "user, owner").do("GET /documents/d"))
	assert.Equal(t, withPin, f.stored("d"))
	f.as("user", "owner", "xxacf:admin").expect(200, "GET /admin/documents")
	f.decisions.broken.Store(true)
	both.expect(503, "GET /documents/d")
}

func TestActivatingOnlyNarrows(t *testing.T) {
	f := separated(t)
	const withoutPin = `<r><p><n>A</n></p></r>`
	both := f.as("user", "owner")
	assert.Equal(t, withoutPin, both.with(activeRolesHeader, "user").view("d"))
	assert.Equal(t, withPin, both.with(activeRolesHeader, "other").with(activeRolesHeader, "more, %6Fwner").view("d"))
	both.with(activeRolesHeader, "%").expect(400, "GET /documents/d")
	both.with(activeRolesHeader, strings.Repeat("user,", maxActiveRoles+1)).expect(400, "GET /documents/d")

	claims := "owner, xxacf:admin, xxacf:decide, " + chooseID
	user := f.as("user").with(activeRolesHeader, claims)
	assert.Equal(t, withoutPin, user.view("d"))
	user.expect(403, "GET /admin/documents")
	user.expect(403, evaluate, asking("read"))
	user.expect(404, "PUT /documents/new", "<r/>")
	f.as("nobody").with(activeRolesHeader, claims).expect(404, "GET /documents/d")
}

func TestSeparationsInDecisions(t *testing.T) {
	point := separated(t).as("xxacf:decide")
	for subject, want := range map[string]string{
		`"both"`: `{"decision":false,"context":{"reason":"separation","separation":"four-eyes"}}`,
		`"both","properties":{"active_roles":["owner"]}`: `{"decision":true}`,
		`"other","properties":{"active_roles":"owner"}`:  `{"decision":false}`,
	} {
		for _, id := range []string{`"d"`, `"missing"`} {
			assert.JSONEq(t, want, point.expect(200, evaluate, strings.NewReplacer(`"ana"`, subject, `"d"`, id).Replace(asking("read"))).body)
		}
	}

	const stored = `{"AttributeId":"resource.id","Value":"d"}`
	for _, request := range []string{
		xacmlRequest("read", onSchemaR, ""), xacmlRequest("read", stored, ""),
		xacmlRequest("read", selector("//n"), withPin), xacmlRequest("read", scope("EntireHierarchy"), withPin),
	} {
		result := point.decideJSON(strings.Replace(request, `"ana"`, `"both"`, 1))[0]
		assert.Equal(t, "Deny", result.Decision, request)
		assert.Contains(t, result.Status.StatusMessage, `"four-eyes"`, request)
	}
	both := texts(accessSubject, "subject.id", "both")
	assert.Equal(t, "Permit", point.decideXML(both, texts(accessSubject, "subject.active_roles", "owner")).Decision)
	assert.Equal(t, "Deny", point.decideXML(both, texts(accessSubject, "urn:example:active_roles", "owner")).Decision)
}

func TestPublishingUnderASeparation(t *testing.T) {
	admin := separated(t).as("xxacf:admin")
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	require.NoError(t, err)
	public := string(pem.EncodeToMemory(&pem.Block{Type: "RSA PUBLIC KEY", Bytes: x509.MarshalPKCS1PublicKey(&key.PublicKey)}))
	const line = "POST /admin/documents/d/encrypted"
	request := object{"recipients": []object{{"user": "both", "key": public}}}
	assert.Contains(t, admin.with(activeRolesHeader, "owner").expect(403, line, encode(request)).body, "four-eyes")
	request["active_roles"] = []string{"user"}
	var opened strings.Builder
	require.NoError(t, pep.Decrypt(t.Context(), key, &opened, strings.NewReader(admin.expect(200, line, encode(request)).body)))
	assert.Contains(t, opened.String(), `<r><p><n>A</n></p></r>`)
}

func TestSharingWithOneUser(t *testing.T) {
	f := withDocument(t, withPin)
	share := strings.Replace(instance("d", "grant", "read"), `role="user"`, `user="the-guest"`, 1)
	f.as("xxacf:admin").expect(204, "PUT /admin/documents/d/policies", share)
	assert.Equal(t, withPin, f.as("guest").view("d"))
	f.as("other", "guest").expect(404, "GET /documents/d")
	for subjectType, want := range map[string]bool{"user": true, "service": false} {
		request := strings.NewReplacer(`"user"`, `"`+subjectType+`"`, `"ana"`, `"the-guest"`).Replace(asking("read"))
		assert.Equal(t, want, decode[object](t, f.as("xxacf:decide").expect(200, evaluate, request).body)["decision"], subjectType)
	}
}

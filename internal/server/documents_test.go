package server

import (
	"bytes"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/pem"
	"net/url"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/server/auth"
	"github.com/xxacf/xxacf/internal/server/collection"
	"github.com/xxacf/xxacf/pep"
)

const (
	withPin  = `<r><p><n>A</n><pin>7</pin></p></r>`
	chooseID = string(auth.ChooseID)
)

// instance writes one policy for users on a whole document.
func instance(id, effect, operations string) string {
	return `<policies xmlns="urn:xxacf:policy:1">` + strings.Replace(rule("instance", "user", effect, operations, "/"), `schema="r"`, `document="`+id+`"`, 1) + `</policies>`
}

func replacing(selector, content string) string {
	return `<patch><replace sel="` + selector + `">` + content + `</replace></patch>`
}

func (c caller) query(id, xpath string) reply {
	return c.do("GET /documents/" + id + "/query?xpath=" + url.QueryEscape(xpath))
}

func TestLifeOfADocument(t *testing.T) {
	f := start(t, withSchema(policies(userDoesAll, pinHidden)))
	user, owner := f.as("user"), f.as("owner")
	user.expect(403, "POST /documents", withPin)
	owner.expect(403, "POST /documents", `<r><invalid/></r>`)
	owner.expect(422, "POST /documents", `<unknown/>`)
	owner.expect(400, "POST /documents", `<r>`)
	owner.with("Content-Type", jsonType).expect(415, "POST /documents", withPin)
	created := owner.expect(201, "POST /documents", "<r ><p><n>A</n><pin>&#55;</pin></p></r>")
	id, path := decode[collection.Entry](t, created.body).ID, created.header.Get("Location")
	assert.Equal(t, created.etag(), owner.expect(200, "GET "+path).etag())
	assert.Equal(t, `<r><p><n>A</n></p></r>`, user.view(id))
	assert.Regexp(t, `<n>A</n><pin>-?\d+</pin>`, user.expect(200, "GET "+path+"?mode=fake").body)
	user.expect(400, "GET "+path+"?mode=all")

	assert.JSONEq(t, `{"nodes":[{"xml":"<n>A</n>","text":"A"}]}`, user.expect(200, "GET "+path+"/query?xpath=//*[.=$v][not(*|self::x:y)]&var=v=A&ns=x=urn:x").body)
	assert.JSONEq(t, `{"value":"1"}`, user.expect(200, "POST "+path+"/query", `{"xpath":"count(//n[.=$v])","variables":{"v":"A"}}`).body)
	assert.Contains(t, user.expect(400, "GET "+path+"/query?xpath=//[").body, "bad query")

	user.expect(204, "PATCH "+path, replacing("//n/text()", "B"))
	assert.Equal(t, "<r ><p><n>B</n><pin>&#55;</pin></p></r>", f.stored(id), "the rest keeps its spelling")
	user.expect(400, "PATCH "+path, `<patch><move/></patch>`)
	const mixed = `<patch><replace sel="//n/text()">C</replace><remove sel="//pin"/></patch>`
	assert.Contains(t, user.expect(422, "PATCH "+path, mixed).body, "unlocated-node")
	assert.Contains(t, user.view(id), "B")
	assert.Contains(t, user.expect(200, "PATCH "+path+"?partial", mixed).body, "operation 2")
	assert.Contains(t, user.view(id), "C")

	user.expect(403, "DELETE "+path)
	owner.expect(204, "PUT "+path, `<r><p><n>D</n></p></r>`)
	assert.Equal(t, `<r><p><n>D</n></p></r>`, user.view(id))
	user.expect(204, "DELETE "+path)
	owner.expect(404, "GET "+path)
}

func TestReplacingJudgesTheStoredDefaults(t *testing.T) {
	f := withDocument(t, `<!DOCTYPE r [<!ATTLIST a k CDATA "v">]><r/>`, userDoesAll, rule("k", "user", "deny", "replace add", "//@k"))
	f.as("user").expect(403, "PUT /documents/d", "<r><a/></r>")
	f.as("owner").expect(204, "PUT /documents/d", "<r><a/></r>")
	assert.Equal(t, `<r><a k="v"/></r>`, f.as("user").view("d"))
}

func TestDeleteNeedsEveryNodeAndObligation(t *testing.T) {
	f := start(t, policies(rule("root", "user", "grant", "read delete", "/r"), rule("kept", "user", "deny", "delete", "//@kept"),
		rule("told", "user", "grant", "delete", "//told", `<obligation id="notify"/>`), rule("logged", "user", "grant", "delete", "//logged", `<obligation id="log"/>`)))
	for content, status := range map[string]int{`<!--c--><r/>`: 403, `<r><a kept=""/></r>`: 403, `<r><told/></r>`: 403, "<r>\n <logged/>\n</r>": 204} {
		f.plant("d", content)
		f.as("user").expect(status, "DELETE /documents/d")
		assert.Equal(t, status == 204, f.stored("d") == "", content)
	}
	assert.Equal(t, 1, strings.Count(f.decisions.String(), `"event":"obligation"`))
}

func TestConditions(t *testing.T) {
	f := start(t, withSchema(policies(userDoesAll, pinHidden)))
	f.plant("d", withPin)
	user, owner := f.as("user"), f.as("owner", chooseID)
	tag, patch := user.expect(200, "GET /documents/d").etag(), replacing("//n/text()", "B")
	assert.Equal(t, tag, user.with("If-None-Match", `"x", W/`+tag).expect(304, "GET /documents/d").etag())
	assert.Equal(t, tag, user.expect(200, "HEAD /documents/d").etag())
	for _, wrong := range []string{"W/" + tag, "", strings.Trim(tag, `"`), owner.expect(200, "GET /documents/d").etag()} {
		for _, method := range []string{"GET", "PUT", "PATCH", "DELETE"} {
			user.with("If-Match", wrong).expect(412, method+" /documents/d", patch)
		}
	}
	user.with("If-Match", tag).with("If-None-Match", tag).expect(200, "GET /documents/d/query?xpath=1")
	user.with("If-Match", `"old"`).expect(412, "GET /documents/d/query?xpath=1")
	owner.with("If-None-Match", "*").expect(412, "PUT /documents/d", "<r/>")
	owner.with("If-Match", "*").expect(412, "PUT /documents/new", "<r/>")
	owner.with("If-None-Match", "*").expect(201, "PUT /documents/new", "<r/>")

	owner.expect(204, "PATCH /documents/d", replacing("//pin/text()", "8"))
	var won atomic.Int32
	var writers sync.WaitGroup
	for range 8 {
		writers.Go(func() {
			if user.with("If-Match", tag).do("PATCH /documents/d", patch).status == 204 {
				won.Add(1)
			}
		})
	}
	writers.Wait()
	assert.EqualValues(t, 1, won.Load())
	assert.Equal(t, `<r><p><n>B</n><pin>8</pin></p></r>`, f.stored("d"))

	fake := user.with("If-Match", user.expect(200, "GET /documents/d?mode=fake").etag())
	tag = fake.expect(204, "PATCH /documents/d", replacing("//n/text()", "C")).etag()
	assert.Equal(t, tag, user.expect(200, "GET /documents/d").etag())
	fake.expect(412, "PATCH /documents/d", patch)
}

func TestIDsAndPages(t *testing.T) {
	f := start(t, policies(rule("open", "user", "grant", "read", "/r[@open]")))
	user, owner := f.as("user"), f.as("owner", chooseID)
	ids := []string{"%41", "../../policies", "A", "a", "a/query", `q"<&?#`, "档案 1"}
	for _, id := range ids {
		path := owner.expect(201, "PUT /documents/"+url.PathEscape(id), `<r open="">`+url.PathEscape(url.QueryEscape(id))+`</r>`).header.Get("Location")
		assert.Contains(t, user.expect(200, "GET "+path).body, url.PathEscape(url.QueryEscape(id)))
		owner.expect(201, "PUT "+path+"%20hidden", `<r/>`)
	}
	for _, id := range []string{"%2E%2E", "a%00", "a%0D%0AX:y", "%FF", "%20a", "a%20", strings.Repeat("x", 513)} {
		owner.expect(400, "PUT /documents/"+id, "<r/>")
	}
	var listed []string
	for page := (collection.Page{}); page.Documents == nil || page.Next != ""; {
		page = decode[collection.Page](t, user.expect(200, "GET /documents?limit=1&after="+url.QueryEscape(page.Next)).body)
		require.Len(t, page.Documents, 1)
		listed = append(listed, page.Documents[0].ID)
	}
	assert.Equal(t, ids, listed)
	assert.Len(t, decode[collection.Page](t, f.as("xxacf:admin").expect(200, "GET /admin/documents").body).Documents, 2*len(ids))
	for _, query := range []string{"limit=0", "limit=1001", "after=%00", "after=%zz"} {
		user.expect(400, "GET /documents?"+query)
	}
}

func TestEncodingsAndSharedRoots(t *testing.T) {
	f := start(t, policies(`<schema id="other" root="r"/>`))
	owner := f.as("owner", chooseID)
	owner.expect(422, "PUT /documents/d", "<r/>")
	owner.expect(403, "PUT /documents/d?schema=other", "<r/>")
	for id, sent := range map[string][2]string{
		"latin": {"text/xml; charset=ISO-8859-1", "<r>\xe9</r>"}, "declared": {xmlType, "<?xml version='1.0' encoding='ISO-8859-1'?><r>\xe9</r>"},
		"overridden": {xmlType + "; charset=utf-8", "<?xml version='1.0' encoding='ISO-8859-1'?><r>é</r>"}, "wide": {xmlType, "\xff\xfe<\x00r\x00>\x00\xe9\x00<\x00/\x00r\x00>\x00"},
	} {
		owner.with("Content-Type", sent[0]).expect(201, "PUT /documents/"+id+"?schema=r", sent[1])
		owner.with("Content-Type", "text/xml; charset=ISO-8859-1").expect(204, "PATCH /documents/"+id, "<patch><add sel='/r'>\xe8</add></patch>")
		assert.Equal(t, "<r>éè</r>", owner.view(id))
	}
}

func TestInstancePolicies(t *testing.T) {
	f := start(t, policies())
	user, admin, path := f.as("user"), f.as("xxacf:admin"), " /admin/documents/d/policies"
	admin.expect(404, "PUT"+path, instance("d", "grant", "read"))
	f.plant("d", withPin)
	admin.expect(404, "GET /documents/d")
	admin.expect(404, "GET"+path)
	assert.Contains(t, admin.expect(422, "PUT"+path, instance("other", "grant", "read")).body, "instance policies:1:")
	admin.expect(422, "PUT"+path, policies())
	tag := admin.with("If-None-Match", "*").expect(204, "PUT"+path, instance("d", "grant", "read")).etag()
	assert.Equal(t, instance("d", "grant", "read"), admin.with("If-Match", tag).expect(200, "GET"+path).body)
	assert.Equal(t, withPin, user.view("d"))
	assert.Contains(t, f.decisions.String(), `"event":"administration","user":"the-xxacf:admin","roles":[],"operation":"set-policies","document":"d"`)

	f.write("policies.xml", strings.ReplaceAll(policies(), `"user"`, `"renamed"`))
	require.NoError(t, f.Reload())
	f.as("owner").expect(404, "GET /documents/d")
	assert.Contains(t, f.operators.String(), `unknown role \"user\"`, "policies that no longer load close the document")
	f.write("policies.xml", policies())
	require.NoError(t, f.Reload())

	admin.with("If-Match", `"old"`).expect(412, "DELETE"+path)
	f.as("owner").expect(204, "DELETE /documents/d")
	f.as("owner", chooseID).expect(201, "PUT /documents/d", withPin)
	user.expect(404, "GET /documents/d")
}

func TestEndUsersCannotSetTheContext(t *testing.T) {
	rules := policies(rule("root", "user", "grant", "read", "/r/@id"),
		rule("state", "user", "grant", "read", "//state", when(`workflow.state == "open"`)), rule("ip", "user", "grant", "read", "//ip", when(`env.ip == "10.0.0.1"`)),
		rule("time", "user", "grant", "read", "//time", when(`now().Year() == 2001`)), rule("ward", "user", "grant", "read", "//ward", when(`subject.ward == "3"`)))
	const doc, claims = `<r id="1"><state/><ip/><time/><ward/></r>`, "d?workflow.state=open&attr=workflow.state=open&env.ip=10.0.0.1&time=2001-01-01T00:00:00Z&subject.ward=3&role=owner"
	f := start(t, rules)
	f.plant("d", doc)
	user, admin := f.as("user").with("X-Forwarded-For", "10.0.0.1").with("Forwarded", "for=10.0.0.1").with("X-Real-IP", "10.0.0.1").with("Date", "Mon, 01 Jan 2001 00:00:00 GMT"), f.as("xxacf:admin")
	assert.Equal(t, `<r id="1"/>`, user.view(claims))
	assert.Equal(t, []string{"state; cause=attribute+workflow.state+is+absent", "ward; cause=attribute+subject.ward+is+absent"}, user.do("GET /documents/d").header.Values("Xxacf-Undecided"))
	admin.expect(400, "PUT /admin/documents/d/workflow", `"open"`)
	admin.expect(204, "PUT /admin/documents/d/workflow", `{"state":"open","env.ip":"10.0.0.1"}`)
	assert.Equal(t, `<r id="1"><state/></r>`, user.view("d?workflow.state=closed"))
	assert.Contains(t, admin.expect(200, "GET /admin/documents/d/workflow").body, `"open"`)
	admin.expect(204, "DELETE /admin/documents/d/workflow")
	assert.Equal(t, `<r id="1"/>`, user.view("d"))

	f = start(t, rules, func(c *Config) { c.Proxies, _ = auth.ParseProxies([]string{"127.0.0.1"}) })
	f.plant("d", doc)
	assert.Equal(t, `<r id="1"><ip/></r>`, f.as("user").with("X-Forwarded-For", "10.0.0.1").view("d"))
	assert.Equal(t, `<r id="1"/>`, f.as("user").with("X-Forwarded-For", "10.0.0.1, 192.0.2.1").view("d"))
}

func TestPublishing(t *testing.T) {
	f := start(t, policies(`<user id="nobody"/>`, pinHidden, rule("later", "user", "grant", "read", "//pin/text()", when(`workflow.state == "open"`))))
	f.plant("d", withPin)
	admin := f.as("xxacf:admin")
	admin.expect(204, "PUT /admin/documents/d/workflow", `{"state":"open"}`)
	admin.expect(204, "PUT /admin/documents/d/policies", strings.Replace(instance("d", "grant", "read"), `xpath="/"`, `xpath="//n"`, 1))
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	require.NoError(t, err)
	public := string(pem.EncodeToMemory(&pem.Block{Type: "RSA PUBLIC KEY", Bytes: x509.MarshalPKCS1PublicKey(&key.PublicKey)}))
	const line = "POST /admin/documents/d/encrypted"
	for freeze, want := range map[bool]string{false: `<r><p><n>A</n></p></r>`, true: withPin} {
		r := admin.expect(200, line, encode(object{"recipients": []object{{"user": "ana", "key": public}}, "freeze_context": freeze, "oaep_hash": "sha256"}))
		assert.Equal(t, freeze, r.header.Get("Xxacf-Undecided") == "")
		var opened bytes.Buffer
		require.NoError(t, pep.Decrypt(t.Context(), key, &opened, strings.NewReader(r.body)))
		assert.Contains(t, opened.String(), want)
	}
	admin.expect(403, line, encode(object{"recipients": []object{{"user": "nobody", "key": public}}}))
	admin.expect(422, line, encode(object{"recipients": []object{{"user": "misspelt", "key": public}}}))
	admin.expect(400, line, `{"recipients":[{"user":"ana","key":"none"}]}`)
}

func TestServerFaultsStayInItsLog(t *testing.T) {
	f := start(t, withSchema(policies(userDoesAll)))
	f.plant("d", withPin)
	require.NoError(t, os.Remove(f.path("r.xsd")))
	require.Error(t, f.Reload())
	user := f.as("user")
	for _, r := range []reply{user.expect(204, "PATCH /documents/d", replacing("//n/text()", "B")), user.expect(200, "GET /documents/d?mode=fake")} {
		assert.NotContains(t, r.body, "r.xsd")
	}
	assert.Contains(t, f.operators.String(), "r.xsd")
	start(t, policies(), func(c *Config) { c.NoFake = true }).as("user").expect(403, "GET /documents/d?mode=fake")
}

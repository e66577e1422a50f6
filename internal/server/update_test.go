package server

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/server/store"
	"github.com/xxacf/xxacf/internal/testing/pgtest"
	"github.com/xxacf/xxacf/pep"
)

func TestGetEditPut(t *testing.T) {
	t.Run("folder", func(t *testing.T) { getEditPut(t) })
	t.Run("postgres", func(t *testing.T) {
		database, err := store.Open(t.Context(), pgtest.New(t).NewDatabase(), nil)
		require.NoError(t, err)
		t.Cleanup(func() { assert.NoError(t, database.Close()) })
		getEditPut(t, func(c *Config) { c.Store = database })
	})
}

func getEditPut(t *testing.T, adjust ...func(*Config)) {
	const original = "<r v='1'>\r\n<p><n>A</n><pin>1234</pin><note>hidden</note></p></r>"
	f := start(t, policies(userDoesAll, pinMasked, rule("notes", "user", "deny", "read delete", "//note")), adjust...)
	f.as("owner", chooseID).expect(201, "PUT /documents/d", original)
	user := f.as("user")
	view := user.expect(200, "GET /documents/d")
	require.NotRegexp(t, "1234|hidden", view.body)
	assert.Equal(t, pep.Tag([]byte(view.body)), view.etag())
	editor := user.with("If-Match", view.etag())

	assert.Equal(t, view.etag(), editor.expect(204, "PUT /documents/d", view.body).etag())
	assert.Equal(t, original, f.stored("d"))

	// A change that the editor cannot see does not make their view stale, and is not undone.
	f.as("owner").expect(204, "PATCH /documents/d", replacing("//note/text()", "later"))
	saved := editor.expect(204, "PUT /documents/d", strings.Replace(view.body, ">A<", ">B<", 1))
	want := strings.NewReplacer(">A<", ">B<", "hidden", "later").Replace(original)
	assert.Equal(t, want, f.stored("d"))
	assert.Equal(t, user.expect(200, "GET /documents/d").etag(), saved.etag())

	editor.expect(412, "PUT /documents/d", view.body)
	assert.Equal(t, "/r[1]/p[1]", decode[object](t, user.expect(403, "PUT /documents/d", `<r v="1"/>`).body)["path"])
	assert.Equal(t, want, f.stored("d"))
}

func TestAFakeViewCannotBePutBack(t *testing.T) {
	f := start(t, withSchema(policies(userDoesAll, rule("unseen", "user", "deny", "read", "//pin"))))
	f.plant("d", withPin)
	fake := f.as("user").expect(200, "GET /documents/d?mode=fake")
	assert.Contains(t, f.as("user").with("If-Match", fake.etag()).expect(422, "PUT /documents/d", fake.body).body, "a fake one")
	assert.Equal(t, f.as("nobody").expect(404, "PUT /documents/d", fake.body), f.as("nobody").do("PUT /documents/missing", fake.body))
	assert.Equal(t, withPin, f.stored("d"))
}

func TestOneWhoSeesAllStoresTheirOwnLayout(t *testing.T) {
	f := withDocument(t, `<!DOCTYPE r [<!ENTITY a "A">]><r><n>&a;</n></r>`)
	f.as("owner").expect(204, "PUT /documents/d", "<r xmlns:x='urn:x'>\n  <n>A</n>\n</r>")
	assert.Equal(t, `<?xml version="1.0" encoding="UTF-8"?>`+"\n"+`<!DOCTYPE r [<!ENTITY a "A">]>`+"\n<r xmlns:x=\"urn:x\">\n  <n>A</n>\n</r>\n", f.stored("d"))
}

func TestProblemsHaveDetails(t *testing.T) {
	user := withDocument(t, withPin, rule("reads", "user", "grant", "read", "/"), pinHidden).as("user")
	for _, c := range []struct {
		patch         string
		status        int
		member, value string
	}{
		{"<patch>", 400, "patch_error", "invalid-diff-format"},
		{"<patch>&a;</patch>", 400, "patch_error", "invalid-entity-declaration"},
		{"<patch><move/></patch>", 400, "patch_error", "invalid-patch-directive"},
		{replacing("//pin/text()", "8"), 422, "patch_error", "unlocated-node"},
		{`<patch><remove sel="//n"/></patch>`, 403, "path", "/r[1]/p[1]/n[1]"},
	} {
		problem := decode[object](t, user.expect(c.status, "PATCH /documents/d", c.patch).body)
		assert.Equal(t, c.value, problem[c.member], c.patch)
		assert.Len(t, problem, 4, c.patch)
	}
	assert.NotContains(t, user.expect(400, "PUT /documents/d", "<r>").body, "patch_error")
	latin := user.with("Content-Type", "application/xml; charset=iso-8859-1")
	assert.NotContains(t, latin.expect(400, "PATCH /documents/d", "<patch>\xe9").body, "invalid-character-set")
}

package main

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const hashingPolicies = `<policies xmlns="urn:xxacf:policy:1">
  <role name="r"/>
  <schema id="doc" root="doc"/>
  <policy id="all">
    <subject role="r"/><object schema="doc"/><operation name="read"/><permission type="grant"/>
  </policy>
  <policy id="ids">
    <subject role="r"/><object schema="doc" xpath="//id"/><operation name="read"/><permission type="mask"/>
    <mask name="hash"><parameter name="key" value="study"/></mask>
  </policy>
</policies>`

func TestServeReadsKeysAgainOnReload(t *testing.T) {
	dir := t.TempDir()
	write := func(name, text string) {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	require.NoError(t, os.Mkdir(filepath.Join(dir, "xxacf-data"), 0o700))
	write("xxacf-data/d.xml", "<doc><id>4711</id></doc>")
	write("policies.xml", hashingPolicies)
	write("xxacf.yaml", "version: 1\nkeys: {study: {file: study.key}}")
	write("study.key", strings.Repeat("a", 32))
	token := devToken(t, dir, "--user", "u", "--role", "r", "--right", "admin")
	s := startServe(t, dir, "-p", "policies.xml", "--config", "xxacf.yaml", "--dev")
	readUnless := func(etag string) (int, string) {
		request, err := http.NewRequest(http.MethodGet, s.url+"/documents/d", nil)
		require.NoError(t, err)
		request.Header = http.Header{"Authorization": {"Bearer " + token}, "If-None-Match": {etag}}
		response, err := s.client.Do(request)
		require.NoError(t, err)
		defer response.Body.Close()
		return response.StatusCode, response.Header.Get("ETag")
	}
	before := s.expect(t, 200, token, "GET /documents/d", "")
	_, etag := readUnless(`"none"`)

	write("study.key", "s3cret")
	status, answer := s.call(token, "POST /admin/policies/reload", "")
	assert.NotEqual(t, 200, status)
	assert.Contains(t, answer, "too short")
	assert.NotContains(t, answer, "s3cret")
	status, _ = readUnless(etag)
	assert.Equal(t, 304, status, "the old key stays in force")

	write("study.key", strings.Repeat("b", 32))
	s.expect(t, 200, token, "POST /admin/policies/reload", "")
	status, _ = readUnless(etag)
	assert.Equal(t, 200, status)
	assert.NotEqual(t, before, s.expect(t, 200, token, "GET /documents/d", ""))
}

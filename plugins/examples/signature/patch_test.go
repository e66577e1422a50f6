package main

import (
	"bytes"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/testenv"
	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
	"github.com/xxacf/xxacf/plugins"
	"github.com/xxacf/xxacf/plugins/plugintest"
	"github.com/xxacf/xxacf/predicates"
)

// This is the paper's example, from the policy file to the stored document.
func TestAddingASignatureNeedsThePluginsConsent(t *testing.T) {
	testenv.Tool(t, "xmlsec1")
	root := issue(t, "root CA", nil, nil)
	ana, revoked := issue(t, "ana", root, nil), issue(t, "ana", root, nil)
	config := plugintest.Build(t, ".")
	config.Dir = t.TempDir()
	ca := writePEM(t, filepath.Join(config.Dir, "ca.pem"), "CERTIFICATE", root.cert.Raw)
	writePEM(t, filepath.Join(config.Dir, "crl.pem"), "X509 CRL", root.crl(t, revoked))
	plugin, err := plugins.Start(t.Context(), config)
	require.NoError(t, err)
	defer plugin.Close()
	registry := predicates.NewRegistry()
	require.NoError(t, plugin.Register(registry))
	policies, err := pdp.Load("policies.xml", pdp.WithPredicates(registry))
	require.NoError(t, err)

	add := func(user, signed string) ([]byte, error) {
		signature := signed[strings.Index(signed, "<ds:Signature "):strings.Index(signed, "</order>")]
		patch := `<diff xmlns="urn:o"><add sel="/order">` + signature + `</add></diff>`
		var stored bytes.Buffer
		_, err := pep.New(policies).Patch(t.Context(), pdp.Request{User: user, Roles: []string{"signer"}}, &stored, strings.NewReader(order), strings.NewReader(patch))
		return stored.Bytes(), err
	}
	stored, err := add("ana", ana.sign(t, order, exclusiveC14N))
	require.NoError(t, err)
	testenv.Run(t, stored, "xmlsec1", "--verify", "--trusted-pem", ca, "-")

	for name, c := range map[string][2]string{
		"someone else's":      {"bob", ana.sign(t, order, exclusiveC14N)},
		"revoked":             {"ana", revoked.sign(t, order, exclusiveC14N)},
		"of another document": {"ana", ana.sign(t, strings.Replace(order, ">100", ">900", 1), exclusiveC14N)},
	} {
		_, err := add(c[0], c[1])
		assert.ErrorIs(t, err, pep.ErrDenied, name)
	}
}

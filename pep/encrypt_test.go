package pep_test

import (
	"context"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha1"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/testenv"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
	"github.com/xxacf/xxacf/pip"
	"github.com/xxacf/xxacf/predicates"
)

func whenPredicate(name, text string) string {
	return `<condition operation="and"><predicate name="` + name + `">` + text + `</predicate></condition>`
}

func TestEncryptRefusesBadRecipients(t *testing.T) {
	e := pep.New(publisherPolicies(t, twoReaders+readRule("a", "grant", "/")+readRule("b", "grant", "//p")))
	short, err := rsa.GenerateKey(rand.Reader, 1024)
	require.NoError(t, err)
	good := numberedRecipients(t, 2)
	for message, recipients := range map[string][]pep.Recipient{
		"no recipient":                     nil,
		`"U0" is not a <user>`:             {{User: "U0", Key: good[0].Key}},
		`"" is not a <user>`:               {{Key: good[0].Key}},
		`"u0" is listed twice`:             {good[0], {User: "u0", Key: good[1].Key}},
		`"u1": the key is missing`:         {good[0], {User: "u1"}},
		"1024 bits, and at least 2048":     {{User: "u0", Key: &short.PublicKey}},
		`"u0": crypto/rsa`:                 {{User: "u0", Key: &rsa.PublicKey{N: good[0].Key.N, E: 1}}},
		"the same key but different views": {good[0], {User: "u1", Key: good[0].Key}},
	} {
		var out strings.Builder
		_, err := e.Encrypt(t.Context(), documentD, recipients, &out, strings.NewReader(`<r><p/><q/></r>`))
		assert.ErrorContains(t, err, message)
		assert.Empty(t, out.String())
	}
	_, err = e.Encrypt(t.Context(), pdp.Request{Document: "d", Roles: []string{"a"}}, good, io.Discard, strings.NewReader(`<r/>`))
	assert.ErrorContains(t, err, "names no user or role")
}

func TestOneRoleOfARecipientCanDenyWhatAnotherGrants(t *testing.T) {
	e := pep.New(publisherPolicies(t, twoReaders+`<user id="u2" roles="a b"/>`+readRule("a", "grant", "/")+readRule("b", "grant", "/")+readRule("b", "deny", "//pin")))
	published := encryptFor(t, e, 3, `<r><pin>secret</pin></r>`)
	assert.Contains(t, openedBy(t, 0, published), "secret")
	assert.NotContains(t, openedBy(t, 2, published), "pin")
}

func TestEachPublicationHasFreshKeysAndNonces(t *testing.T) {
	e, nonces := samplePublisher(t), map[string]bool{}
	const doc = `<r><g><p/><p/><p/></g><g><p/><p/><p/></g></r>`
	one, two := splitEnvelope(t, encryptFor(t, e, 2, doc)), splitEnvelope(t, encryptFor(t, e, 2, doc))
	assert.Empty(t, strings.Join(two.plaintexts(t, one.secrets(t, 0)), ""))
	for _, fragment := range append(one.Fragments, two.Fragments...) {
		nonces[string(fragment.bytes(t)[:12])] = true
	}
	assert.Len(t, nonces, 2*len(one.Fragments))
}

func TestConditionsThatCanChangeAreUndecidedUnlessFrozen(t *testing.T) {
	e := pep.New(publisherPolicies(t, twoReaders+readRule("a", "grant", "//open | //lapse")+
		readRule("a", "grant", "//state", whenPredicate("expr", `workflow.state == "done"`))+
		readRule("a", "deny", "//lapse", whenPredicate("expr", `now().Year() > 2030`))+
		readRule("a", "grant", "//kind", whenPredicate("expr", `resource.kind == "memo"`))))
	request := pdp.Request{Document: "d", Attributes: pip.Attributes{"workflow.state": "done", "resource.kind": "memo"}, Time: time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)}
	publish := func(options ...pep.EncryptOption) (string, pep.EncryptReport) {
		var out strings.Builder
		report, err := e.Encrypt(t.Context(), request, numberedRecipients(t, 1), &out, strings.NewReader(`<r><open/><state/><lapse/><kind/></r>`), options...)
		require.NoError(t, err)
		view, err := decryptAs(t, 0, out.String())
		require.NoError(t, err)
		return strings.TrimPrefix(view, xmlio.Declaration), report
	}
	view, report := publish()
	assert.Equal(t, "<r><open/><kind/></r>\n", view)
	assert.Len(t, report.Undecided, 2)
	view, report = publish(pep.FreezeContext())
	assert.Equal(t, "<r><open/><state/><lapse/><kind/></r>\n", view)
	assert.Empty(t, report.Undecided)
}

func TestAFrozenContextIsOneMoment(t *testing.T) {
	var moments []any
	registry := predicates.NewRegistry()
	require.NoError(t, registry.Register(predicates.Definition{Name: "clock", Compile: func(predicates.Spec) (predicates.Func, error) {
		return func(ctx context.Context, in predicates.Input) (bool, error) {
			now, err := in.Attributes.Get(ctx, "env.time")
			moments = append(moments, now)
			return true, err
		}, nil
	}}))
	clock := whenPredicate("clock", "")
	e := pep.New(publisherPolicies(t, twoReaders+readRule("a", "grant", "/", clock)+readRule("b", "grant", "/", clock), pdp.WithPredicates(registry)))
	encryptFor(t, e, 2, `<r/>`, pep.FreezeContext())
	require.Len(t, moments, 2)
	assert.Equal(t, moments[0], moments[1])
}

func TestObligationsRunForEachRecipient(t *testing.T) {
	var log strings.Builder
	var asked []string
	consent := pep.WithObligation("consent", func(_ context.Context, r pdp.Request, _ pdp.Obligation) error {
		if asked = append(asked, r.User); r.User == "u1" {
			return errors.New("refused")
		}
		return nil
	})
	e := pep.New(publisherPolicies(t, `<role name="a"/><user id="u0" roles="a"/><user id="u1" roles="a"/><user id="u2" roles="a"/><role name="b"/><user id="u3" roles="b"/>`+
		readRule("a", "grant", "//p", `<obligation id="log"/>`)+readRule("a", "grant", "//q", `<obligation id="consent"/>`)+
		readRule("a", "grant", "//absent", `<obligation id="consent"/>`)), consent, pep.WithDecisionLog(&log))
	const doc = `<r><p/><q/><p/><q>x</q></r>`
	var out strings.Builder
	report, err := e.Encrypt(t.Context(), documentD, numberedRecipients(t, 4), &out, strings.NewReader(doc))
	require.NoError(t, err)
	assert.Equal(t, []string{"u0", "u1", "u2"}, asked)
	assert.Equal(t, []string{"u3"}, report.LeftOut)
	assert.NotContains(t, out.String(), `"u3"`)
	require.Len(t, report.Unfulfilled, 1)
	assert.ErrorContains(t, report.Unfulfilled[0].Cause, `"u1": refused`)

	var lines []string
	for line := range strings.Lines(log.String()) {
		var record struct{ Event, User, Result string }
		require.NoError(t, json.Unmarshal([]byte(line), &record))
		lines = append(lines, record.Event+" "+record.User+" "+record.Result)
	}
	assert.Equal(t, []string{"obligation u0 ", "obligation u1 ", "obligation u2 ", "decision u0 allowed", "decision u1 allowed", "decision u2 allowed", "decision u3 denied"}, lines)
	assert.NotContains(t, openedBy(t, 1, out.String()), "<q")
	requireViewsDecrypt(t, e, 4, doc, out.String())
}

func TestNothingIsPublishedAfterAFailure(t *testing.T) {
	body := twoReaders + readRule("a", "grant", "/", `<obligation id="log"/>`)
	publish := func(ctx context.Context, body string, log io.Writer) error {
		var out strings.Builder
		_, err := pep.New(publisherPolicies(t, body), pep.WithDecisionLog(log)).Encrypt(ctx, documentD, numberedRecipients(t, 2), &out, strings.NewReader(`<r/>`))
		assert.Empty(t, out.String())
		return err
	}
	_, closed := io.Pipe()
	require.NoError(t, closed.Close())
	assert.ErrorIs(t, publish(t.Context(), body+readRule("b", "grant", "/"), closed), io.ErrClosedPipe)

	var log strings.Builder
	assert.ErrorContains(t, publish(t.Context(), body+readRule("b", "grant", "/r[@w = $subject.ward]"), &log), `recipient "u1"`)
	assert.Equal(t, 2, strings.Count(log.String(), `"result":"failed"`))
	assert.NotContains(t, log.String(), "obligation")

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	assert.ErrorIs(t, publish(cancelled, body, io.Discard), context.Canceled)
}

func xmlsecDecrypt(t *testing.T, published string, user int, flags ...string) string {
	key := filepath.Join(t.TempDir(), "key.pem")
	require.NoError(t, os.WriteFile(key, pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(recipientKey(t, user))}), 0o600))
	return string(testenv.Run(t, []byte(published), "xmlsec1", append(append([]string{"--decrypt", "--privkey-pem", key}, flags...), "-")...))
}

func TestXmlsecOpensEveryFragmentOfEveryRecipient(t *testing.T) {
	published := encryptFor(t, samplePublisher(t), 4, `<!--c--><r xmlns:h="urn:h" a="1" h:b="2"><g><h:p>one</h:p><p x="1">two</p></g>tail</r>`)
	parts := splitEnvelope(t, published)
	for user := range 4 {
		opened := 0
		for i, plain := range parts.plaintexts(t, parts.secrets(t, user)) {
			if plain != "" {
				opened++
				_, content, _ := strings.Cut(string(testenv.Run(t, []byte(plain), "xmllint", "-")), "?>\n") // as libxml2 spells it
				assert.Contains(t, xmlsecDecrypt(t, published, user, "--node-xpath", fmt.Sprintf("/*/*[local-name()='EncryptedData'][%d]", i+1)), content)
			}
		}
		assert.Greater(t, opened, 1)
	}
}

func TestXmlsecOpensTheFragmentsOfALargeGroup(t *testing.T) {
	published := encryptFor(t, pep.New(crowdPolicies(t, 20, "")), 20, `<root><s9/><last/></root>`)
	assert.Contains(t, xmlsecDecrypt(t, published, 9), "<root")

	// Only its first fragment has links. The others need the group's key.
	parts, key := splitEnvelope(t, published), filepath.Join(t.TempDir(), "g1.key")
	secret, err := rsa.DecryptOAEP(sha1.New(), nil, recipientKey(t, 0), parts.Keys[0].bytes(t), nil)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(key, secret, 0o600))
	assert.Contains(t, string(testenv.Run(t, []byte(published), "xmlsec1", "--decrypt", "--aeskey:g1", key, "--node-xpath", "/*/*[last()]", "-")), "<last/>")
}

func TestARecipientWhoBreaksASeparationIsNamed(t *testing.T) {
	set := policiesOf(t, []byte(strings.Replace(string(policyText("grant read /")), "<role ", `<role name="boss"/>
		<separation id="apart" kind="dynamic" roles="user boss"/><user id="al" roles="user"/><user id="bo" roles="user boss"/><role `, 1)))
	key := &recipientKey(t, 0).PublicKey
	recipients := []pep.Recipient{{User: "al", Key: key}, {User: "bo", Key: &recipientKey(t, 1).PublicKey}}
	var lines strings.Builder
	_, err := pep.New(set, pep.WithDecisionLog(&lines)).Encrypt(t.Context(), pdp.Request{Document: asUser.Document}, recipients, io.Discard, strings.NewReader("<r/>"))
	require.ErrorIs(t, err, pdp.ErrSeparation)
	assert.ErrorContains(t, err, `recipient "bo"`)
	assert.Equal(t, 2, strings.Count(lines.String(), `"result":"denied"`))
	assert.Equal(t, 1, strings.Count(lines.String(), `"separation":"apart"`))
}
